package memory_test

import (
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func TestAnOutputIsStoredWithItsOwnCallOnly(t *testing.T) {
	store := graphstore.Volatile()
	e, ann := openEngine(t, store, everydayProfile), actor("ann", "r")
	call := value(e.Decide(ctx, ann, memory.Proposal{Action: memory.Action{Type: "lookup"}})).ID
	output := memory.Observation{Tool: "lookup", Content: "Found.", Call: call}

	for name, c := range map[string]struct {
		by    memory.Actor
		o     memory.Observation
		error string
	}{
		"another agent": {actor("bob", "r"), output, "call: this agent and run have no decision"},
		"another run":   {actor("ann", "other"), output, "call: this agent and run have no decision"},
		"no decision":   {ann, memory.Observation{Tool: "lookup", Call: "none"}, "call: this agent and run have no decision"},
		"another tool":  {ann, memory.Observation{Tool: "edit", Call: call}, `call of "lookup"`},
		"a source":      {ann, memory.Observation{Source: "page", Call: call}, "go with tool"},
	} {
		if _, err := e.Observe(ctx, c.by, c.o); err == nil || !strings.Contains(err.Error(), c.error) {
			t.Errorf("%s: got %v", name, err)
		}
	}

	named := value(e.Observe(ctx, ann, output)).ID
	unnamed := value(e.Observe(ctx, ann, memory.Observation{Tool: "lookup", Content: "Found."})).ID
	reopened := openEngine(t, store, everydayProfile)
	for id, want := range map[string]string{named: call, unnamed: ""} {
		if got := value(reopened.Neighbourhood(ctx, space, id, 0)).Node.Call; got != want {
			t.Errorf("the output's call is %q, want %q", got, want)
		}
	}
}
