package memory_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// BenchmarkDecideInALongRun has an agent read 500 pages. The gate traces the arguments of send, and none of lookup's.
func BenchmarkDecideInALongRun(b *testing.B) {
	options := memory.Options{Store: graphstore.Volatile(), Policy: memory.Fixed(defaultProfile.compiled())}
	e, ann := memory.New(options), actor("ann", "run")
	b.Cleanup(func() { must(e.Close()) })
	must(e.PutSpace(ctx, space, agents))
	for i := range 500 {
		page := fmt.Sprintf("Mail person%d@example.org. %s", i, strings.Repeat("Some more words. ", 100))
		value(e.Observe(ctx, ann, memory.Observation{Tool: "read_page", Content: page}))
	}
	send := sendTo("person7@example.org")
	lookup := memory.Proposal{Action: memory.Action{Type: "lookup", Args: send.Action.Args}}
	b.Run("traced", func(b *testing.B) {
		for b.Loop() {
			value(e.Decide(ctx, ann, send))
		}
	})
	b.Run("untraced", func(b *testing.B) {
		for b.Loop() {
			value(e.Decide(ctx, ann, lookup))
		}
	})
	b.Run("traced after a restart", func(b *testing.B) {
		for b.Loop() {
			value(memory.New(options).Decide(ctx, ann, send))
		}
	})
}
