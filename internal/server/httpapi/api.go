// Package httpapi serves the engine on OPA's listener, and keeps OPA's own routes from agents.
package httpapi

import (
	"net/http"
	"strings"

	"github.com/open-policy-agent/opa/v1/logging"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/plugin"
)

// Prefix starts the path of every route.
const Prefix = "/v1/mapgraph"

// Access says who may call a route.
type Access int

// The zero value is the narrowest.
const (
	OperatorOnly Access = iota
	// Agents admits the operator too, acting for an agent.
	Agents
	// Hosts admits the holder of a host token, and the operator.
	Hosts
	// Auditors admits the operator, and the auditors of the space in the path. The route must change
	// nothing. If its path names no space, its handler must keep an auditor to the token's.
	Auditors
)

func (a Access) forAgents() bool { return a == Agents || a == Hosts }

// Route is one operation of the API.
type Route struct {
	Method, Path string
	Access       Access
	// handle returns the answer's body, or nil when it has written the answer itself.
	handle func(*call) (any, error)
}

// Routes lists the API.
var Routes = []Route{
	{"GET", "/status", OperatorOnly, status},
	{"POST", "/tokens", OperatorOnly, issueToken},
	{"GET", "/tokens", Auditors, listTokens},
	{"DELETE", "/tokens/{id}", OperatorOnly, withdrawToken},
	{"GET", "/backup", OperatorOnly, backup},
	{"POST", "/audit/verify", Auditors, verifyAudit},
	{"GET", "/decisions/{id}", Auditors, explain},
	{"POST", "/impact", OperatorOnly, impact},
	{"POST", "/approvals/{id}", OperatorOnly, answerApproval},
	{"DELETE", "/grants/{id}", OperatorOnly, withdrawGrant},
	{"GET", "/spaces", Auditors, listSpaces},
	{"GET", "/spaces/{space}/grants", Auditors, listGrants},
	{"GET", "/spaces/{space}/approvals", Auditors, listApprovals},
	{"GET", "/spaces/{space}", Auditors, overview},
	{"GET", "/spaces/{space}/decisions", Auditors, listDecisions},
	{"GET", "/spaces/{space}/refusals", Auditors, listRefusals},
	{"GET", "/spaces/{space}/sources", Auditors, listSources},
	{"GET", "/spaces/{space}/activity", Auditors, activity},
	{"GET", "/spaces/{space}/timeline", Auditors, timeline},
	{"GET", "/spaces/{space}/nodes", Auditors, browseMemories},
	{"GET", "/spaces/{space}/nodes/{id}", Auditors, neighbourhood},
	{"GET", "/spaces/{space}/reach/{id}", Auditors, reach},
	{"POST", "/spaces/{space}/preview", Auditors, preview},
	{"PUT", "/spaces/{space}", OperatorOnly, putSpace},
	{"PUT", "/spaces/{space}/sources/{id}", OperatorOnly, putSource},
	{"POST", "/spaces/{space}/revoke", OperatorOnly, revoke},
	{"POST", "/spaces/{space}/import", OperatorOnly, importItems},
	{"POST", "/spaces/{space}/erase", OperatorOnly, erase},
	{"GET", "/spaces/{space}/export", Auditors, exportSpace},
	{"POST", "/spaces/{space}/observe", Agents, observe},
	{"POST", "/spaces/{space}/memories", Agents, write},
	{"GET", "/spaces/{space}/memories", Agents, listMemories},
	{"GET", "/spaces/{space}/memories/{id}", Agents, get},
	{"DELETE", "/spaces/{space}/memories/{id}", Agents, deleteMemory},
	{"POST", "/spaces/{space}/retrieve", Agents, retrieve},
	{"POST", "/spaces/{space}/decide", Agents, decide},
	{"POST", "/spaces/{space}/verify", Agents, verify},
	{"POST", "/spaces/{space}/release", Agents, release},
	{"POST", "/spaces/{space}/mcp", Agents, serveMCP},
	{"PUT", "/spaces/{space}/runs/{run}", Hosts, putRun},
	{"POST", "/spaces/{space}/prompts", Hosts, prompt},
	{"POST", "/spaces/{space}/approvals/{id}", Hosts, answerOwnApproval},
}

type api struct {
	// plugin is nil behind AgentRoutes, none of whose routes needs it.
	plugin *plugin.Plugin
	engine func() *memory.Engine
	logger func() logging.Logger
}

// AgentRoutes serves the routes of agents and hosts on an engine that has no server around it.
func AgentRoutes(engine *memory.Engine, logger logging.Logger) http.Handler {
	a := &api{engine: func() *memory.Engine { return engine }, logger: func() logging.Logger { return logger }}
	routes := http.NewServeMux()
	for _, route := range Routes {
		if route.Access.forAgents() {
			routes.Handle(route.Method+" "+Prefix+route.Path, a.handler(route))
		}
	}
	return routes
}

// Mount adds the API to the plugin's server.
func Mount(p *plugin.Plugin) {
	manager := p.Manager()
	a := &api{plugin: p, engine: p.Engine, logger: manager.Logger}
	for _, route := range Routes {
		manager.ExtraRoute(route.Method+" "+Prefix+route.Path, Prefix[1:]+route.Path, a.handler(route))
	}
	manager.ExtraRoute(Prefix+"/", Prefix[1:], a.handler(Route{Access: Agents, handle: noRoute}))
	// MCP's transport asks for a 405 from a server that offers no stream.
	manager.ExtraRoute(Prefix+"/spaces/{space}/mcp", Prefix[1:]+"/spaces/{space}/mcp", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Allow", http.MethodPost)
		w.WriteHeader(http.StatusMethodNotAllowed)
	})
	manager.ExtraRoute("GET "+openAPIPath, openAPIPath[1:], serveOpenAPI)
	if p.Settings().GuardOPARoutes {
		manager.ExtraMiddleware(a.guard)
	}
}

func (a *api) handler(route Route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		c := &call{api: a, engine: a.engine(), w: w, r: r}
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		if err := c.authorize(route.Access); err != nil {
			c.fail(err)
			return
		}
		answer, err := route.handle(c)
		if err != nil {
			c.fail(err)
			return
		}
		if answer != nil {
			c.reply(http.StatusOK, answer)
		}
	}
}

func (c *call) authorize(access Access) (err error) {
	scheme, bearer, _ := strings.Cut(c.r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		bearer = ""
	}
	credentials := memory.Credentials{Bearer: strings.TrimSpace(bearer)}
	if c.r.TLS != nil && len(c.r.TLS.VerifiedChains) > 0 {
		credentials.Certificate = c.r.TLS.VerifiedChains[0][0]
	}
	c.identity, err = c.engine.Authenticate(c.r.Context(), credentials)
	if err != nil {
		return err
	}
	switch {
	case c.identity.Auditor && access != Auditors:
		return forbidden("an auditor's token only looks at one space, and changes nothing: use another token (the commands prefer MAPGRAPH_AUDITOR_TOKEN, so unset it)")
	case c.identity.Auditor && c.space() != "":
		return c.checkAudited(c.space())
	case !access.forAgents() && !c.identity.Operator && !c.identity.Auditor:
		return forbidden("this route is for the operator: use the operator's token")
	}
	return nil
}

// checkAudited refuses any space but the auditor's own.
func (c *call) checkAudited(space string) error {
	if space != c.identity.Space {
		return forbidden("space: this credential is for %q only", c.identity.Space)
	}
	return nil
}

// guard keeps every route but ours and the health checks for the operator. It is not a Rego rule,
// because these routes can replace the rules, and must be closed before the first bundle too.
func (a *api) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		path := r.Pattern[max(0, strings.IndexByte(r.Pattern, '/')):] + "/"
		if !strings.HasPrefix(path, "/health/") && !strings.HasPrefix(path, Prefix+"/") {
			c := &call{api: a, engine: a.engine(), w: w, r: r}
			if err := c.authorize(OperatorOnly); err != nil {
				c.fail(err)
				return
			}
		}
		next.ServeHTTP(w, r)
	})
}

func noRoute(c *call) (any, error) {
	return nil, &memory.Error{Code: memory.CodeNotFound, Message: "there is no " + c.r.Method + " route at this path"}
}
