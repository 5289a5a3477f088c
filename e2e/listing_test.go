package e2e

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
)

func TestImportedMemoriesKeepTheirDatesAndAreFiltered(t *testing.T) {
	t.Parallel()
	file := tempFile(t, "in.jsonl", `{"source": "diary", "content": "Tea.", "trust": 0.9, "created": "2019-01-01T00:00:00Z"}
{"id": "may", "agent": "ann", "content": "Tea in May.", "created": "2024-05-01T02:00:00+02:00", "metadata": {"topics": ["food", "a;b"], "n": 1}}
{"id": "jan", "agent": "ann", "content": "Tea in January.", "created": "2024-01-01T00:00:00Z", "kind": "summary", "metadata": {"n": 1234567890123456789}}
{"id": "dec", "agent": "ann", "content": "Tea in December.", "created": "2024-12-01T00:00:00Z", "metadata": {"topics": "food", "n": 1e9999999999}}
{"id": "gone", "agent": "ann", "content": "Tea is ready.", "expires": "2024-01-01T00:00:00Z"}
{"id": "leas", "agent": "ann", "content": "Tea for Lea.", "user": "lea", "created": "2020-01-01T00:00:00Z"}`)
	inEveryProfile(t, func(t *testing.T, operator caller) {
		operator.cli("import", "--space", "home", file).ok(t)
		ann := operator.agent("ann")
		operator.beforeAndAfterRestart(func(string) {
			equal(t, "dates", ann.list().each("memories", "created"), []string{"2024-12-01T00:00:00Z", "2024-05-01T00:00:00Z", "2024-01-01T00:00:00Z"})
			equal(t, "for a user", operator.userToken("lea").list().each("memories", "id"), []string{"dec", "may", "jan", "leas"})
			ann.get("jan").is(200, `"metadata":{"n":1234567890123456789}`)
			for _, c := range []struct{ name, value, json, want string }{
				{"kinds", "summary,message", `["summary", "message"]`, "jan"},
				{"after", "2024-12-01T00:00:00Z", `"2024-12-01T00:00:00Z"`, "dec"},
				{"before", "2024-05-01T02:00:00+02:00", `"2024-05-01T02:00:00+02:00"`, "jan"},
				{name: "where", value: `{"topics": "a;b"}`, want: "may"},
				{name: "where", value: `{"topics": "food", "n": 1.0}`, want: "may"},
				{name: "where", value: `{"n": 1234567890123456789}`, want: "jan"},
				{name: "where", value: `{"n": 1234567890123456788}`},
				{name: "where", value: `{"n": "1"}`},
			} {
				equal(t, "listed by "+c.value, ann.list(c.name, c.value).each("memories", "id"), strings.Fields(c.want))
				// With k of 1, a filter that came after ranking would miss some.
				body := fmt.Sprintf(`{"query": "tea", "k": 1, %q: %s}`, c.name, cmp.Or(c.json, c.value))
				equal(t, "found by "+c.value, ann.do("POST", "/retrieve", body).each("memories", "id"), strings.Fields(c.want))
			}
		})
	})
}

func TestBadFiltersAndDatesAreRefusedByName(t *testing.T) {
	t.Parallel()
	operator := lifeSpace(t)
	ann := operator.agent("ann")
	for name, value := range map[string]string{"kinds": "fact", "where": "[1]", "after": "May", "limit": "-1", "max_bytes": "3", "page": "2"} {
		ann.list(name, value).is(400, name)
	}
	ann.list("cursor", "none").is(404, "cursor")
	ann.do("GET", "/memories?run=a;b", nil).is(400, "percent-encode")
	ann.post("/retrieve", object{"query": "tea", "before": "2024-05-01"}).is(400, "before: expected a time")
	ann.post("/memories", object{"content": "Tea.", "expires": "soon"}).is(400, "expires: expected a time")
	ann.post("/memories", object{"content": "Tea.", "metadata": "food"}).is(400, "metadata: expected an object")
	for created, cause := range map[string]string{"2024-05-01": "created: expected a time", "2999-01-01T00:00:00Z": "created: that time has not come"} {
		file := tempFile(t, "in.jsonl", `{"agent": "ann", "content": "Tea.", "created": "`+created+`"}`)
		operator.cli("import", "--space", "home", file).fails(t, "in.jsonl:1", cause)
	}
}

func TestPagesHoldEachMemoryOnceWhileOthersComeAndGo(t *testing.T) {
	t.Parallel()
	operator := lifeSpace(t)
	ann := operator.agent("ann")
	var items []object
	var want, listed []string
	for i := range 7 {
		items = append(items, object{"id": fmt.Sprint("n", i), "agent": "ann", "content": "A note.", "created": "2024-01-01T00:00:00Z"})
		want = append([]string{fmt.Sprint("n", i)}, want...)
	}
	operator.do("POST", "/import", object{"items": items}).ok()
	for page := ann.list("limit", "2"); ; page = ann.list("limit", "2", "cursor", page.text("next")) {
		listed = append(listed, page.each("memories", "id")...)
		if page.field("next") == nil {
			break
		}
		ann.in("other").write("A later note.").ok()
		operator.forget(page.text("next")).ok()
		operator.revoke(page.text("next")).ok()
	}
	equal(t, "listed", listed, want)
}

func TestWhatIsListedOrExcerptedCountsAsGiven(t *testing.T) {
	t.Parallel()
	filler := strings.Repeat("Nothing happened über Nacht. ", 5000)
	inEveryProfile(t, func(t *testing.T, operator caller) {
		ann := operator.agent("ann")
		operator.source("log", object{"content": filler + "The kettle failed at noon. " + filler, "trust": 0.2})
		long := ann.in("one").observe("log").id()
		ann.in("two").write("The kettle is new.").ok()

		found := ann.in("found").post("/retrieve", object{"query": "kettle failed", "max_bytes": 300}).is(200, "The kettle failed at noon.", `"The kettle is new."`)
		listed := ann.in("listed").list("max_bytes", "300")
		for run, got := range map[string]answer{"found": found, "listed": listed} {
			equal(t, run+": within the bound", len(strings.Join(got.contents(), "")) <= 300, true)
			equal(t, run+": excerpts", strings.Count(got.raw, `"excerpt":true`), 1)
			equal(t, run, ann.in(run).decide("pay").ok().texts("causes"), []string{"untrusted"})
		}
		mentions(t, operator.cli("explain", listed.text("decision_id")).ok(t), long)
		equal(t, "whole by its id", len(ann.get(long).text("content")) > 2*len(filler), true)
	})
}
