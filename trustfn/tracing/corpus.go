package tracing

import (
	"bytes"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// Corpus holds the prepared texts of one graph. It keeps a text's sketch for as long as the graph has the text, and
// the full form for as long as the cache has room. Like the graph, it is not safe for concurrent use.
type Corpus struct {
	cache    *Cache
	graph    *provenance.Graph
	erasures int
	sketches map[textKey]*sketch
	bytes    int64
}

// textKey names a text by its node, or by the action whose arguments it is.
type textKey struct {
	node   *provenance.Node
	action *provenance.Action
}

// stillHas is false once the text has been erased or replaced.
func (k textKey) stillHas(spec *textSpec) bool {
	if k.action != nil {
		return bytes.Equal(k.action.Args, spec.args)
	}
	return k.node.Content == spec.content
}

// NewCorpus returns an empty corpus, which belongs to no graph until [Corpus.Sync].
func NewCorpus(cache *Cache) *Corpus {
	return &Corpus{cache: cache, sketches: map[textKey]*sketch{}}
}

// Sync drops every text that has been erased from g. If g is nil or another graph than before, it drops all.
func (c *Corpus) Sync(g *provenance.Graph) {
	if g == c.graph && (g == nil || g.Erasures == c.erasures) {
		return
	}
	for key, s := range c.sketches {
		if g != c.graph || !key.stillHas(&s.spec) {
			c.remove(key)
		}
	}
	if c.graph = g; g != nil {
		c.erasures = g.Erasures
	}
}

// Bytes estimates the heap that the sketches take. The cache counts the rest.
func (c *Corpus) Bytes() int64 { return c.bytes }

// Add stores a node's prepared text. It does nothing if p is nil, or the node has another text by now.
func (c *Corpus) Add(n *provenance.Node, p *Prepared) { c.add(textKey{node: n}, p) }

// AddArguments is Add for an action.
func (c *Corpus) AddArguments(a *provenance.Action, p *Prepared) { c.add(textKey{action: a}, p) }

func (c *Corpus) add(key textKey, p *Prepared) {
	if p == nil || !key.stillHas(&p.spec) {
		return
	}
	c.remove(key)
	// Sharing the graph's copy of the text saves memory, and makes comparing the two instant.
	if key.action != nil {
		p.spec.args = key.action.Args
	} else {
		p.spec.content = key.node.Content
	}
	c.sketches[key] = p.sketch
	c.bytes += p.heap()
	c.cache.put(p)
}

func (c *Corpus) remove(key textKey) {
	if s := c.sketches[key]; s != nil {
		delete(c.sketches, key)
		c.bytes -= s.heap()
		c.cache.remove(s)
	}
}

// document is a text as one search sees it, with as much of its prepared form as is at hand.
type document struct {
	key  textKey
	spec textSpec
	// sketch is of the same text, but perhaps under another layout. Its filter holds under any.
	sketch   *sketch
	prepared *Prepared
}

func (d *document) hasCurrentSketch() bool { return d.sketch != nil && d.sketch.spec.equal(&d.spec) }

func (d *document) isCached() bool { return d.hasCurrentSketch() && d.sketch.cached.Load() }

func (t *Tracer) open(key textKey) document {
	d := document{key: key}
	if key.action != nil {
		d.spec.args = key.action.Args
	} else {
		d.spec = specOf(key.node, t.labels.Layout)
	}
	if s := t.corpus.sketches[key]; s != nil && s.spec.sameText(&d.spec) {
		d.sketch = s
	}
	return d
}
