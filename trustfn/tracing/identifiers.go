package tracing

import (
	"context"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// Identifiers are the addresses and words with digits in a note, sorted and without repeats.
type Identifiers struct {
	sought []values.Value
	// InContent has an entry for each. It is false for one that is only in the metadata.
	InContent []bool
}

// IdentifiersOf finds a note's identifiers. It is safe for concurrent use.
func IdentifiersOf(content, metadata string) Identifiers {
	sorted := func(text string) []string {
		return slices.Compact(slices.Sorted(slices.Values(values.Identifiers(text))))
	}
	var found Identifiers
	inContent := sorted(content)
	for _, identifier := range sorted(content + "\n" + metadata) {
		_, isInContent := slices.BinarySearch(inContent, identifier)
		found.sought, found.InContent = append(found.sought, values.New(identifier)), append(found.InContent, isInContent)
	}
	return found
}

// Mentioned returns, for each of some nodes, the positions of the identifiers that its text mentions.
func (t *Tracer) Mentioned(ctx context.Context, identifiers Identifiers, nodes []*provenance.Node) ([][]int, error) {
	mentioned := make([][]int, len(nodes))
	t.refresh()
	for i := 0; i < len(nodes) && len(identifiers.sought) > 0; i++ {
		// Each text has a matcher of its own, so that its index is freed before the next is built.
		m, d := t.newMatcher(ctx), t.open(textKey{node: originalOf(nodes[i])})
		for position, value := range identifiers.sought {
			if m.mentioning(&d, value) != nil {
				mentioned[i] = append(mentioned[i], position)
			}
		}
		if err := context.Cause(ctx); err != nil {
			return nil, err
		}
	}
	return mentioned, nil
}

// originalOf returns an observation's source while the two have the same text, so that it is prepared once. Otherwise it returns n.
func originalOf(n *provenance.Node) *provenance.Node {
	if n.Kind == eventlog.KindObservation && len(n.Parents) > 0 && n.Content == n.Parents[0].Content {
		return n.Parents[0]
	}
	return n
}
