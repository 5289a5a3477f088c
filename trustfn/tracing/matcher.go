package tracing

import (
	"context"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// matcher looks for values in documents, and prepares those that are not prepared. Once its context ends it
// finds nothing, so check the context before using what it found.
type matcher struct {
	ctx    context.Context
	corpus *Corpus
	// lookups counts the searches of each text. indexed holds the texts that were searched often enough to get an index.
	lookups map[*values.Text]int
	indexed map[*values.Text]*values.Text
}

func (t *Tracer) newMatcher(ctx context.Context) *matcher {
	return &matcher{ctx: ctx, corpus: t.corpus, lookups: map[*values.Text]int{}, indexed: map[*values.Text]*values.Text{}}
}

// mentioning returns a document's prepared text if that mentions the value, and otherwise nil.
func (m *matcher) mentioning(d *document, value values.Value) *Prepared {
	if d.sketch != nil && !d.sketch.filter.MayMention(value) {
		return nil
	}
	if p := m.prepared(d); p != nil && m.forLookup(p.whole).Mentions(value) {
		return p
	}
	return nil
}

func (m *matcher) sketchOf(d *document) *sketch {
	if d.hasCurrentSketch() || m.prepared(d) != nil {
		return d.sketch
	}
	return &sketch{}
}

// prepared returns nil only after the context has ended.
func (m *matcher) prepared(d *document) *Prepared {
	if d.prepared == nil && d.hasCurrentSketch() {
		d.prepared = m.corpus.cache.get(d.sketch)
	}
	if d.prepared == nil && m.ctx.Err() == nil {
		d.prepared = d.spec.prepare()
		d.sketch = d.prepared.sketch
		m.corpus.add(d.key, d.prepared)
	}
	return d.prepared
}

// forLookup counts one lookup in a text, and returns the text with an index once that pays.
func (m *matcher) forLookup(text *values.Text) *values.Text {
	if indexed := m.indexed[text]; indexed != nil {
		return indexed
	}
	m.lookups[text]++
	suited := text.IndexedFor(m.lookups[text])
	if suited != text {
		m.indexed[text] = suited
	}
	return suited
}
