package e2e

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/server/httpapi"
)

// accessRow is a request that succeeds for the right caller. In it, $NAME stands for a thing of the fixture's.
type accessRow struct {
	access     httpapi.Access
	route      string
	id, fields string
}

var accessTable = []accessRow{
	{httpapi.OperatorOnly, "GET /status", "", ""},
	{httpapi.OperatorOnly, "POST /tokens", "", `"space": "home", "agent": "ann"`},
	{httpapi.Auditors, "GET /tokens", "", ""},
	{httpapi.OperatorOnly, "DELETE /tokens/{id}", "$TOKEN", ""},
	{httpapi.OperatorOnly, "GET /backup", "", ""},
	{httpapi.Auditors, "POST /audit/verify", "", ""},
	{httpapi.Auditors, "GET /decisions/{id}", "$DECISION", ""},
	{httpapi.OperatorOnly, "POST /impact", "", ""},
	{httpapi.OperatorOnly, "POST /approvals/{id}", "$APPROVAL", `"granted": true`},
	{httpapi.OperatorOnly, "DELETE /grants/{id}", "$GRANT", ""},
	{httpapi.Auditors, "GET /spaces", "", ""},
	{httpapi.Auditors, "GET /spaces/{space}/grants", "", ""},
	{httpapi.Auditors, "GET /spaces/{space}/approvals", "", ""},
	{httpapi.Auditors, "GET /spaces/{space}", "", ""},
	{httpapi.Auditors, "GET /spaces/{space}/decisions", "", ""},
	{httpapi.Auditors, "GET /spaces/{space}/refusals", "", ""},
	{httpapi.Auditors, "GET /spaces/{space}/sources", "", ""},
	{httpapi.Auditors, "GET /spaces/{space}/activity", "", ""},
	{httpapi.Auditors, "GET /spaces/{space}/timeline", "?run=mine", ""},
	{httpapi.Auditors, "GET /spaces/{space}/nodes", "", ""},
	{httpapi.Auditors, "GET /spaces/{space}/nodes/{id}", "$MEMORY", ""},
	{httpapi.Auditors, "GET /spaces/{space}/reach/{id}", "payroll", ""},
	{httpapi.Auditors, "POST /spaces/{space}/preview", "", `"agent": "ann", "query": "pay"`},
	{httpapi.OperatorOnly, "PUT /spaces/{space}", "", `"agents": ["ann", "bob", "eve"]`},
	{httpapi.OperatorOnly, "PUT /spaces/{space}/sources/{id}", "new", `"content": "x", "trust": 1`},
	{httpapi.OperatorOnly, "POST /spaces/{space}/revoke", "", `"source": "spare"`},
	{httpapi.OperatorOnly, "POST /spaces/{space}/erase", "", `"id": "spare"`},
	{httpapi.OperatorOnly, "POST /spaces/{space}/import", "", `"items": [{"agent": "ann", "content": "x"}]`},
	{httpapi.Auditors, "GET /spaces/{space}/export", "", ""},
	{httpapi.Agents, "POST /spaces/{space}/observe", "", `"source": "payroll"`},
	{httpapi.Agents, "POST /spaces/{space}/memories", "", `"content": "a note"`},
	{httpapi.Agents, "GET /spaces/{space}/memories", "", ""},
	{httpapi.Agents, "GET /spaces/{space}/memories/{id}", "$MEMORY", ""},
	{httpapi.Agents, "DELETE /spaces/{space}/memories/{id}", "$SPARE", ""},
	{httpapi.Agents, "POST /spaces/{space}/retrieve", "", `"query": "pay"`},
	{httpapi.Agents, "POST /spaces/{space}/decide", "", `"action": {"type": "answer"}`},
	{httpapi.Agents, "POST /spaces/{space}/verify", "", `"id": "spare-page", "trust": 0.9`},
	{httpapi.Agents, "POST /spaces/{space}/release", "", `"id": "$MEMORY", "content": "People are paid."`},
	{httpapi.Agents, "POST /spaces/{space}/mcp", "", `"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "recall", "arguments": {"query": "pay"}}`},
	{httpapi.Hosts, "PUT /spaces/{space}/runs/{run}", "", `"attributes": {"team": "pay"}`},
	{httpapi.Hosts, "POST /spaces/{space}/prompts", "", `"content": "Pay."`},
	{httpapi.Hosts, "POST /spaces/{space}/approvals/{id}", "$OWN", `"granted": true`},
}

// sendAs makes the request in the name of ann, in the run "mine" of the space "home".
func (row accessRow) sendAs(c caller, things *strings.Replacer) (got answer, body string) {
	method, path, _ := strings.Cut(row.route, " ")
	path = httpapi.Prefix + things.Replace(strings.NewReplacer("{space}", "home", "{run}", "mine", "{id}", row.id).Replace(path))
	if strings.HasPrefix(row.id, "?") {
		path += row.id
	}
	fields := things.Replace(row.fields)
	bodiless := method == "GET" || method == "DELETE"
	if row.access == httpapi.Agents && bodiless {
		path += "?agent=ann&run=mine"
	} else if row.access == httpapi.Agents || row.access == httpapi.Hosts {
		fields = `"agent": "ann", "run": "mine", ` + fields
	}
	if bodiless {
		return c.send(method, path, nil), ""
	}
	return c.send(method, path, "{"+fields+"}"), "{" + fields + "}"
}

func TestEveryRouteIsInTheAccessTable(t *testing.T) {
	t.Parallel()
	served, listed := map[string]httpapi.Access{}, map[string]httpapi.Access{}
	for _, route := range httpapi.Routes {
		served[route.Method+" "+route.Path] = route.Access
	}
	for _, row := range accessTable {
		listed[row.route] = row.access
	}
	for route := range served {
		if _, is := listed[route]; !is {
			t.Errorf("add a row for %s to accessTable", route)
		}
	}
	if !maps.Equal(served, listed) {
		t.Errorf("the server has %v, and the table %v", served, listed)
	}
}

func issuedToken(s *server, request object) answer {
	s.t.Helper()
	return s.with(operatorToken).send("POST", "/v1/mapgraph/tokens", request).ok()
}

func wholeStore(s *server) string {
	s.t.Helper()
	return s.with(operatorToken).send("GET", "/v1/mapgraph/backup", nil).ok().raw
}

func TestEveryRouteAdmitsOnlyItsOwnCallers(t *testing.T) {
	t.Parallel()
	const secret = "marmalade-4711"
	s := serve(t, "-d", tempFile(t, "data.yaml", "mapgraph: {config: {verify: {verifiers: {ann: 0.9}}, tools: {mail: {risk: high, steering: [to]}}}}"))
	operator := s.space("home", "ann", "bob")
	s.space("away", "ann")
	operator.source("payroll", object{"content": "The pay is " + secret, "trust": 0.9, "owner": "ann", "scope": []string{"ann"}, "tags": []string{"private"}})
	operator.source("spare", object{"content": "Spare.", "trust": 0.9})
	operator.source("spare-page", object{"content": "A page.", "trust": 0.5})
	issue := func(space, agent, run string) answer {
		return issuedToken(s, object{"space": space, "agent": agent, "run": run, "host": true})
	}
	ann, withdrawn := operator.agent("ann"), issue("home", "ann", "mine")
	operator.send("DELETE", "/v1/mapgraph/tokens/"+withdrawn.id(), nil).ok()
	operator.do("PUT", "/runs/mine", object{"attributes": object{"team": "pay"}}).ok()
	asked := ann.in("empty").decide("pay").ok()
	ownAsk := ann.in("mine").decide("pay").text("approval", "id")
	remembered := ann.in("mailing").decide("mail", object{"to": "dana@example.com"}).text("approval", "id")
	operator.remember(remembered, "run").ok()
	named := []string{
		"$MEMORY", ann.in("mine").observe("payroll").id(), "$DECISION", asked.text("decision_id"),
		"$APPROVAL", asked.text("approval", "id"), "$TOKEN", issue("home", "bob", "").id(), "$OWN", ownAsk,
		"$SPARE", ann.in("apart").write("A spare note.").id(), "$GRANT", remembered,
	}
	things, host := strings.NewReplacer(named...), issue("home", "ann", "mine").text("token")
	own := issuedToken(s, object{"space": "home", "agent": "ann", "run": "mine"}).text("token")
	auditor, foreignAuditor := auditorToken(s, "home"), auditorToken(s, "away")
	type stranger struct {
		name, token string
		status      int
	}
	strangers := []stranger{
		{"no token", "", 401},
		{"a wrong token", "mg_WRONG", 401},
		{"a withdrawn token", withdrawn.text("token"), 401},
		{"another agent's", issue("home", "bob", "mine").text("token"), 403},
		{"another space's", issue("away", "ann", "mine").text("token"), 403},
		{"another run's", issue("home", "ann", "other").text("token"), 403},
	}
	for _, row := range accessTable {
		refused, right := strangers, own
		switch row.access {
		case httpapi.OperatorOnly, httpapi.Auditors:
			refused, right = append(slices.Clip(strangers), stranger{"the agent's own", own, 403}, stranger{"its host's", host, 403}), operatorToken
		case httpapi.Hosts:
			refused, right = append(slices.Clip(strangers), stranger{"the agent's own", own, 403}), host
		}
		before := wholeStore(s)
		if row.access == httpapi.Auditors {
			got, _ := row.sendAs(s.with(auditor), things)
			equal(t, row.route+" with an auditor's", got.status, 200)
			equal(t, row.route+" with an auditor's: the store is as it was", wholeStore(s) == before, true)
			got, _ = row.sendAs(s.with(foreignAuditor), things)
			omits(t, got.raw, secret, "payroll", "home", named[1], named[7])
		} else {
			refused = append(slices.Clip(refused), stranger{"an auditor's", auditor, 403})
		}
		if strings.Contains(row.route, "{space}") {
			refused = append(slices.Clip(refused), stranger{"another space's auditor's", foreignAuditor, 403})
		}
		for _, who := range refused {
			got, _ := row.sendAs(s.with(who.token), things)
			what := row.route + " with " + who.name
			equal(t, what, got.status, who.status)
			body, _ := got.field().(object)
			equal(t, what+": fields", slices.Sorted(maps.Keys(body)), []string{"code", "message"})
			omits(t, got.raw, secret, "payroll", "mg_", named[1], named[3], named[5], named[7])
			equal(t, what+": the store is as it was", wholeStore(s) == before, true)
		}
		got, request := row.sendAs(s.with(right), things)
		if got.status != 200 {
			t.Errorf("%s with the right token: %d %s", row.route, got.status, got.raw)
		}
		fitsOpenAPI(t, s, row.route, request, got)
	}
}
