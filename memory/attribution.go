package memory

import (
	"cmp"
	"context"
	"sync"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// attribute has the policy say which of the given memories a draft derives from. Nil means all of them.
func (tx *transaction) attribute(d draft, authority eventlog.Authority) (*eventlog.Attribution, error) {
	if !d.Inherits || !tx.judge.Attributes() {
		return nil, nil
	}
	a := policy.Attributing{Kind: d.Kind, Authority: authority, Cites: d.cites, Replaces: d.replaces}
	if d.Kind == eventlog.KindMessage || d.Kind == eventlog.KindSummary {
		var err error
		if a.Overlap, err = tx.overlap(d); err != nil {
			return nil, err
		}
	}
	return tx.reader.Attribute(a)
}

// wording is all of a note's overlap that the note alone settles.
type wording struct {
	stems       []string
	sentences   [][]int
	identifiers tracing.Identifiers
}

// wordingOf returns a function that reads a note, once. That is done before the queue, if the policy in force will ask.
func (e *Engine) wordingOf(ctx context.Context, d draft) func() (wording, error) {
	read := sync.OnceValues(func() (wording, error) { return readWording(ctx, embedding.NewIndexIn(e.options.Language), d) })
	if p, err := e.Policy(ctx); err == nil && d.Inherits && p.Attributes() {
		_, _ = read() // The operation gets the same error.
	}
	return read
}

func readWording(ctx context.Context, index *embedding.Index, d draft) (wording, error) {
	w := wording{identifiers: tracing.IdentifiersOf(d.content, string(d.metadata))}
	positions := map[string]int{}
	place := func(text string) ([]int, error) {
		terms, err := index.Terms(text)
		placed := make([]int, len(terms))
		for i, term := range terms {
			if _, known := positions[term]; !known {
				positions[term] = len(w.stems)
				w.stems = append(w.stems, term)
			}
			placed[i] = positions[term]
		}
		return placed, cmp.Or(err, context.Cause(ctx))
	}
	for _, sentence := range provenance.Sentences(d.content, -1) {
		words, err := place(sentence)
		if err != nil {
			return w, err
		}
		w.sentences = append(w.sentences, words)
	}
	// Metadata is handed to readers too, so a payload in it is a use of its source.
	_, err := place(string(d.metadata))
	return w, err
}

// overlap compares a note with the memories that its writer was given.
func (tx *transaction) overlap(d draft) (*policy.Overlap, error) {
	w, err := d.wording()
	if err != nil {
		return nil, err
	}
	overlap := &policy.Overlap{Words: len(w.stems), Sentences: w.sentences, Identifiers: w.identifiers}
	var rows []int
	for _, n := range tx.graph.Session(tx.actor.Agent, tx.actor.Run).Given {
		rows = append(rows, n.Row)
		overlap.Cosines = append(overlap.Cosines, tx.cosine(n, d.vectors))
	}
	overlap.Held, err = tx.index.Holding(w.stems, rows)
	return overlap, err
}

func (v *view) cosine(n *provenance.Node, vectors embedded) *float64 {
	if !v.fits(vectors) {
		return nil
	}
	if cosine, known := v.index.Cosine(n.Row, vectors.windows); known {
		return &cosine
	}
	return nil
}
