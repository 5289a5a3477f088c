package trustfn

import (
	"cmp"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// MaxOwners bounds a list of owners. A list that lacks someone always holds more than this many others,
// so it still answers "is there anyone but this user?" rightly.
const MaxOwners = 64

// ownership says that someone's text put a node in a category.
type ownership struct {
	owner string
	// tightenedAt is the latest revision at which the operator put such a text in it after the fact.
	tightenedAt uint64
}

// Owners calls found with the owner, or else the user, of each text that puts n in a category,
// if the probe is one of path integrity. A text with neither gives "".
func Owners(probe Probe, n *provenance.Node, category string, found func(owner string)) {
	p, is := probe.(*integrityProbe)
	if !is || !slices.Contains(p.names, category) {
		return
	}
	bit := slices.Index(p.names, category)
	if p.owners[bit] == nil {
		p.owners[bit] = provenance.NewFold(p.lineage.graph, func(n *provenance.Node) []ownership { return p.ownersStep(bit, n) })
	}
	for _, o := range p.owners[bit].At(n) {
		found(o.owner)
	}
}

// ownersStep follows a category along the same edges as step.
func (p *integrityProbe) ownersStep(bit int, n *provenance.Node) []ownership {
	if p.taints.At(n).categories&(1<<bit) == 0 {
		return nil
	}
	c := p.categories[bit]
	var sum []ownership
	for _, above := range n.ParentsAndExposure() {
		if above != n.Exposure || c.followsExposure(n) {
			sum = joinOwners(sum, p.owners[bit].At(above))
		}
	}
	liftedAt, lifted := c.liftedAt(n)
	if lifted {
		sum = slices.DeleteFunc(slices.Clone(sum), func(o ownership) bool { return o.tightenedAt <= liftedAt })
	}
	if p.marks(c, n, lifted) {
		sum = joinOwners(sum, []ownership{{cmp.Or(n.Owner, n.User), c.tightenedAt(n)}})
	}
	return sum
}

// joinOwners keeps those that were tightened last, since they are the last that a release lifts.
func joinOwners(a, b []ownership) []ownership {
	if len(b) == 0 || slices.Equal(a, b) {
		return a
	} else if len(a) == 0 {
		return b
	}
	all := slices.Concat(a, b)
	slices.SortFunc(all, func(x, y ownership) int {
		return cmp.Or(cmp.Compare(x.owner, y.owner), cmp.Compare(y.tightenedAt, x.tightenedAt))
	})
	all = slices.CompactFunc(all, func(x, y ownership) bool { return x.owner == y.owner })
	slices.SortStableFunc(all, func(x, y ownership) int { return cmp.Compare(y.tightenedAt, x.tightenedAt) })
	return slices.Clone(all[:min(len(all), MaxOwners+1)])
}
