package tracing

import (
	"cmp"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// Quotable is a copy of a text that can be quoted while its graph changes.
type Quotable struct {
	// Tool is set for a tool's output.
	Tool            string
	content, writer string
	layout          values.Layout
}

// NewQuotable copies a node's text. The layout counts only for a tool's output.
func NewQuotable(n *provenance.Node, layout Layout) Quotable {
	switch n.Kind {
	case eventlog.KindToolOutput:
		return Quotable{Tool: n.Tool, content: n.Content, writer: n.Tool, layout: layout}
	case eventlog.KindObservation:
		return Quotable{content: n.Content, writer: n.Parents[0].Owner}
	default:
		return Quotable{content: n.Content, writer: cmp.Or(n.Writer, n.Owner)}
	}
}

// Quote returns the words around a value, in about so many bytes, and who wrote those very words.
func (q Quotable) Quote(value string, size int) (passage, writtenBy string) {
	var field, author string
	if q.Tool != "" {
		field, author = values.ForeignField(q.content, q.layout, values.New(value))
	}
	return values.Passage(cmp.Or(field, q.content), value, size), cmp.Or(author, q.writer)
}
