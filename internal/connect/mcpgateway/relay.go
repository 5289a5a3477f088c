package mcpgateway

import (
	"context"
	"crypto/rand"
	"log/slog"
	"sync"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// watchProgress asks for a call's progress if the host did, until ctx ends.
func (u *upstream) watchProgress(ctx context.Context, request *mcp.CallToolRequest, call *mcp.CallToolParams) {
	hostToken := request.Params.GetProgressToken()
	if hostToken == nil {
		return
	}
	token := rand.Text()
	call.Meta = mcp.Meta{"progressToken": token}
	u.progress.Store(token, func(p *mcp.ProgressNotificationParams) {
		// The message stays behind: it is an upstream's text, and is not recorded.
		numbers := &mcp.ProgressNotificationParams{ProgressToken: hostToken, Progress: p.Progress, Total: p.Total}
		_ = request.Session.NotifyProgress(ctx, numbers) // A host that has left needs none.
	})
	context.AfterFunc(ctx, func() { u.progress.Delete(token) })
}

func (u *upstream) relayProgress(_ context.Context, request *mcp.ProgressNotificationClientRequest) {
	if request.Params == nil {
		return
	}
	token, _ := request.Params.ProgressToken.(string)
	if relay, wanted := u.progress.Load(token); wanted {
		relay.(func(*mcp.ProgressNotificationParams))(request.Params)
	}
}

// rootsTimeout bounds the wait for the host to list its folders.
const rootsTimeout = time.Minute

// roots passes the host's folders on to the upstreams.
type roots struct {
	sync.Mutex
	upstreams Upstreams
	given     map[string]bool
}

func (r *roots) follow(next mcp.MethodHandler) mcp.MethodHandler {
	return func(ctx context.Context, method string, request mcp.Request) (mcp.Result, error) {
		result, err := next(ctx, method, request)
		if method == "notifications/initialized" || method == "notifications/roots/list_changed" {
			go r.relay(context.WithoutCancel(ctx), request.GetSession().(*mcp.ServerSession))
		}
		return result, err
	}
}

//nolint:staticcheck // The newest revision deprecates roots, and hosts and servers use them.
func (r *roots) relay(ctx context.Context, host *mcp.ServerSession) {
	hello := host.InitializeParams()
	if len(r.upstreams) == 0 || hello == nil || hello.Capabilities == nil || hello.Capabilities.RootsV2 == nil {
		return
	}
	r.Lock()
	defer r.Unlock()
	ctx, cancel := context.WithTimeout(ctx, rootsTimeout)
	defer cancel()
	listed, err := host.ListRoots(ctx, nil)
	if err != nil {
		slog.Warn("The host's roots could not be read", "error", err)
		return
	}
	given := map[string]bool{}
	var current []*mcp.Root
	for _, root := range listed.Roots {
		if root != nil {
			current = append(current, root)
			given[root.URI] = true
		}
	}
	for _, u := range r.upstreams {
		u.client.AddRoots(current...)
		for uri := range r.given {
			if !given[uri] {
				u.client.RemoveRoots(uri)
			}
		}
	}
	r.given = given
}
