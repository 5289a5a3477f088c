package trustfn

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/util"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/internal/values"
)

// Bounds on what tracing remembers for one graph. All is forgotten when one is passed.
const (
	maxTracedBytes = 16 << 20
	maxTracedNodes = 1 << 20
)

// traceCache holds the work that one action can hand to the next, until a label changes.
type traceCache struct {
	relabelled   int
	bytes, nodes int
	walks        map[*graphstore.Session]*entryWalk
	documents    map[*graphstore.Node]*document
	actions      map[*graphstore.Action]*values.Text
}

// entryWalk finds the nodes through which text entered, among some nodes and their ancestors.
type entryWalk struct {
	given   int
	seen    map[*graphstore.Node]bool
	entries []*graphstore.Node
}

func (l *Lineage) isEntry(n *graphstore.Node) bool {
	_, isOrigin := l.origin(n)
	return isOrigin || n.Vouch != nil || n.Kind == graphstore.KindRelease || (n.Kind == graphstore.KindNote && len(n.Parents) == 0) ||
		(n.Kind == graphstore.KindObservation && n.Content != "" && len(n.Parents) > 0 && n.Content != n.Parents[0].Content)
}

// add stops at a verified node, which stands for all above it, and at a released copy, above which
// lies text whose values must not be found by guessing.
func (w *entryWalk) add(l *Lineage, starts []*graphstore.Node, known *entryWalk) {
	for pending := slices.Clone(starts); len(pending) > 0; {
		n := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; w.seen[n] || known.seen[n] {
			continue
		}
		if w.seen[n] = true; l.isEntry(n) {
			w.entries = append(w.entries, n)
		}
		if n.Vouch == nil && n.Kind != graphstore.KindRelease {
			pending = append(pending, n.Parents...)
		}
	}
}

// entries returns where the text that an action rests on entered, oldest first.
func (t tracer) entries() []*graphstore.Node {
	cache := &t.traces
	if cache.walks == nil || cache.relabelled != len(t.graph.Relabelled) || cache.bytes > maxTracedBytes || cache.nodes > maxTracedNodes {
		*cache = traceCache{
			relabelled: len(t.graph.Relabelled), walks: map[*graphstore.Session]*entryWalk{},
			documents: map[*graphstore.Node]*document{}, actions: map[*graphstore.Action]*values.Text{},
		}
	}
	walk := cache.walks[t.Session]
	if walk == nil {
		walk = &entryWalk{seen: map[*graphstore.Node]bool{}}
		cache.walks[t.Session] = walk
	}
	before := len(walk.seen)
	walk.add(t.Lineage, t.Session.Given[walk.given:], walk)
	walk.given, cache.nodes = len(t.Session.Given), cache.nodes+1+len(walk.seen)-before

	cited := entryWalk{seen: map[*graphstore.Node]bool{}}
	cited.add(t.Lineage, t.Cites, walk)
	oldestFirst := func(a, b *graphstore.Node) int { return a.Index - b.Index }
	if slices.SortFunc(walk.entries, oldestFirst); len(cited.entries) == 0 {
		return walk.entries
	}
	return slices.SortedFunc(slices.Values(slices.Concat(walk.entries, cited.entries)), oldestFirst)
}

// document is a node's text in the forms that have been needed so far.
type document struct {
	content                        string
	asWhole, asProse, own, foreign *values.Text
}

func (t tracer) document(n *graphstore.Node) *document {
	d := t.traces.documents[n]
	if d == nil {
		d = &document{content: n.Content}
		t.traces.documents[n], t.traces.bytes = d, t.traces.bytes+len(n.Content)+200
	}
	return d
}

func (d *document) whole() *values.Text {
	if d.asWhole == nil {
		d.asWhole = values.Whole(d.content)
	}
	return d.asWhole
}

func (d *document) prose() *values.Text {
	if d.asProse == nil {
		d.asProse = values.Prose(d.content)
	}
	return d.asProse
}

// split is always called with the same fields, since a lineage has one catalogue.
func (d *document) split(thirdParty []string) (own, foreign *values.Text) {
	if d.own == nil && d.foreign == nil {
		d.own, d.foreign = values.Output(d.content, thirdParty)
	}
	return d.own, d.foreign
}

func (t tracer) arguments(action *graphstore.Action) *values.Text {
	text := t.traces.actions[action]
	if text == nil {
		var decoded any
		if util.UnmarshalJSON(action.Args, &decoded) != nil {
			decoded = string(action.Args)
		}
		text = values.Arguments(decoded)
		t.traces.actions[action], t.traces.bytes = text, t.traces.bytes+len(action.Args)+200
	}
	return text
}
