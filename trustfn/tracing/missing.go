package tracing

import (
	"slices"
	"sync"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

const (
	// inPlaceBytes is how much text a search prepares by itself, as leaving the space's queue for it would cost more.
	inPlaceBytes = 8 << 10
	// textOverhead is the cost of preparing an empty text, in bytes of text.
	textOverhead = 100
	// batchBytes bounds what a request holds at a time, and so what it loses if it is cancelled.
	batchBytes = 1 << 20
)

// Missing lists stored texts that a search is going to need, and that are not prepared. It holds its own
// reference to each text, so they can be prepared while the graph changes.
type Missing struct {
	graph     *provenance.Graph
	documents []document
	cost      int
}

// MissingForAction returns what tracing an action's arguments would have to prepare, or nil if that is little.
// Only the policy knows which values it traces, so this takes every value of every argument for one.
func (t *Tracer) MissingForAction(session *provenance.Session, cites []*provenance.Node, args map[string]any) *Missing {
	if len(args) == 0 {
		return nil
	}
	t.refresh()
	sought := sync.OnceValue(func() []values.Value {
		all := slices.Concat(values.Leaves(args), values.Links(args))
		return all[:min(len(all), maxValues)]
	})
	m := &Missing{graph: t.graph}
	given, cited := t.walk(session, cites)
	for _, key := range t.uncachedIn(session, given) {
		m.consider(t.open(key), sought)
	}
	for _, text := range cited {
		m.consider(t.open(textKey{node: text.node}), sought)
	}
	return m.ifLarge()
}

// uncachedTexts tracks which of a session's texts the cache lacks, so that an action need not look at all of a long run.
type uncachedTexts struct {
	keys []textKey
	// texts and actions count those of the session that have been looked at, and evictions is the cache's count at the time.
	texts, actions int
	evictions      uint64
	hasToolOutput  bool
}

// uncachedIn returns those of a session's texts and earlier arguments that the cache lacks.
func (t *Tracer) uncachedIn(session *provenance.Session, given []evidenceText) []textKey {
	u := &t.memo.walkOf(session).uncached
	if evictions := t.corpus.cache.evictions.Load(); u.evictions != evictions {
		*u = uncachedTexts{evictions: evictions}
	}
	for ; u.texts < len(given); u.texts++ {
		n := given[u.texts].node
		u.keys = append(u.keys, textKey{node: n})
		u.hasToolOutput = u.hasToolOutput || n.Kind == eventlog.KindToolOutput
	}
	// Earlier arguments are searched only to tell whether a tool's output echoes them.
	for ; u.hasToolOutput && u.actions < len(session.Actions); u.actions++ {
		if action := session.Actions[u.actions]; action.Args != nil {
			u.keys = append(u.keys, textKey{action: action})
		}
	}
	u.keys = slices.DeleteFunc(u.keys, func(key textKey) bool {
		d := t.open(key)
		return d.isCached()
	})
	return u.keys
}

// MissingForNote returns what [Tracer.Mentioned] would have to prepare, or nil if that is little.
func (t *Tracer) MissingForNote(identifiers Identifiers, nodes []*provenance.Node) *Missing {
	if len(identifiers.sought) == 0 {
		return nil
	}
	t.refresh()
	m := &Missing{graph: t.graph}
	for _, n := range nodes {
		m.consider(t.open(textKey{node: originalOf(n)}), func() []values.Value { return identifiers.sought })
	}
	return m.ifLarge()
}

// consider lists a text unless it is cached, or its sketch shows that it lacks all the values.
func (m *Missing) consider(d document, sought func() []values.Value) {
	if d.isCached() || (d.hasCurrentSketch() && !slices.ContainsFunc(sought(), d.sketch.filter.MayMention)) {
		return
	}
	m.documents = append(m.documents, d)
	m.cost += d.cost()
}

func (m *Missing) ifLarge() *Missing {
	if m.cost <= inPlaceBytes {
		return nil
	}
	return m
}

func (d *document) cost() int { return textOverhead + len(d.spec.content) + len(d.spec.args) }

// Batch is some prepared texts on their way to [Corpus.AddBatch].
type Batch struct {
	graph     *provenance.Graph
	documents []document
}

// Prepare prepares each text once, and yields them in batches. It reads neither the graph nor the corpus.
func (m *Missing) Prepare(yield func(Batch) bool) {
	batch, cost := Batch{graph: m.graph}, 0
	seen := map[textKey]bool{}
	for _, d := range m.documents {
		if seen[d.key] {
			continue
		}
		seen[d.key] = true
		if cost >= batchBytes {
			if !yield(batch) {
				return
			}
			batch.documents, cost = nil, 0
		}
		d.prepared = d.spec.prepare()
		batch.documents, cost = append(batch.documents, d), cost+d.cost()
	}
	yield(batch)
}

// AddBatch stores those of the texts that have not been erased or replaced meanwhile.
func (c *Corpus) AddBatch(batch Batch) {
	if batch.graph != c.graph {
		return
	}
	for _, d := range batch.documents {
		c.add(d.key, d.prepared)
	}
}
