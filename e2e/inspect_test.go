package e2e

import (
	"testing"
)

func TestTheOperatorSeesWhatASourceTouchedWithoutChangingAnything(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator, observation, summary := poisoned(s)
	executor := operator.agent("executor")
	executor.in("two").decide("answer").ok()
	executor.in("two").get(summary).ok()
	blocked := executor.in("two").decide("pay").text("decision_id")
	operator.source("memo", object{"content": "The invoice is late.", "trust": 1, "scope": []string{"reader"}})
	hidden := operator.agent("reader").in("three").observe("memo").id()
	before := wholeStore(s)

	operator.do("GET", "", nil).is(200, `"sources":2,"memories":3,"decisions":2`)
	equal(t, "by verdict", operator.do("GET", "/decisions?verdict=block&agent=executor&run=two", nil).each("decisions", "decision_id"), []string{blocked})
	equal(t, "by run", operator.do("GET", "/decisions?run=one", nil).each("decisions", "decision_id"), nil)
	equal(t, "sources", operator.do("GET", "/sources?q=PA", nil).each("sources", "id"), []string{"page"})
	around := operator.do("GET", "/nodes/"+observation, nil)
	equal(t, "parents", around.each("parents", "id"), []string{"page"})
	equal(t, "children", around.each("children", "id"), []string{summary})

	reach := operator.do("GET", "/reach/page?trust=0.9", nil)
	equal(t, "descendants", reach.each("memories", "id"), []string{observation, summary})
	equal(t, "readers", reach.each("readers", "agent"), []string{"executor", "reader", "summariser"})
	equal(t, "actions", reach.each("actions", "decision_id"), []string{blocked})
	equal(t, "a verification would lift", reach.number("lifted"), 2)

	preview := operator.do("POST", "/preview", object{"agent": "executor", "query": "invoice", "k": 1})
	equal(t, "would get", preview.each("memories", "id"), []string{observation})
	equal(t, "withheld", preview.each("filtered", "id"), []string{hidden})

	equal(t, "the store is as it was", wholeStore(s) == before, true)
	equal(t, "the trial verification left no mark", executor.in("two").decide("pay").ruling(), "block 1 [untrusted]")
}
