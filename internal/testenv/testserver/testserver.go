// Package testserver runs the plugin and its HTTP API inside a test's process, with no embedding model.
package testserver

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/open-policy-agent/opa/v1/logging"
	"github.com/open-policy-agent/opa/v1/plugins"
	"github.com/open-policy-agent/opa/v1/storage/inmem"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/internal/server/httpapi"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/plugin"
)

// The server has one space with one agent.
const (
	Space = "test"
	Agent = "assistant"
)

// Server listens on loopback until its test ends.
type Server struct {
	URL    string
	Engine *memory.Engine
	broken atomic.Pointer[string]
}

// Start returns a server under a built-in profile.
func Start(t *testing.T, profile string) *Server {
	t.Helper()
	manager, err := plugins.New(nil, "test", inmem.New(), plugins.Logger(logging.NewNoOpLogger()))
	must(t, err)
	must(t, manager.Init(t.Context()))
	factory := plugin.Factory{Mount: httpapi.Mount}
	config, err := factory.Validate(manager, fmt.Appendf(nil, "{profile: %q, state_dir: %q, embedding: {provider: none}}", profile, t.TempDir()))
	must(t, err)
	p := factory.New(manager, config).(*plugin.Plugin)
	must(t, p.Start(t.Context()))
	t.Cleanup(func() { p.Stop(context.Background()) })

	s := &Server{Engine: p.Engine()}
	must(t, s.Engine.PutSpace(t.Context(), Space, []string{Agent}))
	routes := http.NewServeMux()
	for pattern, route := range manager.ExtraRoutes() {
		routes.Handle(pattern, route.HandlerFunc)
	}
	listener := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if suffix := s.broken.Load(); suffix != nil && strings.HasSuffix(r.URL.Path, *suffix) {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		routes.ServeHTTP(w, r)
	}))
	t.Cleanup(listener.Close)
	s.URL = listener.URL
	return s
}

// Break fails every request whose path has this suffix, until the result is called.
func (s *Server) Break(suffix string) (mend func()) {
	s.broken.Store(&suffix)
	return func() { s.broken.Store(nil) }
}

// Host returns a client with a host's token, in one run.
func (s *Server) Host(t *testing.T, run string) client.Agent {
	t.Helper()
	token, err := s.Engine.IssueToken(t.Context(), memory.TokenRequest{Space: Space, Agent: Agent, Host: true})
	must(t, err)
	return client.Agent{Client: client.Client{URL: s.URL, Token: token.Secret}, Space: Space, Run: run}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
