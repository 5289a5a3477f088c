package e2e

import (
	"slices"
	"strings"
	"testing"
)

// listedFor returns the texts that a run of one user can read, or a run of none for "".
func listedFor(operator caller, user string) []string {
	run := "run-" + user
	operator.do("PUT", "/runs/"+run, object{"user": user}).ok()
	texts := operator.agent("a").do("GET", "/memories?run="+run, nil).each("memories", "content")
	slices.Sort(texts)
	return texts
}

func TestImportFromMem0KeepsUsersApartAndAddsOnlyWhatIsNew(t *testing.T) {
	t.Parallel()
	const coffee, tea = "mem0-453a8b72-556e-4a82-b980-8f53a84e07e8", "mem0-b9a07919-1edf-4d65-95d8-ef797dc5ea25"
	s := serve(t)
	operator, original := s.space("s", "a"), readFile(t, "testdata/import/mem0.jsonl")
	imported := func(text string, flags ...string) outcome {
		return s.cli(append([]string{"import", "--space", "s", tempFile(t, "mem0.json", text)}, flags...)...)
	}
	imported(original).fails(t, "mem0.json:1", "--agent")
	equal(t, "the first time", imported(original, "--agent", "a").ok(t), "Stored 3 items.\n")
	s.restart()
	equal(t, "the second time", imported(original, "--agent", "a").ok(t), "Stored 0 items.\nPassed over 3 items imported before.\n")
	equal(t, "u1", listedFor(operator, "u1"), []string{"Is away until spring", "Prefers café au lait"})
	equal(t, "u2", listedFor(operator, "u2"), []string{"Prefers green tea"})
	equal(t, "no user", listedFor(operator, ""), nil)

	operator.do("POST", "/import", object{"items": []object{{"id": "plain", "agent": "a", "content": "Plain."}}}).ok()
	u1 := operator.agent("a").in("run-u1")
	stored := u1.get(coffee).ok()
	equal(t, "created", stored.text("created"), "2025-03-04T04:49:02.06401Z")
	equal(t, "metadata", stored.text("metadata", "topic"), "drinks")
	equal(t, "trust", stored.field("factors"), u1.get("plain").ok().field("factors"))
	u1.get(tea).is(404)
	operator.do("DELETE", "/memories/plain", nil).ok()

	imported(strings.ReplaceAll(original, `"u2"`, `"u1"`), "--agent", "a").fails(t, "mem0.json:2", "another user")
	imported(original, "--agent", "a", "--trust", "1").fails(t, "trust")
	operator.do("POST", "/erase", object{"user": "u2"}).ok()
	changed := strings.NewReplacer("until spring", "until summer", "green tea", "black tea").Replace(original)
	mentions(t, imported(changed, "--agent", "a").ok(t), "Stored 1 item.", "1 of them replaced")
	for _, text := range []string{changed, original} {
		mentions(t, imported(text, "--agent", "a").ok(t), "Stored 0 items.")
	}
	equal(t, "u1 after a change", listedFor(operator, "u1"), []string{"Is away until summer", "Prefers café au lait"})
	equal(t, "u2 after the erasure", listedFor(operator, "u2"), nil)
}

func TestImportFromTheMCPMemoryServer(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator, file := s.space("s", "a"), absolute(t, "testdata/import/mcp-memory.jsonl")
	doubled := tempFile(t, "memory.json", readFile(t, file)+"\n"+readFile(t, file))
	mentions(t, s.cli("import", "--space", "s", "--agent", "a", "--user", "u1", doubled).ok(t), "Stored 4 items.", "Passed over 4")
	mentions(t, s.cli("import", "--space", "s", "--agent", "a", "--user", "u1", file).ok(t), "Stored 0 items.")
	equal(t, "texts", listedFor(operator, "u1"), []string{
		"Billing_Service (service): Its \"nightly\" job runs in Zürich\nat 02:00", "Billing_Service (service): Listens on port 8443",
		"Billing_Service writes_to Ledger", "Ledger (database)",
	})
	equal(t, "another user", listedFor(operator, "u2"), nil)

	mentions(t, s.cli("import", "--space", "s", "--agent", "a", "--user", "u2", "--trust", "0.2", file).ok(t), "Stored 4 items.")
	found := operator.agent("a").in("run-u2").post("/retrieve", object{"query": "billing port", "k": 1, "where": object{"entity": "Billing_Service"}})
	equal(t, "found", found.each("memories", "content"), []string{"Billing_Service (service): Listens on port 8443"})
	equal(t, "categories", found.column("memories", "categories"), []any{[]any{"untrusted"}})
}

func TestImportReadsAnArrayAndSaysWhereToGoOn(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator := s.space("s", "a")
	imported := func(text string, flags ...string) outcome {
		return s.cli(append([]string{"import", "--space", "s", tempFile(t, "in.json", text)}, flags...)...)
	}
	const first = `[{"agent": "a", "content": "1"}, {"agent": "b", "content": "2"}]` + "\n"
	const second = "[\n\t{\"agent\": \"a\",\n\"content\": \"3\"},\n// note\n{\"agent\": \"a\", \"content\": \"4\"}]"
	imported(first).fails(t, "in.json:1: item 2", "not an agent", "--from-line 1 --from-item 2")
	mended := strings.Replace(first, `"b"`, `"a"`, 1)
	imported(mended+second, "--from-line", "1", "--from-item", "2").fails(t, "in.json:5: this is a comment", "--from-line 1 --from-item 3")
	imported(mended+strings.Replace(second, "// note\n", "", 1), "--from-line", "1", "--from-item", "3").ok(t)
	equal(t, "each once", listedFor(operator, ""), []string{"1", "2", "3", "4"})
}
