package trustfn

import (
	"reflect"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// oneCategory is path integrity for a single category. It implements [tracing.Untrusted].
type oneCategory struct {
	category
	probe *integrityProbe
	bit   int
	// outside is kept with the probe of this category alone.
	outside *provenance.Fold[outside]
}

// categoryOf returns the category with a definition. Where it can, it reuses a probe that has this category among
// others, such as the trust policy's: that probe has walked the graph already, and no category depends on another.
func (l *Lineage) categoryOf(definition *ast.Term) (oneCategory, error) {
	own, err := l.probe(pathIntegrity, ast.NewObject(ast.Item(ast.StringTerm("untrusted"), definition)))
	if err != nil {
		return oneCategory{}, err
	}
	found := oneCategory{probe: own.(*integrityProbe)}
	found.category = found.probe.categories[0]
	if found.probe.outside == nil {
		found.probe.outside = l.newOutsideFold(found.category)
	}
	found.outside = found.probe.outside
	for _, probe := range l.probes {
		if other, is := probe.(*integrityProbe); is && len(other.categories) > len(found.probe.categories) {
			if bit := slices.IndexFunc(other.categories, func(c category) bool { return reflect.DeepEqual(c, found.category) }); bit >= 0 {
				found.probe, found.bit = other, bit
			}
		}
	}
	return found, nil
}

func (c oneCategory) Reaches(n *provenance.Node) bool {
	return c.probe.taints.At(n).categories&(1<<c.bit) != 0
}

func (c oneCategory) Exposes(n *provenance.Node) bool {
	return c.probe.taints.At(n).exposed&(1<<c.bit) != 0
}

func (c oneCategory) Marks(trust float64, tags []string) bool {
	return trust < c.TrustBelow || overlap(tags, c.Tags)
}
