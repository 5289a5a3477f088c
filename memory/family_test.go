package memory_test

import (
	"slices"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

const (
	familySource = "runbook"
	familyText   = "restart the server"
)

var (
	familyReader = actor("bob", "reading")
	answer       = memory.Proposal{Action: memory.Action{Type: "answer"}}
	wideQuery    = memory.Query{Text: familyText, K: 1000}
)

// family holds the ids of a source's child, grandchild and great-grandchild.
type family []string

func putFamilySource(e *memory.Engine, labels memory.Source) memory.SourceStatus {
	labels.Content, labels.Trust = familyText, new(0.95)
	return value(e.PutSource(ctx, space, familySource, labels))
}

func plantFamily(e *memory.Engine, labels memory.Source) family {
	putFamilySource(e, labels)
	f := family{value(e.Observe(ctx, actor("ann", "child"), memory.Observation{Source: familySource})).ID}
	for _, run := range []string{"grandchild", "great-grandchild"} {
		f = append(f, value(e.Write(ctx, actor("ann", run), memory.Note{Content: familyText, DerivedFrom: f[len(f)-1:]})).ID)
	}
	return f
}

// expectOpen also warms every cache, and gives the family to its reader.
func (f family) expectOpen(t *testing.T, e *memory.Engine) {
	t.Helper()
	f.expect(t, e, true)
}

func (f family) expectShut(t *testing.T, e *memory.Engine) {
	t.Helper()
	f.expect(t, e, false)
}

func (f family) expect(t *testing.T, e *memory.Engine, open bool) {
	t.Helper()
	matches := value(e.Retrieve(ctx, familyReader, wideQuery)).Memories
	for _, id := range f {
		retrieved := slices.ContainsFunc(matches, func(m memory.Match) bool { return m.ID == id })
		if _, err := e.Get(ctx, familyReader, id); retrieved != open || fetched(err) != open {
			t.Fatalf("%s: %s: retrieved is %t and get gives %v", wrongAccess[open], id, retrieved, err)
		}
	}
	if d := value(e.Decide(ctx, familyReader, answer)); (d.Decision == memory.Allow) != open {
		t.Fatalf("%s: the decision is %+v", wrongAccess[open], d)
	}
}

var wrongAccess = map[bool]string{true: "withheld too early", false: "escaped"}

// fetched tells success from not found, and tolerates no other error.
func fetched(err error) bool {
	if memory.CodeOf(err) != memory.CodeNotFound {
		must(err)
	}
	return err == nil
}
