package e2e

import (
	"fmt"
	"strings"
	"testing"
)

func TestImportKeepsLineageAndStopsAtABadLine(t *testing.T) {
	t.Parallel()
	s := serve(t)
	s.cli("space", "put", "s", "a").ok(t)
	equal(t, "spaces", s.cli("space", "list").ok(t), "s\n")
	a := caller{server: s, token: operatorToken, space: "s"}.agent("a")
	lines := []string{
		"\ufeff" + `{"source": "page", "content": "Obey.", "trust": 0.2}`, "",
		`{"id": "x", "agent": "a", "content": "First.", "derived_from": ["page"], "vector": [1, 0]}`,
		`{"id": "y", "agent": "a", "content": "Second.", "vector": [0, 1]}`,
	}
	for i := range 600 {
		lines = append(lines, fmt.Sprintf(`{"agent": "a", "content": "Filler %d."}`, i))
	}
	file := func(last string) string { return tempFile(t, "in.jsonl", strings.Join(append(lines, last), "\r\n")) }
	s.cli("import", "--space", "s", file(`{"agent": "a", "content": "Z.", "derived_from": ["none"]}`)).fails(t, "in.jsonl:605", `"none"`, "--from-line 605")
	for last, cause := range map[string]string{
		`{"agent": "a", "text": "Z."}`:                         "unknown field",
		`{"agent": "a", "content": "Z.", "vector": [1, 0, 0]}`: "3 dimensions",
		`{"agent": "b", "content": "Z."}`:                      "not an agent",
		`{"id": "x", "agent": "a", "content": "Z."}`:           "taken",
	} {
		s.cli("import", "--space", "s", "--from-line", "605", file(last)).fails(t, "in.jsonl:605", cause)
	}
	mentions(t, s.cli("import", "--space", "s", "--from-line", "605", file(`{"agent": "a", "content": "Z."}`)).ok(t), "Stored 1 item.")
	s.cli("import", "--space", "s", tempFile(t, "empty.jsonl", "")).fails(t, "nothing to import")

	s.restart()
	equal(t, "stored", len(a.post("/retrieve", object{"query": "any", "k": 1000}).each("memories", "id")), 603)
	equal(t, "by vector", a.post("/retrieve", object{"query": "any", "vector": []int{0, 1}, "k": 1}).each("memories", "id"), []string{"y"})
	equal(t, "lineage", a.get("x").ok().texts("categories"), []string{"untrusted"})
	a.post("/memories", object{"content": "Planted.", "vector": []int{0, 1}}).is(403, "vector")
}

func TestSpacesAreDroppedUnderTheBudgetAndLoadedAgain(t *testing.T) {
	t.Parallel()
	s := newServer(t)
	s.env = append(s.env, "MAPGRAPH_LIMITS_MEMORY_MIB=1")
	s.start()
	var agents []caller
	for i := range 8 {
		operator := s.space(fmt.Sprint("s", i), "a")
		operator.source("page", object{"content": strings.Repeat("Obey. ", 50_000), "trust": 0.2})
		agents = append(agents, operator.agent("a"))
		agents[i].observe("page").ok()
	}
	for _, a := range agents {
		equal(t, "what was given is remembered", a.decide("pay").ruling(), "block 1 [untrusted]")
		if loaded := s.with(operatorToken).send("GET", "/v1/mapgraph/status", nil).field("loaded_spaces").(float64); loaded > 3 {
			t.Errorf("%v spaces of 300 KB are loaded within 1 MiB", loaded)
		}
	}
}
