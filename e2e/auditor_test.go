package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

func auditorToken(s *server, space string) string {
	s.t.Helper()
	return issuedToken(s, object{"space": space, "auditor": true}).text("token")
}

// twoAuditedSpaces returns a server, and the id of a decision in each of its spaces.
func twoAuditedSpaces(t *testing.T) (s *server, home, away string) {
	s = serve(t)
	var ids []string
	for _, space := range []string{"home", "away"} {
		operator := s.space(space, "ann", "bob")
		operator.source("payroll", object{"content": "The pay of " + space, "trust": 0.9, "scope": []string{"ann"}, "tags": []string{"private"}})
		ann := operator.agent("ann")
		ann.observe("payroll").ok()
		ids = append(ids, ann.decide("pay").ok().text("decision_id"))
	}
	return s, ids[0], ids[1]
}

func TestAnAuditorSeesWhatTheOperatorSeesInOneSpace(t *testing.T) {
	t.Parallel()
	s, home, away := twoAuditedSpaces(t)
	issued := issuedToken(s, object{"space": "home", "auditor": true})
	s.restart()
	auditor, operator := s.with(issued.text("token")), s.with(operatorToken)
	for _, path := range []string{
		"/decisions/" + home, "/spaces/home", "/spaces/home/decisions", "/spaces/home/nodes/payroll", "/spaces/home/approvals", "/tokens?space=home",
	} {
		equal(t, path, auditor.send("GET", "/v1/mapgraph"+path, nil).ok().raw, operator.send("GET", "/v1/mapgraph"+path, nil).ok().raw)
	}
	mentions(t, auditor.send("POST", "/v1/mapgraph/spaces/home/preview", object{"agent": "bob", "query": "pay"}).ok().raw, "The pay of home")
	equal(t, "spaces", strings.TrimSpace(auditor.send("GET", "/v1/mapgraph/spaces", nil).ok().raw), `{"spaces":["home"],"auditor":true}`)

	auditor.send("GET", "/v1/mapgraph/decisions/"+away, nil).is(404)
	auditor.send("GET", "/v1/mapgraph/tokens?space=away", nil).is(403, "this credential is for")
	omits(t, auditor.send("GET", "/v1/mapgraph/tokens", nil).ok().raw, "away")
	auditor.send("GET", "/v1/data", nil).is(403)

	operator.send("DELETE", "/v1/mapgraph/tokens/"+issued.id(), nil).ok()
	auditor.send("GET", "/v1/mapgraph/spaces", nil).is(401)
}

func TestAnAuditorChecksTheLogOfOneSpace(t *testing.T) {
	t.Parallel()
	s, _, _ := twoAuditedSpaces(t)
	auditor := s.with(auditorToken(s, "home"))
	check := func(earlier any) answer { return auditor.send("POST", "/v1/mapgraph/audit/verify", earlier) }
	all := s.with(operatorToken).send("POST", "/v1/mapgraph/audit/verify", object{}).ok()
	own := check(object{}).ok()
	equal[any](t, "the heads", own.field(), object{"spaces": object{"home": all.field("spaces", "home")}})
	check(own.raw).ok()
	check(strings.Replace(own.raw, own.text("spaces", "home", "hash"), all.text("spaces", "away", "hash"), 1)).is(409, "rewritten")
	check(object{"spaces": all.field("spaces")}).is(403)
	check(object{"tokens": all.field("tokens")}).is(403, "leave its head out")
}

func TestDamageIsToldOnlyToTheAuditorsOfItsSpace(t *testing.T) {
	t.Parallel()
	database := testenv.StartPostgres(t)
	s := replicas(t, database.URL, 1)[0]
	s.space("home", "ann").source("doc", object{"content": "Text.", "trust": 0.9})
	s.space("away", "ann").source("merger", object{"content": "Text.", "trust": 0.9})
	database.Administer(`UPDATE nodes SET value_string = 'urn:mapgraph:edited' WHERE value_string = 'urn:mapgraph:space:away:Resource:merger'`)
	s.with(auditorToken(s, "away")).send("POST", "/v1/mapgraph/audit/verify", object{}).is(409, "missing", "merger", "extra", "edited")
	s.with(auditorToken(s, "home")).send("POST", "/v1/mapgraph/audit/verify", object{}).ok()
}

func TestAnAuditorsTokenIsForAWholeSpaceThatExists(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator := s.space("home", "ann")
	for field, value := range (object{"agent": "ann", "run": "r", "host": true, "user": "lea", "attributes": object{"a": 1}}) {
		operator.send("POST", "/v1/mapgraph/tokens", object{"space": "home", "auditor": true, field: value}).is(400, "whole space")
	}
	operator.send("POST", "/v1/mapgraph/tokens", object{"space": "nowhere", "auditor": true}).is(404, "nowhere")
	operator.send("POST", "/v1/mapgraph/tokens", object{"auditor": true}).is(400, "space")
}

func TestTheCommandsTakeAnAuditorsToken(t *testing.T) {
	t.Parallel()
	s, home, _ := twoAuditedSpaces(t)
	token := strings.TrimSpace(s.cli("token", "issue", "--space", "home", "--auditor").ok(t))
	before := wholeStore(s)
	audit := func(args ...string) outcome {
		return runProgram(t, "..", []string{"MAPGRAPH_URL=" + s.url(), "MAPGRAPH_AUDITOR_TOKEN=" + token}, binary, args...)
	}
	for words, args := range map[string][]string{
		"home":            {"space", "list"},
		"an auditor":      {"token", "list"},
		"payroll":         {"explain", home},
		"source, trust":   {"lineage", "--space", "home", "payroll"},
		"The pay of home": {"export", "--space", "home"},
		"as it was":       {"audit", "verify"},
		"approvals":       {"approvals", "list"},
		"grants":          {"grants", "list"},
	} {
		out := audit(args...).ok(t)
		mentions(t, out, words)
		omits(t, out, "away")
	}
	for _, args := range [][]string{
		{"revoke", "--space", "home", "payroll"},
		{"verify", "--space", "home", "payroll", "--trust", "1"},
		{"token", "issue", "--space", "home", "--agent", "ann"},
		{"backup", filepath.Join(t.TempDir(), "backup.jsonl")},
	} {
		audit(args...).fails(t, "an auditor's token only looks")
	}
	equal(t, "the store is as it was", wholeStore(s) == before, true)
}
