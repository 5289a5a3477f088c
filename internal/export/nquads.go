package export

import (
	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

const xsdNamespace = "http://www.w3.org/2001/XMLSchema#"

func writeNQuads(s *stream, x *memory.Export) {
	end := " " + graphstore.SpaceIRI(x.Space).String() + " .\n"
	asStored := func(part graphstore.Subgraph) {
		for _, q := range part.Quads(x.Space) {
			s.text(q.Subject.String(), " ", q.Predicate.String(), " ", q.Object.String(), end)
		}
	}
	for n := range x.Nodes() {
		asStored(graphstore.Subgraph{Nodes: []graphstore.Ref{n.Ref}})
		subject := n.Ref.IRI(x.Space).String()
		for _, p := range nodeProperties(n) {
			s.text(subject, " <", graphstore.Namespace, p.name, "> ", quoteNQuads(p.value))
			if p.datatype != "" {
				s.text("^^<", xsdNamespace, p.datatype, ">")
			}
			s.text(end)
		}
	}
	for e := range x.Edges() {
		asStored(graphstore.Subgraph{Edges: []graphstore.Edge{{From: e.FromRef, Type: e.Type, To: e.ToRef}}})
	}
}
