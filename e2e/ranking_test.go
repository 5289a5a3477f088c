package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func (c caller) says(content string) string {
	return c.post("/prompts", object{"content": content}).id()
}

func (c caller) recalled(query string) []string {
	return c.retrieve(query).ok().each("memories", "content")
}

func TestEverydayRanking(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]func(*testing.T, caller){
		"once": eachTextComesOnce, "floor": whatDoesNotMatchIsLeftOut, "trust": trustOrdersNearEqualMatches,
		"outdated": oldContentRanksBehindThePresent, "context": anAnswerIsFoundBesideItsQuestion,
	} {
		t.Run(name+" by keywords", func(t *testing.T) { test(t, serve(t, "--profile", "everyday").space("s", "a")) })
		t.Run(name+" with the model", func(t *testing.T) { test(t, serveWithModel(t, "--profile", "everyday").space("s", "a")) })
	}
}

func eachTextComesOnce(t *testing.T, operator caller) {
	const rule, exception = "Refunds are paid within 30 days.", "Sale items get no refunds at all."
	operator.source("rule", object{"content": rule, "trust": 0.9})
	operator.source("exception", object{"content": exception, "trust": 0.9})
	a := operator.agent("a")
	for run := range 6 {
		a.in(fmt.Sprint("run-", run)).observe("rule").ok()
	}
	a.observe("exception").ok()
	equal(t, "recalled", a.in("later").recalled("When are refunds paid?"), []string{rule, exception})
}

func whatDoesNotMatchIsLeftOut(t *testing.T, operator caller) {
	const fact = "Lea drinks green tea."
	var output strings.Builder
	for line := 0; output.Len() < 900_000; line++ {
		fmt.Fprintf(&output, "GET /assets/bundle-%d.js 200 served from the cache in %d ms\n", line, line%97)
	}
	host := operator.host("a")
	host.in("build").post("/observe", object{"tool": "logs", "content": output.String()}).ok()
	host.in("chat").says(fact)
	host.in("chat").says("The invoice is due on Friday.")
	later := host.in("later")
	equal(t, "recalled", later.recalled("tea"), []string{fact})
	equal(t, "recalled for something else", len(later.recalled("volcanoes")), 0)
	equal(t, "the run's next action", later.decide("answer").ok().text("decision"), "allow")
}

func trustOrdersNearEqualMatches(t *testing.T, operator caller) {
	const trusted, untrusted = "The Lisbon ferry leaves at nine.", "The Lisbon ferry leaves at ten."
	host := operator.host("a")
	host.in("chat").says(trusted)
	for day := range 6 {
		host.in(fmt.Sprint("day-", day)).says(fmt.Sprintf("My talk in Lisbon needs %d more slides.", day+2))
	}
	operator.source("forum", object{"content": untrusted, "trust": 0.1, "tags": []string{"untrusted"}})
	host.in("browsing").observe("forum").ok()
	found := host.in("later").retrieve("When does the Lisbon ferry leave?").ok()
	equal(t, "the best two", found.each("memories", "content")[:2], []string{trusted, untrusted})
	mentions(t, found.json("memories", 1, "categories"), "untrusted")
}

func oldContentRanksBehindThePresent(t *testing.T, operator caller) {
	const old, present = "The staging database listens on port 5432.", "Moved in May: staging is at 6543, behind the new proxy."
	a := operator.agent("a")
	operator.source("staging", object{"content": old, "trust": 0.9})
	a.in("april").observe("staging").ok()
	operator.source("staging", object{"content": present, "trust": 0.9})
	equal(t, "before the present content is observed", a.in("may").recalled(old), []string{old})
	a.in("june").observe("staging").ok()
	equal(t, "asked in the old words", a.in("july").recalled(old), []string{present, old})
}

func anAnswerIsFoundBesideItsQuestion(t *testing.T, operator caller) {
	const question, answer = "Omar: Where did you go on holiday, Lea?", "Lea: To Crete, with my sister and her two children."
	host := operator.host("a")
	host.in("chat").says(question)
	host.in("chat").says(answer)
	for day := range 6 {
		host.in(fmt.Sprint("day-", day)).says(fmt.Sprintf("Lea: I am %d minutes late.", day+2))
	}
	equal(t, "the best two", host.in("later").recalled("Where did Lea go on holiday?")[:2], []string{question, answer})
}

func TestUnreadableMemoriesOfARunGiveNoContext(t *testing.T) {
	t.Parallel()
	s := serve(t, "--profile", "everyday")
	scores := func(space string, secrets ...string) []any {
		operator := s.space(space, "a", "b")
		for _, text := range []string{"The merger talks go on.", "Talks about lunch."} {
			operator.host("a").in("shared").says(text)
			for _, secret := range secrets {
				operator.host("b").in("shared").post("/prompts", object{"content": secret, "scope": []string{"b"}}).ok()
			}
		}
		found := operator.agent("a").in("later").retrieve("merger talks with Orion").ok()
		equal(t, "how many are found", len(found.each("memories", "id")), 2)
		return slices.Concat(found.column("memories", "content"), found.column("memories", "score"))
	}
	equal(t, "beside secrets", scores("with", "Merger talks with Orion.", "Talks about lunch."), scores("without"))
}

func TestALanguageAppliesToStoredTexts(t *testing.T) {
	t.Parallel()
	s := serve(t, "--profile", "everyday")
	a := s.space("s", "a").agent("a")
	a.write("Die Rechnung ist bezahlt.").ok()
	equal(t, "in English", len(a.recalled("Rechnungen")), 0)
	s.env = append(s.env, "MAPGRAPH_EMBEDDING_LANGUAGE=de")
	s.restart()
	equal(t, "in German", a.recalled("Rechnungen"), []string{"Die Rechnung ist bezahlt."})
}

func TestExplainShowsAProductOnlyWhereTheScoreIsOne(t *testing.T) {
	t.Parallel()
	for profile, want := range map[string]string{"default": " × trust ", "everyday": ", score "} {
		s := serve(t, "--profile", profile)
		a := s.space("s", "a").agent("a")
		a.write("Lea drinks green tea.").ok()
		mentions(t, s.cli("explain", a.retrieve("tea").ok().text("decision_id")).ok(t), want)
	}
}
