package mcpgateway

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/mcptools"
)

// errNotSent marks a request on which the upstream cannot have acted.
var errNotSent = errors.New("its upstream cannot be reached")

// upstream is a server behind the gateway. It is started again whenever a request finds it gone.
type upstream struct {
	name   string
	entry  entry
	client *mcp.Client
	// forHost is set if the lists may change after the start.
	forHost bool
	// life outlasts any one request, and end ends it.
	life context.Context
	end  func()
	// progress has a function for each call whose progress the host wants, by the token we gave it.
	progress sync.Map

	connecting sync.Mutex
	session    *mcp.ClientSession
	closing    sync.WaitGroup

	// listing guards the lists, and the function that hears of them.
	listing sync.Mutex
	lists
	listed func(lists)
}

// Upstreams are the servers behind the gateway, in the order of their names.
type Upstreams []*upstream

func newUpstream(ctx context.Context, name string, e entry) *upstream {
	u := &upstream{name: name, entry: e}
	u.life, u.end = context.WithCancel(ctx)
	// Without sampling or elicitation, an upstream has no way to the model or the user but its results.
	u.client = mcp.NewClient(mcptools.Implementation(), &mcp.ClientOptions{
		MultiRoundTrip:              &mcp.MultiRoundTripOptions{Disabled: true},
		ToolListChangedHandler:      func(_ context.Context, r *mcp.ToolListChangedRequest) { go u.listAgain(r.Session) },
		PromptListChangedHandler:    func(_ context.Context, r *mcp.PromptListChangedRequest) { go u.listAgain(r.Session) },
		ResourceListChangedHandler:  func(_ context.Context, r *mcp.ResourceListChangedRequest) { go u.listAgain(r.Session) },
		ProgressNotificationHandler: u.relayProgress,
	})
	return u
}

// Close ends the connections, and the processes that Connect started.
func (all Upstreams) Close() {
	var closing sync.WaitGroup
	for _, u := range all {
		closing.Go(u.close)
	}
	closing.Wait()
}

func (u *upstream) close() {
	defer u.end()
	// One that is still starting, or is stuck in a call, is not waited for.
	defer time.AfterFunc(exitTimeout, u.end).Stop()
	u.connecting.Lock()
	session := u.session
	u.connecting.Unlock()
	u.drop(session)
	u.closing.Wait()
}

// connected returns the session, and makes one if there is none.
func (u *upstream) connected() (*mcp.ClientSession, error) {
	u.connecting.Lock()
	defer u.connecting.Unlock()
	if u.session != nil {
		return u.session, nil
	}
	// Not a deadline: a process or a stream lives on this context after the start.
	ctx, cancel := context.WithCancel(u.life)
	defer time.AfterFunc(startTimeout, cancel).Stop()
	session, err := u.handshake(ctx)
	if err != nil {
		cancel()
		return nil, err
	}
	if err := u.list(ctx, session); err != nil {
		cancel()
		_ = session.Close() // The first error says more.
		return nil, err
	}
	u.session = session
	go func() {
		defer cancel()
		if err := session.Wait(); u.drop(session) {
			slog.Warn("An upstream ended, and its next call starts it again", "upstream", u.name, "error", err)
		}
	}()
	return session, nil
}

// drop gives up a session, and reports whether it was the one in use.
func (u *upstream) drop(session *mcp.ClientSession) bool {
	u.connecting.Lock()
	defer u.connecting.Unlock()
	if session == nil || u.session != session {
		return false
	}
	u.session = nil
	u.closing.Go(func() { _ = session.Close() }) // How an upstream exits is its own affair.
	return true
}

// forward makes one request. It tries a new session only if the upstream cannot have acted, so
// nothing that was allowed once is done twice.
func (u *upstream) forward(ctx context.Context, request func(context.Context, *mcp.ClientSession) error) error {
	var cause error
	for range 2 {
		session, err := u.connected()
		if err != nil {
			return fmt.Errorf("%w: %w", errNotSent, err)
		}
		d := &delivery{}
		cause = request(context.WithValue(ctx, deliveryKey{}, d), session)
		if cause == nil || ctx.Err() != nil {
			return cause
		}
		if !d.sent.Load() || d.sessionLost.Load() {
			u.drop(session)
		}
		if d.sent.Load() {
			return cause
		}
	}
	return fmt.Errorf("%w: %w", errNotSent, cause)
}
