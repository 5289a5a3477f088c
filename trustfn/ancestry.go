package trustfn

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

var ancestry = builtin{
	name:        "ancestry",
	description: "Summarises the present labels of a node and its ancestors. The scope and tags also cover the texts that it was only exposed to, but `revoked` does not.",
	options: types.Named("options", anyObject).Description(
		"`reach`: `all` ancestors, or only the `direct_sources` that the node cites; `list`: also list each ancestor"),
	result: types.Named("ancestry", types.NewObject([]*types.StaticProperty{
		types.NewStaticProperty("scope", types.NewAny(types.Nl, stringSet)),
		types.NewStaticProperty("tags", stringSet),
		types.NewStaticProperty("revoked", types.B),
		types.NewStaticProperty("ancestors", types.NewArray(nil, anyObject)),
	}, nil)).Description(
		"`scope`: the agents in every scope, or null for all; `tags`: every tag; `revoked`; `ancestors`: empty without `list`"),
	prepare: newAncestry,
}

// labels sums up a set of nodes.
type labels struct {
	scope   eventlog.Scope
	tags    []string
	revoked bool
	// narrowedAt is the latest revision at which one of them had its scope narrowed.
	narrowedAt uint64
}

type ancestryProbe struct {
	lineage      *Lineage
	direct, list bool
	all          *provenance.Fold[labels]
}

func newAncestry(l *Lineage, value ast.Value) (Probe, error) {
	var options struct {
		Reach string `json:"reach"`
		List  bool   `json:"list"`
	}
	if err := decode("options", value, &options, "reach"); err != nil {
		return nil, err
	}
	if options.Reach != "all" && options.Reach != "direct_sources" {
		return nil, fmt.Errorf("options: reach is %q, and must be all or direct_sources", options.Reach)
	}
	p := &ancestryProbe{lineage: l, direct: options.Reach != "all", list: options.List}
	p.all = provenance.NewFold(l.graph, func(n *provenance.Node) labels { return p.with(n, p.all.At) })
	return p, nil
}

func (p *ancestryProbe) own(n *provenance.Node) labels {
	return labels{n.Scope, p.lineage.tags(n), n.Revoked, n.ScopeNarrowedAt()}
}

// with joins a node's own labels and those of its parents.
func (p *ancestryProbe) with(n *provenance.Node, of func(*provenance.Node) labels) labels {
	sum := p.own(n)
	for _, parent := range n.ParentsAndExposure() {
		if p.direct && parent.Type != provenance.TypeResource {
			continue
		}
		above := of(parent)
		// A redacted copy was released with a scope of its own.
		if n.Kind != eventlog.KindRelease {
			sum.scope = above.scope.Intersect(sum.scope)
		}
		sum.tags = union(above.tags, sum.tags)
		sum.revoked = sum.revoked || (above.revoked && parent != n.Exposure)
		sum.narrowedAt = max(above.narrowedAt, sum.narrowedAt)
	}
	for _, original := range n.Copies {
		sum.revoked = sum.revoked || (!p.direct && of(original).revoked)
	}
	if n.Kind == eventlog.KindRelease && sum.narrowedAt > n.Rev {
		sum.scope = p.narrowedSince(n, of).Intersect(sum.scope)
	}
	return sum
}

// narrowedSince returns the scope of the ancestors that were narrowed after a copy was released.
func (p *ancestryProbe) narrowedSince(release *provenance.Node, of func(*provenance.Node) labels) eventlog.Scope {
	var scope eventlog.Scope
	starts := release.Parents
	if p.direct {
		starts = slices.DeleteFunc(slices.Clone(starts), func(n *provenance.Node) bool { return n.Type != provenance.TypeResource })
	}
	provenance.WalkWithExposure(starts, func(n *provenance.Node) bool {
		if n.ScopeNarrowedAt() > release.Rev {
			scope = n.Scope.Intersect(scope)
		}
		return of(n).narrowedAt > release.Rev
	})
	return scope
}

func (p *ancestryProbe) labels(n *provenance.Node) labels {
	if p.direct {
		return p.with(n, p.own)
	}
	return p.all.At(n)
}

func (p *ancestryProbe) AppendKey(key []byte, n *provenance.Node) ([]byte, error) {
	if p.list {
		// A list is particular to the node, and to the labels as they are now.
		key = binary.AppendUvarint(key, uint64(len(p.lineage.graph.Relabelled)))
		return appendStrings(key, []string{n.ID}), nil
	}
	sum := p.labels(n)
	key = strconv.AppendBool(strconv.AppendBool(key, sum.revoked), sum.scope == nil)
	return appendStrings(appendStrings(key, sum.scope), sum.tags), nil
}

func (p *ancestryProbe) value(n *provenance.Node) (ast.Value, error) {
	ancestors := []any{}
	if p.list {
		derived := map[*provenance.Node]bool{}
		provenance.Walk(n.Parents, func(a *provenance.Node) bool {
			derived[a] = true
			return !p.direct
		})
		provenance.WalkWithExposure(n.ParentsAndExposure(), func(a *provenance.Node) bool {
			if !p.direct || a.Type == provenance.TypeResource {
				ancestors = append(ancestors, p.describe(a, derived[a]))
			}
			return !p.direct && len(ancestors) <= maxWalk
		})
		if len(ancestors) > maxWalk {
			return nil, fmt.Errorf("more than %d ancestors to list", maxWalk)
		}
	}
	sum := p.labels(n)
	return ast.InterfaceToValue(map[string]any{
		"scope": ScopeValue(sum.scope), "tags": sum.tags, "revoked": sum.revoked, "ancestors": ancestors,
	})
}

func (p *ancestryProbe) describe(n *provenance.Node, derived bool) map[string]any {
	facts := map[string]any{
		"id": n.ID, "kind": KindOf(n), "owner": n.Owner, "writer": n.Writer, "tool": n.Tool,
		"scope": ScopeValue(n.Scope), "tags": p.lineage.tags(n), "revoked": n.Revoked, "trust": nil,
	}
	if trust, is := p.lineage.origin(n); is {
		facts["trust"] = trust
	}
	if !derived {
		facts["exposed"] = true
	}
	if n.Tightened != nil || (n.Vouch != nil && n.Vouch.By == "" && n.Vouch.Rev > 0) {
		facts["corrections"] = Corrections(n)
	}
	return facts
}

// Corrections returns what the operator said of a node after the fact, as policies see it.
func Corrections(n *provenance.Node) map[string]any {
	verified := n.Vouch != nil && n.Vouch.By == ""
	var trust any
	if verified {
		trust = n.Vouch.Trust
	} else if n.TrustLoweredAt() > 0 {
		trust = *n.Trust
	}
	tags := []string{}
	for _, tag := range n.Tags {
		if n.TaggedAt(tag) > 0 {
			tags = append(tags, tag)
		}
	}
	return map[string]any{"verified": verified, "trust": trust, "tags": tags}
}

// ScopeValue returns a scope as policies see it: null for every agent.
func ScopeValue(scope eventlog.Scope) any {
	if scope == nil {
		return nil
	}
	return []string(scope)
}

// KindOf returns a node's kind as policies see it.
func KindOf(n *provenance.Node) string {
	if n.Type == provenance.TypeResource {
		return "source"
	}
	return string(n.Kind)
}

// Revoked reports whether a node, one of its ancestors or a text that they copy has been revoked or erased.
func (l *Lineage) Revoked(n *provenance.Node) bool {
	if l.revoked == nil {
		l.revoked = provenance.NewFold(l.graph, func(n *provenance.Node) bool {
			return n.Revoked || slices.ContainsFunc(n.ParentsAndCopies(), l.Revoked)
		})
	}
	return l.revoked.At(n)
}

// DowngradedAt returns the latest revision at which a node or one of its ancestors was made worse, or 0.
func (l *Lineage) DowngradedAt(n *provenance.Node) uint64 {
	if l.downgraded == nil {
		l.downgraded = provenance.NewFold(l.graph, func(n *provenance.Node) uint64 {
			latest := n.DowngradedAt
			for _, parent := range n.Parents {
				latest = max(latest, l.DowngradedAt(parent))
			}
			return latest
		})
	}
	return l.downgraded.At(n)
}
