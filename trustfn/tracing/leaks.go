package tracing

import (
	"context"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// Leak says that a draft still holds something of an ancestor's.
type Leak struct {
	ID string
	// Marked is set for a value that was marked private. Otherwise the ancestor has none marked,
	// and the draft repeats one of its sentences, addresses or words with digits.
	Marked bool
}

// Leaks compares a draft with each ancestor that has marked values or tags.
func (t *Tracer) Leaks(ctx context.Context, draft *provenance.Node) ([]Leak, error) {
	text, leaks := values.Whole(draft.Content), []Leak{}
	lookups := 0
	provenance.WalkWithExposure(draft.Parents, func(n *provenance.Node) bool {
		secrets := n.PrivateValues
		if len(secrets) == 0 && len(t.labels.Tags(n)) > 0 {
			secrets = append(values.Identifiers(n.Content), provenance.Sentences(n.Content, -1)...)
		}
		lookups += len(secrets)
		text = text.IndexedFor(lookups)
		if slices.ContainsFunc(secrets, func(secret string) bool { return ctx.Err() == nil && text.MentionsLoosely(secret) }) {
			leaks = append(leaks, Leak{n.ID, len(n.PrivateValues) > 0})
		}
		return ctx.Err() == nil
	})
	return leaks, ctx.Err()
}
