package trustfn

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

var pathIntegrity = builtin{
	name:        "path_integrity",
	description: "Factor I: the product of the factors of the categories that a node or an ancestor is in.",
	options: types.Named("categories", anyObject).Description(
		"by name: `factor`; what marks it (`tags`, `trust_below`, `revocation`); `lifted_by` (`verification`, `release`); and when it follows `exposure` (`always`, `unaccounted`)"),
	result: types.Named("integrity", types.NewObject([]*types.StaticProperty{
		types.NewStaticProperty("factor", types.N),
		types.NewStaticProperty("categories", stringSet),
	}, types.NewDynamicProperty(types.S, stringSet))).Description(
		"`factor`, and the names of the `categories` found; if there are any, those that it was only `exposed` to"),
	prepare: newPathIntegrity,
}

// MaxOffenders bounds the ancestors that are named as the cause of a category. They are for
// explanations, and no verdict may rest on them.
const MaxOffenders = 64

type category struct {
	Factor     float64  `json:"factor"`
	Tags       []string `json:"tags"`
	TrustBelow float64  `json:"trust_below"`
	Revocation bool     `json:"revocation"`
	LiftedBy   []string `json:"lifted_by"`
	Exposure   string   `json:"exposure"`
}

// followsExposure reports whether a memory takes the category from text that its writer was only given.
func (c category) followsExposure(n *provenance.Node) bool {
	if c.Exposure == "unaccounted" {
		return n.Unaccounted
	}
	return c.Exposure == "always" || !c.Revocation
}

// categorySet has one bit for each category, in the order of their names.
type categorySet uint8

const maxCategories = 8

// taint is the categories that reach a node. A cause is a node's index and one category's bit.
type taint struct {
	categories categorySet
	// exposed holds the categories of what a writer was given on the way here, and that did not follow.
	exposed categorySet
	causes  []int
	// tightened holds, for each category, the latest revision at which the operator put an
	// ancestor in it after the fact. It is nil if that never happened.
	tightened *[maxCategories]uint64
}

func (t taint) tightenedAt(bit int) uint64 {
	if t.tightened == nil {
		return 0
	}
	return t.tightened[bit]
}

// dated returns the taint with another date for a category. Taints share their dates, so it copies them.
func (t taint) dated(bit int, rev uint64) taint {
	if t.tightenedAt(bit) == rev {
		return t
	}
	var dates [maxCategories]uint64
	if t.tightened != nil {
		dates = *t.tightened
	}
	dates[bit] = rev
	t.tightened = &dates
	return t
}

func (t taint) join(other taint) taint {
	t.categories |= other.categories
	t.exposed |= other.exposed
	t.causes = union(t.causes, other.causes)
	if t.tightened == nil {
		t.tightened = other.tightened
	}
	if other.tightened != nil {
		for bit, rev := range other.tightened {
			t = t.dated(bit, max(rev, t.tightenedAt(bit)))
		}
	}
	return t
}

type integrityProbe struct {
	// outside is set on a probe of one category, once that is used to trace.
	outside    *provenance.Fold[outside]
	lineage    *Lineage
	names      []string
	categories []category
	// revocations holds the categories that revocation marks.
	revocations categorySet
	taints      *provenance.Fold[taint]
	// owners holds a fold for each category whose owners were asked for.
	owners [maxCategories]*provenance.Fold[[]ownership]
}

func newPathIntegrity(l *Lineage, value ast.Value) (Probe, error) {
	var options map[string]category
	if err := decode("categories", value, &options); err != nil {
		return nil, err
	}
	if len(options) > maxCategories {
		return nil, fmt.Errorf("categories: there are %d, and the limit is %d", len(options), maxCategories)
	}
	p := &integrityProbe{lineage: l, names: slices.Sorted(maps.Keys(options))}
	for bit, name := range p.names {
		c := options[name]
		if c.Revocation {
			p.revocations |= 1 << bit
		}
		c.Tags = NormalTags(c.Tags)
		p.categories = append(p.categories, c)
	}
	p.taints = provenance.NewFold(l.graph, p.step)
	return p, nil
}

func (p *integrityProbe) step(n *provenance.Node) taint {
	var sum taint
	for _, parent := range n.Parents {
		above := p.taints.At(parent)
		// In time most notes have been exposed to something that is revoked, so that counts within a run only.
		if parent.Type == provenance.TypeMemory && parent.Run != n.Run {
			above.exposed &^= p.revocations
		}
		sum = sum.join(above)
	}
	for _, original := range n.Copies {
		sum = sum.join(p.throughCopy(original))
	}
	if n.Exposure != nil {
		sum = sum.join(p.throughExposure(n))
	}
	for bit, c := range p.categories {
		liftedAt, lifted := c.liftedAt(n)
		if lifted {
			sum.exposed &^= 1 << bit
		}
		if lifted && sum.categories&(1<<bit) != 0 {
			sum = p.lift(sum, bit, liftedAt)
		}
		if p.marks(c, n, lifted) {
			sum.categories |= 1 << bit
			sum = sum.dated(bit, max(sum.tightenedAt(bit), c.tightenedAt(n)))
			if n.Index >= 0 {
				sum.causes = union(sum.causes, []int{n.Index*maxCategories + bit})
			}
		}
	}
	sum.causes = trimCauses(sum.causes)
	return sum
}

func (p *integrityProbe) throughExposure(n *provenance.Node) taint {
	t := p.taints.At(n.Exposure)
	t.exposed = 0
	for bit, c := range p.categories {
		if t.categories&(1<<bit) != 0 && !c.followsExposure(n) {
			t = p.lift(t, bit, math.MaxUint64)
			t.exposed |= 1 << bit
		}
	}
	return t
}

// throughCopy passes on revocation alone: to repeat a text is no sign of having believed it.
func (p *integrityProbe) throughCopy(original *provenance.Node) taint {
	t := p.taints.At(original)
	t.exposed = 0
	for bit, c := range p.categories {
		if t.categories&(1<<bit) != 0 && !c.Revocation {
			t = p.lift(t, bit, math.MaxUint64)
		}
	}
	return t
}

// lift takes a category off, but for what the operator put in it after revision rev.
func (p *integrityProbe) lift(t taint, bit int, rev uint64) taint {
	t.causes = slices.DeleteFunc(slices.Clone(t.causes), func(o int) bool {
		offender := p.lineage.graph.Nodes[o/maxCategories]
		return o%maxCategories == bit && p.categories[bit].tightenedAt(offender) <= rev
	})
	if t.tightenedAt(bit) > rev {
		return t
	}
	t.categories &^= 1 << bit
	return t.dated(bit, 0)
}

// trimCauses keeps the oldest causes of each category, and one more to show that some were cut.
func trimCauses(causes []int) []int {
	if len(causes) <= MaxOffenders+1 {
		return causes
	}
	var counts [maxCategories]int
	trimmed := slices.DeleteFunc(slices.Clone(causes), func(o int) bool {
		counts[o%maxCategories]++
		return counts[o%maxCategories] > MaxOffenders+1
	})
	if len(trimmed) == len(causes) {
		return causes
	}
	return trimmed
}

// liftedAt returns the revision at which the category was last lifted at a node, if it was.
func (c category) liftedAt(n *provenance.Node) (rev uint64, lifted bool) {
	switch {
	case n.Vouch != nil && slices.Contains(c.LiftedBy, "verification"):
		return n.Vouch.Rev, true
	case n.Kind == eventlog.KindRelease && slices.Contains(c.LiftedBy, "release"):
		return n.Rev, true
	}
	return 0, false
}

// tightenedAt returns the latest revision at which the operator put a node in the category after the fact, or 0.
func (c category) tightenedAt(n *provenance.Node) uint64 {
	var latest uint64
	if trust, rev := correctedTrust(n); trust < c.TrustBelow {
		latest = rev
	}
	for _, tag := range c.Tags {
		latest = max(latest, n.TaggedAt(tag))
	}
	return latest
}

// marks reports whether a node's own labels put it in a category.
func (p *integrityProbe) marks(c category, n *provenance.Node, lifted bool) bool {
	if (c.Revocation && n.Revoked) || (n.Vouch != nil && n.Vouch.Trust < c.TrustBelow) {
		return true
	}
	trust, isOrigin := p.lineage.origin(n)
	return !lifted && ((isOrigin && trust < c.TrustBelow) || overlap(p.lineage.tags(n), c.Tags))
}

func (p *integrityProbe) AppendKey(key []byte, n *provenance.Node) ([]byte, error) {
	t := p.taints.At(n)
	return append(key, byte(t.categories), byte(t.exposed)), nil
}

func (p *integrityProbe) value(n *provenance.Node) (ast.Value, error) {
	t := p.taints.At(n)
	factor, names := 1.0, []string{}
	var exposed []string
	for bit, c := range p.categories {
		if t.categories&(1<<bit) != 0 {
			factor, names = factor*c.Factor, append(names, p.names[bit])
		} else if t.exposed&(1<<bit) != 0 {
			exposed = append(exposed, p.names[bit])
		}
	}
	result := map[string]any{"factor": tidy(factor), "categories": names}
	if exposed != nil {
		result["exposed"] = exposed
	}
	return ast.InterfaceToValue(result)
}

// Cause names a node that puts its descendant in a category.
type Cause struct {
	Node     *provenance.Node
	Category string
}

// Causes calls found with what puts n in a category, if the probe is one of path integrity.
func Causes(probe Probe, n *provenance.Node, found func(Cause)) {
	if p, is := probe.(*integrityProbe); is {
		for _, o := range p.taints.At(n).causes {
			found(Cause{p.lineage.graph.Nodes[o/maxCategories], p.names[o%maxCategories]})
		}
	}
}

// Labels returns a node's own trust, if it has one, and tags, as the built-ins see them.
func (l *Lineage) Labels(n *provenance.Node) (*float64, []string) {
	if n.Vouch != nil {
		return &n.Vouch.Trust, l.tags(n)
	}
	if trust, is := l.origin(n); is {
		return &trust, l.tags(n)
	}
	return nil, l.tags(n)
}
