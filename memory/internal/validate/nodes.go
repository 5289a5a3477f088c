package validate

import (
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
)

// Existing returns a source or memory that the operator names.
func Existing(g *provenance.Graph, field, id string) (*provenance.Node, error) {
	if n := g.Node(id); n != nil {
		return n, nil
	}
	return nil, apierror.Errorf(apierror.CodeNotFound, "%s: %q does not exist in this space", field, id)
}
