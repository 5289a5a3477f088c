// Package tracing finds an action's values in the texts that the action rests on. It reports facts, and
// knows nothing of Rego or of how trust is worked out: its caller supplies [Labels] and an [Untrusted] category.
//
// A [Tracer] answers for one graph. [Tracer.Search] serves the gate, [Tracer.Mentioned] attribution, and
// [Tracer.Leaks] the release of a redacted copy.
//
// A text must be prepared before it is searched, which is slow. A [Corpus] keeps one graph's prepared texts, in a
// [Cache] that all graphs share. A search prepares whatever it lacks in place, so no answer depends on the cache.
// A caller for whom others wait does that work beforehand: with [Prepare] for a new text, and with [Missing] for stored ones.
package tracing

import (
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// Layout says who writes which part of a tool's output.
type Layout = values.Layout

// Labels describes nodes as the policy's tool catalogue sees them.
type Labels interface {
	// Layout returns the layout of a tool's outputs.
	Layout(tool string) Layout
	// Kind and Tags return a node's own, as policies see them.
	Kind(n *provenance.Node) string
	Tags(n *provenance.Node) []string
	// IsOrigin reports whether a node has a trust of its own, as a source or a tool's output does.
	IsOrigin(n *provenance.Node) bool
	// OwnTrust returns the trust of a node's own words. For a tool's output, those are the fields that no third party wrote.
	OwnTrust(n *provenance.Node) float64
	Whose(n *provenance.Node) Whose
}

// Untrusted is the policy's category of untrusted text.
type Untrusted interface {
	// Reaches reports whether a node is in the category, by its own labels or an ancestor's.
	Reaches(n *provenance.Node) bool
	// Exposes reports whether a node was only exposed to text of the category.
	Exposes(n *provenance.Node) bool
	// IsOutside reports whether a node's words are others', or were made from others'.
	IsOutside(n *provenance.Node) bool
	// Marks reports whether such labels would put a text in the category.
	Marks(trust float64, tags []string) bool
}

// Tracer searches the texts of one graph. Like the graph, it is not safe for concurrent use.
type Tracer struct {
	graph  *provenance.Graph
	labels Labels
	corpus *Corpus
	memo   memo
}

// New returns a tracer that keeps its prepared texts in corpus, which may outlive it.
func New(g *provenance.Graph, labels Labels, corpus *Corpus) *Tracer {
	return &Tracer{graph: g, labels: labels, corpus: corpus}
}

// refresh drops what a relabelling or an erasure has outdated.
func (t *Tracer) refresh() {
	t.memo.refresh(t.graph)
	t.corpus.Sync(t.graph)
}
