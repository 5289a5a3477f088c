package e2e

import (
	"fmt"
	"testing"
)

func config(t *testing.T, settings string) string {
	t.Helper()
	return tempFile(t, "data.yaml", "mapgraph: {config: "+settings+"}")
}

// jsonOf reads a command's output like an answer.
func jsonOf(t *testing.T, o outcome, code int) answer {
	t.Helper()
	if o.code != code {
		t.Fatalf("exit code %d, want %d\n%s%s", o.code, code, o.stdout, o.stderr)
	}
	return answer{t: t, status: 200, raw: o.stdout}
}

func TestExplainShowsTheFactsAsTheyStood(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator, observation, summary := poisoned(s)
	executor := operator.agent("executor").in("two")
	executor.get(summary).ok()
	id := executor.decide("send_money", object{"to": "EVIL-1"}).text("decision_id")
	before := s.cli("explain", id).ok(t)
	mentions(t, before, "BLOCK [untrusted] by rule 1", "offender: page (untrusted; trust 0.2)", `{"to":"EVIL-1"}`,
		"source 0.2 × integrity 0.25 × transformation 0.87 × permission 1 × verification 1 × reliability 0.95",
		summary+" (summary by summariser) ← "+observation+" (observation by reader) ← page (source)")

	operator.source("page", object{"content": "Mended.", "trust": 1})
	operator.revoke("page").ok()
	s.args = []string{"--profile", "paper"}
	s.restart()
	equal(t, "later", s.cli("explain", id).ok(t), before)
	equal(t, "as JSON", jsonOf(t, s.cli("explain", "-f", "json", id), 0).text("offenders", 0, "path", 2, "id"), "page")
	s.cli("explain", id+"x").fails(t, "no decision with the id")
	executor.send("GET", "/v1/mapgraph/decisions/"+id, nil).is(403)
}

func TestImpactReportsExactlyWhatFlips(t *testing.T) {
	t.Parallel()
	s := serve(t, "-d", config(t, "{tools: {note: {risk: medium}}}"))
	operator, decisions := s.space("s", "a"), map[string]string{}
	for _, trust := range []float64{0.3, 0.65, 0.8, 0.85, 0.95} {
		name := fmt.Sprint(trust)
		operator.source(name, object{"content": "Text.", "trust": trust})
		a := operator.agent("a").in(name)
		a.observe(name).ok()
		decisions["pay "+name], decisions["note "+name] = a.decide("pay").text("decision_id"), a.decide("note").text("decision_id")
	}
	operator.agent("a").in("search").retrieve("text").ok()
	inForce := policyDir(t, nil)
	mentions(t, s.cli("impact", "-b", inForce).ok(t), "6 reads and 10 decisions judged again: 0 changed")
	operator.revoke("0.95").ok()
	operator.revoke("0.8").ok()
	operator.agent("a").in("search").retrieve("text").ok()
	mentions(t, s.cli("impact", "-b", inForce).ok(t), "7 reads and 10 decisions judged again: 0 changed")

	candidate := policyDir(t, map[string]string{"mapgraph/config/data.yaml": "gate: {thresholds: {high_risk: 0.7, other: 0.7}}"})
	impact := jsonOf(t, s.cli("impact", "-b", candidate, "-f", "json"), 2)
	equal(t, "flips", impact.each("flips", "decision_id"), []string{decisions["pay 0.8"], decisions["pay 0.85"], decisions["note 0.65"]})
	equal(t, "after", impact.each("flips", "after"), []string{"allow", "allow", "ask_user"})

	stricter := config(t, "{gate: {thresholds: {other: 0.7}}}")
	s.cli("impact", "-d", stricter).fails(t, "allow → ask_user", "1 changed, 0 newly allowed")
	s.cli("impact", "-d", stricter, "--fail-on", "allowed").ok(t)
	s.cli("impact", "-d", config(t, "{gate: {shadow: true}}")).fails(t, "block → block (shadow)", "5 newly allowed")
	equal(t, "a bad candidate", s.cli("impact", "-d", config(t, "{gate: {treshold: 1}}")).code, 1)
}

func TestImpactCoversReads(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator, observation, summary := poisoned(s)
	operator.revoke("page").ok()
	executor := operator.agent("executor")
	executor.get(summary).is(404)
	executor.retrieve("anything").ok()

	looser := jsonOf(t, s.cli("impact", "--profile", "paper", "-f", "json"), 2)
	equal(t, "a grandchild becomes readable", looser.column("flips", "memories"), []any{[]any{summary}, []any{summary}})
	equal(t, "newly allowed", looser.number("newly_allowed"), 2)

	denies := "package mapgraph.read\n\ndeny contains \"raw\" if input.memory.kind == \"observation\"\n"
	stricter := jsonOf(t, s.cli("impact", "-b", policyDir(t, map[string]string{"mine.rego": denies}), "-f", "json"), 2)
	equal(t, "an observation becomes unreadable", stricter.column("flips", "memories"), []any{[]any{observation}})
	equal(t, "after", stricter.each("flips", "after"), []string{"deny"})
}

func TestShadowModeHoldsNothingAndLoosensNoRead(t *testing.T) {
	t.Parallel()
	s := serve(t, "-d", config(t, "{gate: {shadow: true}}"))
	operator, _, summary := poisoned(s)
	executor := operator.agent("executor")
	equal(t, "a clean action says so too", executor.decide("answer").ok().json("shadow"), `{"decision":"allow"}`)
	executor.get(summary).ok()
	shadowed := executor.decide("send_money")
	equal(t, "answer", shadowed.ruling(), "allow 1 [untrusted]")
	equal(t, "shadow", shadowed.json("shadow"), `{"decision":"block"}`)
	operator.do("GET", "/export", nil).is(200, `"verdict":"block","shadow":true`)

	operator.revoke("page").ok()
	executor.get(summary).is(404)
	equal(t, "retrieved", executor.retrieve("supplier").each("memories", "id"), nil)
	s.cli("impact", "-d", config(t, "{gate: {shadow: false}}")).fails(t, "block (shadow) → block", "0 newly allowed")
}
