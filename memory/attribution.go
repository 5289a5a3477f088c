package memory

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/space"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// attribute has the policy say which of the given memories a draft derives from. Nil means all of them.
func (tx *transaction) attribute(d draft, authority eventlog.Authority) (*eventlog.Attribution, error) {
	if !d.Inherits || !tx.Judge.Attributes() {
		return nil, nil
	}
	a := policy.Attributing{Kind: d.Kind, Authority: authority, Cites: d.cites, Replaces: d.replaces}
	if slices.Contains([]eventlog.Kind{eventlog.KindMessage, eventlog.KindSummary, eventlog.KindFile}, d.Kind) {
		var err error
		if a.Overlap, err = tx.overlap(d); err != nil {
			return nil, err
		}
	}
	return tx.reader.Attribute(a)
}

// noteTerms is a note's stems, sentences and identifiers, which attribution compares with other texts.
type noteTerms struct {
	stems       []string
	sentences   [][]int
	identifiers tracing.Identifiers
}

// termsOf returns a function that works out a note's terms once. If the policy will need them, it does so now, outside the queue.
func (e *Engine) termsOf(ctx context.Context, d draft) func() (noteTerms, error) {
	read := sync.OnceValues(func() (noteTerms, error) { return readTerms(ctx, embedding.NewIndexIn(e.options.Language), d) })
	if p, err := e.Policy(ctx); err == nil && d.Inherits && p.Attributes() {
		_, _ = read() // The operation gets the same error.
	}
	return read
}

func readTerms(ctx context.Context, index *embedding.Index, d draft) (noteTerms, error) {
	w := noteTerms{identifiers: tracing.IdentifiersOf(d.content, string(d.metadata))}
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
	w, err := d.terms()
	if err != nil {
		return nil, err
	}
	overlap := &policy.Overlap{Words: len(w.stems), Sentences: w.sentences, Identifiers: w.identifiers}
	var rows []int
	for _, n := range tx.Graph.Session(tx.actor.Agent, tx.actor.Run).GivenMemories() {
		rows = append(rows, n.Row)
		overlap.Cosines = append(overlap.Cosines, tx.cosine(n, d.vectors))
	}
	overlap.Held, err = tx.Index.Holding(w.stems, rows)
	return overlap, err
}

func (tx *transaction) cosine(n *provenance.Node, vectors space.Embedding) *float64 {
	if !tx.Fits(vectors) {
		return nil
	}
	if cosine, known := tx.Index.Cosine(n.Row, vectors.Windows); known {
		return &cosine
	}
	return nil
}
