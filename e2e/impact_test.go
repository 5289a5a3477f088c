package e2e

import (
	"testing"
)

func TestImpactCoversEveryRequestThatReads(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator, clerk, observation := legalAdvice(s)
	own := clerk.in("observe").observe("advice").id()
	clerk.in("observe").post("/memories", object{"content": "Given, so not asked again.", "derived_from": []string{own}}).ok()
	clerk.in("get").get(observation).ok()
	clerk.in("list").do("GET", "/memories?run=list", nil).ok()
	clerk.in("retrieve").retrieve("settle").ok()
	note := clerk.in("cite").post("/memories", object{"content": "Settle.", "derived_from": []string{"advice"}}).id()
	note = clerk.in("replace").post("/memories", object{"content": "Settle now.", "replaces": note, "derived_from": []string{note}}).id()
	clerk.do("DELETE", "/memories/"+note+"?run=delete", nil).ok()
	operator.host("clerk").in("prompt").post("/prompts", object{"content": "Hello."}).ok()

	candidate := policyDir(t, map[string]string{"legal.rego": legalDeny + "\ndeny contains \"no prompts\" if \"user\" in input.memory.tags\n"})
	impact := jsonOf(t, s.cli("impact", "-b", candidate, "-f", "json"), 2)
	equal(t, "runs", impact.each("flips", "run"), []string{"observe", "get", "list", "retrieve", "cite", "replace", "delete"})
	s.cli("impact", "-b", candidate).fails(t, "allow → deny  clerk in s, run observe: observation of advice (only counsel reads legal advice)")
	mentions(t, s.cli("impact", "-b", policyDir(t, nil)).ok(t), ": 0 changed")

	s.args = []string{"-b", candidate}
	s.restart()
	clerk.in("refused").observe("advice").is(404)
	looser := jsonOf(t, s.cli("impact", "-b", policyDir(t, nil), "-f", "json", "--fail-on", "allowed"), 2)
	mentions(t, looser.raw, `"refused"`)
}

func TestImpactKeepsWhatLiesOutsideTheCandidate(t *testing.T) {
	t.Parallel()
	const hold = "package mapgraph.gate\n\nhold contains {\"verdict\": \"block\", \"message\": \"frozen\"} if "
	project := func(condition string, more map[string]string) string {
		more["hold.rego"] = hold + condition + "\n"
		return policyDir(t, more)
	}
	const condition = "{\n\tdata.freeze.on\n\tdata.helpers.strict\n\tdata.own.on\n}"
	manifest := `{"roots": ["mapgraph", "own"]}`
	inForce := project(condition, map[string]string{".manifest": manifest, "own/data.yaml": `"on": true`})
	s := serve(t, "-b", inForce)
	operator := s.space("s", "a")
	operator.send("PUT", "/v1/data/freeze", object{"on": true}).is(204)
	operator.send("PUT", "/v1/data/unread", object{"on": true}).is(204)
	operator.send("PUT", "/v1/policies/helpers", "package helpers\n\nstrict := true\n").ok()
	equal(t, "in force", operator.agent("a").decide("answer").ok().text("decision"), "block")

	for name, candidate := range map[string]string{
		"identical":                      inForce,
		"with no manifest":               project(condition, map[string]string{"own/data.yaml": `"on": true`}),
		"on data that no rule yet reads": project("data.unread.on", map[string]string{".manifest": manifest}),
	} {
		equal(t, name, jsonOf(t, s.cli("impact", "-b", candidate, "-f", "json"), 0).number("decisions"), 1)
	}
	s.cli("impact", "-b", project(condition, map[string]string{})).fails(t, "block → allow")
}

func TestImpactFailsWhenDecisionsFlipToErrors(t *testing.T) {
	t.Parallel()
	s := serve(t)
	s.space("s", "a").agent("a").decide("answer", object{"amount": "many"}).ok()
	broken := policyDir(t, map[string]string{
		"hold.rego": "package mapgraph.gate\n\nhold contains {\"verdict\": \"block\", \"message\": \"much\"} if to_number(input.action.args.amount) > 1\n",
	})
	impact := jsonOf(t, s.cli("impact", "-b", broken, "--fail-on", "allowed", "-f", "json"), 2)
	equal(t, "errors", impact.number("errors"), 1)
	mentions(t, s.cli("impact", "-b", broken, "--fail-on", "none").ok(t), "allow → error", "to_number", "The candidate fails on 1")
}
