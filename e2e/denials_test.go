package e2e

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

const legalDeny = `package mapgraph.read

import data.mapgraph.graph

deny contains "only counsel reads legal advice" if {
	"legal" in graph.ancestry.tags
	input.agent != "counsel"
}
`

// legalAdvice has counsel observe a source that legalDeny keeps from the clerk.
func legalAdvice(s *server) (operator, clerk caller, observation string) {
	operator = s.space("s", "counsel", "clerk")
	operator.source("advice", object{"content": "Settle for 4711.", "trust": 1, "tags": []string{"legal"}})
	return operator, operator.agent("clerk"), operator.agent("counsel").observe("advice").id()
}

func TestTheOperatorSeesADenysMessageAndTheAgentDoesNot(t *testing.T) {
	t.Parallel()
	const message = "only counsel reads legal advice"
	s := serve(t, "-b", policyDir(t, map[string]string{"legal.rego": legalDeny}))
	operator, clerk, observation := legalAdvice(s)
	requests := []func(id string) answer{
		clerk.get,
		clerk.observe,
		func(id string) answer {
			return clerk.post("/memories", object{"content": "x", "derived_from": []string{id}})
		},
		func(id string) answer { return clerk.post("/memories", object{"content": "x", "replaces": id}) },
		func(id string) answer {
			return clerk.post("/decide", object{"action": object{"type": "answer"}, "support": []string{id}})
		},
	}
	revision := func() int {
		number, err := strconv.Atoi(strings.Split(clerk.retrieve("settle").ok().text("decision_id"), "-")[1])
		check(t, err)
		return number
	}
	for i, request := range requests {
		id := observation
		if i == 1 {
			id = "advice"
		}
		start := revision()
		refused := request(id).is(404)
		middle := revision()
		equal(t, "the answer", strings.ReplaceAll(refused.raw, id, "none"), request("none").is(404).raw)
		equal(t, "records for what does not exist", revision()-middle, middle-start)
	}
	searches := []answer{clerk.retrieve("settle").ok(), clerk.do("GET", "/memories", nil).ok()}
	clerk.do("GET", "/refusals", nil).is(403)

	s.args = nil
	s.restart()
	refusals := operator.do("GET", "/refusals", nil)
	equal(t, "fields", refusals.each("refusals", "field"), []string{"support", "replaces", "derived_from", "source", ""})
	equal(t, "an older page", len(operator.do("GET", "/refusals?before="+refusals.json("refusals", 3, "revision"), nil).each("refusals", "field")), 1)
	for _, messages := range refusals.column("refusals", "messages") {
		equal[any](t, "messages", messages, []any{message})
	}
	mentions(t, s.cli("explain", refusals.text("refusals", 3, "decision_id")).ok(t), "clerk tries to observe a source", "withheld: advice", "deny: "+message)
	for _, search := range searches {
		omits(t, search.raw, "counsel", "deny", "denial")
		mentions(t, s.cli("explain", search.text("decision_id")).ok(t), "deny: "+message+" (1 memory, such as "+observation)
	}
}

func TestAPreviewGivesEachReasonAlsoFromAnOptimisedBundle(t *testing.T) {
	t.Parallel()
	project, archive := filepath.Join(t.TempDir(), "policy"), filepath.Join(t.TempDir(), "bundle.tar.gz")
	run(t, "init", project).ok(t)
	writeFile(t, project+"/custom/mapgraph/read/legal.rego", legalDeny)
	run(t, "build", "-O1", "-b", project, "-o", archive).ok(t)
	s := serve(t, "-b", archive)
	operator, _, observation := legalAdvice(s)
	reasons := map[string]string{observation: `{"messages":["only counsel reads legal advice"]}`}
	for cause, labels := range map[string]object{"scope": {"scope": []string{"counsel"}}, "user": {"user": "u1"}, "revoked": {"tags": []string{"revoked"}}} {
		labels["agent"], labels["content"], labels["id"] = "counsel", "Settle soon.", cause
		operator.do("POST", "/import", object{"items": []object{labels}}).ok()
		reasons[cause] = `{"causes":["` + cause + `"]}`
	}
	preview := operator.post("/preview", object{"agent": "clerk", "query": "settle"}).ok()
	for id, reason := range reasons {
		equal(t, id, preview.json("denials", id), reason)
	}
}

func TestErasureReachesADenysMessage(t *testing.T) {
	t.Parallel()
	quoting := "package mapgraph.read\n\ndeny contains sprintf(\"it says %s\", [input.memory.content]) if input.agent == \"clerk\"\n"
	s := serve(t, "-b", policyDir(t, map[string]string{"quoting.rego": quoting}))
	operator, clerk, _ := legalAdvice(s)
	clerk.observe("advice").is(404)
	search := clerk.retrieve("settle").ok().text("decision_id")
	mentions(t, folderBytes(t, s.dir), "it says Settle for 4711.")

	operator.do("POST", "/erase", object{"id": "advice"}).ok()
	omits(t, folderBytes(t, s.dir)+operator.do("GET", "/refusals", nil).is(200, "advice").raw, "for 4711")
	mentions(t, s.cli("explain", search).ok(t), "deny: the message was erased")
	s.cli("audit", "verify").ok(t)
}

func TestTheConsoleShowsWhyAReadWasRefused(t *testing.T) {
	t.Parallel()
	const message = "only <img src=x> reads legal advice"
	s := serve(t, "-b", policyDir(t, map[string]string{"legal.rego": strings.Replace(legalDeny, "only counsel", "only <img src=x>", 1)}))
	_, clerk, _ := legalAdvice(s)
	clerk.observe("advice").is(404)
	b := openConsole(s)
	b.signIn(operatorToken)
	b.press("nav a", "Refused reads")
	b.sees(message, "clerk")
	b.screenshot("refusals")
	b.press("td a", "Observe")
	b.sees("Observe: advice", message)
	b.screenshot("refusal")
	b.visit("search", "agent", "clerk", "query", "settle")
	b.sees("Filtered out 1", message)
	equal(t, "elements made from text", b.count("main img"), 0)
}
