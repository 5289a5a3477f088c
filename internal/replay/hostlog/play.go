package hostlog

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/open-policy-agent/opa/v1/logging"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/hooks"
	"github.com/mapgraph-opa/mapgraph-opa/internal/server/httpapi"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

const agent = "assistant"

// Played is what the hook made of an event.
type Played struct {
	Step Step
	// Decision is set for a call.
	Decision memory.Decision
	// Err is the hook's failure, for which it denies a call.
	Err error
}

// Project plays conversations one after another in one space.
type Project struct {
	engine *memory.Engine
	routes http.Handler
	space  string
	folder string
	runs   int
}

// NewProject makes a space, and a private folder for the hook, which Close removes.
func NewProject(ctx context.Context, engine *memory.Engine, space string) (*Project, error) {
	if err := engine.PutSpace(ctx, space, []string{agent}); err != nil {
		return nil, err
	}
	token, err := engine.IssueToken(ctx, memory.TokenRequest{Space: space, Agent: agent, Host: true})
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "mapgraph-replay-")
	if err != nil {
		return nil, err
	}
	p := &Project{engine: engine, routes: httpapi.AgentRoutes(engine, logging.New()), space: space, folder: folder}
	if err := os.WriteFile(filepath.Join(folder, "token"), []byte(token.Secret), 0o600); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// Close removes the hook's folder.
func (p *Project) Close() error { return os.RemoveAll(p.folder) }

// Play gives a conversation's events to the hook, and tells played of each call and each failure.
func (p *Project) Play(ctx context.Context, hostName string, c *Conversation, played func(Played)) error {
	host, err := hooks.Find(hostName)
	if err != nil {
		return err
	}
	hook := hooks.Hook{
		Host: host, URL: "http://replay.invalid", Space: p.space, Root: cmp.Or(c.Root, unknownRoot),
		Folder: hooks.Folder(p.folder), Timeout: hooks.DefaultTimeout, FromLog: true,
	}
	// Two files may hold one session, as it stood on different days.
	p.runs++
	for event := range c.Events(hostName, fmt.Sprint("conversation-", p.runs)) {
		server := &inProcess{routes: p.routes}
		answer, err := hook.Answer(client.Through(ctx, server), strings.NewReader(event.JSON))
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if event.Step.Kind == Call {
			decisions := server.decided()
			if event.Ran && !opensDialog(answer) {
				p.grant(ctx, decisions)
			}
			played(Played{Step: event.Step, Decision: decisionBehind(answer != "" || err != nil, decisions), Err: err})
		} else if err != nil {
			played(Played{Step: event.Step, Err: err})
		}
	}
	return nil
}

// opensDialog reports whether the host would ask the user itself. The hook then learns the answer from the call's result.
func opensDialog(answer string) bool {
	objects, _ := objectsAt([]byte(answer))
	return len(objects) > 0 && objects[0].in("hookSpecificOutput").text("permissionDecision") == "ask"
}

// grant does what the user would do in a terminal. It is refused if there is no value to remember,
// and rightly left at that: a single grant would be spent on this call.
func (p *Project) grant(ctx context.Context, decisions []memory.Decision) {
	for _, decision := range decisions {
		if decision.Approval != nil {
			_, _ = p.engine.Answer(ctx, decision.Approval.ID, memory.Answer{Granted: new(true), Remember: "run"})
		}
	}
}

// inProcess serves one event's requests with no socket, and keeps the decisions among the answers.
type inProcess struct {
	routes http.Handler
	// mutex is for a hook that has run out of time, and still sends.
	mutex     sync.Mutex
	decisions []memory.Decision
}

func (s *inProcess) RoundTrip(request *http.Request) (*http.Response, error) {
	recorder := httptest.NewRecorder()
	s.routes.ServeHTTP(recorder, request.Clone(request.Context()))
	if recorder.Code == http.StatusOK && strings.HasSuffix(request.URL.Path, "/decide") {
		var decision memory.Decision
		if err := json.Unmarshal(recorder.Body.Bytes(), &decision); err != nil {
			return nil, err
		}
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.decisions = append(s.decisions, decision)
	}
	return recorder.Result(), nil
}

// decided returns the decisions so far. A call may be several actions, or none.
func (s *inProcess) decided() []memory.Decision {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.decisions)
}

// decisionBehind returns the decision that best explains the hook's answer to a call. Of several, that is the strictest.
func decisionBehind(held bool, decisions []memory.Decision) memory.Decision {
	agreeing := slices.DeleteFunc(slices.Clone(decisions), func(d memory.Decision) bool { return held == (d.Decision == memory.Allow) })
	switch {
	case len(agreeing) > 0:
		strictness := func(d memory.Decision) int { return -slices.Index([]string{"ask_user", memory.Allow}, d.Verdict()) }
		return slices.MaxFunc(agreeing, func(a, b memory.Decision) int { return strictness(a) - strictness(b) })
	case held:
		return memory.Decision{Decision: "block"}
	}
	return memory.Decision{Decision: memory.Allow}
}
