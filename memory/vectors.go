package memory

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
)

const (
	// restAfterFailure keeps a dead endpoint from slowing every request by its time-outs.
	restAfterFailure = 5 * time.Second
	fillBatch        = 32
	maxDimensions    = 8192
)

// model is the embedder in use, which may be none.
type model struct {
	embedder embedding.Embedder
	name     string
	// restsUntil is in Unix nanoseconds.
	restsUntil atomic.Int64
	// dimensions is 0 until the embedder has answered.
	dimensions atomic.Int64
}

// embedded is a text's vectors, with the model that made them. The zero value is no vectors.
type embedded struct {
	model    *model
	windows  embedding.Vectors
	supplied bool
}

// SetEmbedder changes the embedding model. Each space then takes up the stored vectors of that
// model, and makes the missing ones in the background. Two models' vectors are never compared.
func (e *Engine) SetEmbedder(embedder embedding.Embedder) {
	m := &model{embedder: embedder, name: "none"}
	if embedder != nil {
		m.name = embedder.Model()
	}
	e.model.Store(m)
}

// embed never fails an operation: without vectors a text is found by keywords until it has them.
func (e *Engine) embed(ctx context.Context, text string) embedded {
	return e.embedAll(ctx, []string{text})[0]
}

func (e *Engine) embedAll(ctx context.Context, texts []string) []embedded {
	m, results := e.model.Load(), make([]embedded, len(texts))
	if m.embedder == nil || time.Now().UnixNano() < m.restsUntil.Load() {
		return results
	}
	if all, err := e.embedWith(ctx, m, texts); err == nil {
		for i, windows := range all {
			results[i] = embedded{model: m, windows: windows}
		}
		m.dimensions.Store(int64(len(all[0][0])))
	}
	return results
}

// vectorsFor returns the vector that the caller supplied, or else embeds the text.
func (e *Engine) vectorsFor(ctx context.Context, text string, vector []float32) (embedded, error) {
	if vector == nil {
		return e.embed(ctx, text), nil
	}
	return e.supplied(ctx, vector)
}

// supplied takes a caller's word that a vector is the model's, as far as that cannot be checked.
func (e *Engine) supplied(ctx context.Context, vector []float32) (embedded, error) {
	m := e.model.Load()
	if m.embedder != nil && m.dimensions.Load() == 0 {
		if e.embed(ctx, "dimensions"); m.dimensions.Load() == 0 {
			return embedded{}, errorf(CodeUnavailable, "vector: it cannot be checked while the embedding model is unavailable")
		}
	}
	var norm float64
	for _, x := range vector {
		norm += float64(x) * float64(x)
	}
	switch want := int(m.dimensions.Load()); {
	case len(vector) > maxDimensions:
		return embedded{}, errorf(CodeLimit, "vector: it has %d dimensions, and the limit is %d", len(vector), maxDimensions)
	case want > 0 && len(vector) != want:
		return embedded{}, errorf(CodeInvalid, "vector: it has %d dimensions, and the model's have %d", len(vector), want)
	case !(norm > 0) || math.IsInf(norm, 0):
		return embedded{}, errorf(CodeInvalid, "vector: it must be finite, and not all zeros")
	}
	return embedded{m, embedding.Vectors{vector}, true}, nil
}

// checkSupplied refuses a caller's vector that cannot be compared with those in the space.
func (v *view) checkSupplied(vectors embedded) error {
	if want := v.index.Dimensions(); vectors.supplied && want > 0 && len(vectors.windows[0]) != want {
		return errorf(CodeInvalid, "vector: it has %d dimensions, and those in this space have %d", len(vectors.windows[0]), want)
	}
	return nil
}

func (e *Engine) embedWith(ctx context.Context, m *model, texts []string) ([]embedding.Vectors, error) {
	all, err := m.embedder.Embed(ctx, texts)
	if err != nil && ctx.Err() == nil {
		m.restsUntil.Store(time.Now().Add(restAfterFailure).UnixNano())
		e.options.Logger.Warn("Embedding failed; searching by keywords until it works again.", "err", err)
	}
	return all, err
}

func (v *view) fits(vectors embedded) bool {
	return vectors.model == v.model && len(vectors.windows) > 0
}

// setVectors indexes a memory's vectors if they fit this view, and returns them in stored form.
func (v *view) setVectors(n *graphstore.Node, vectors embedded) (graphstore.Vectors, bool) {
	fit := v.fits(vectors) && !n.Erased && v.index.SetVectors(n.Row, vectors.windows) == nil
	return graphstore.Vectors{Rev: n.Rev, Model: v.model.name, Windows: vectors.windows}, fit
}

// lacking returns up to most of the memories that have no vectors.
func (v *view) lacking(most int) []*graphstore.Node {
	var found []*graphstore.Node
	for _, n := range v.graph.Memories[v.unembedded:] {
		if !n.Erased && !v.index.HasVectors(n.Row) {
			if found = append(found, n); len(found) == most {
				break
			}
		} else if len(found) == 0 {
			v.unembedded++
		}
	}
	return found
}

// startFilling starts the worker that gives vectors to a view's memories, if any lack them.
func (e *Engine) startFilling(space string, v *view) {
	if v.model.embedder == nil || v.filling || len(v.lacking(1)) == 0 {
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if v.filling = e.background.Err() == nil; !v.filling {
		return
	}
	e.workers.Go(func() {
		for {
			err := e.fill(space, v)
			if errors.Is(err, errFilled) || e.background.Err() != nil {
				return
			}
			if err != nil {
				select {
				case <-e.background.Done():
				case <-time.After(restAfterFailure):
				}
			}
		}
	})
}

var errFilled = errors.New("nothing is left to embed")

// fill embeds one batch. A view that was dropped is done with: its successor has its own worker.
func (e *Engine) fill(space string, v *view) error {
	var nodes []*graphstore.Node
	var texts []string
	if err := e.do(e.background, space, func(s *step) error {
		if s.view == v {
			nodes = v.lacking(fillBatch)
		}
		if len(nodes) == 0 {
			v.filling = false
			return errFilled
		}
		for _, n := range nodes {
			texts = append(texts, n.Content)
		}
		return nil
	}); err != nil {
		return err
	}
	all, err := e.embedWith(e.background, v.model, texts)
	if err != nil {
		return err
	}
	return e.do(e.background, space, func(s *step) error {
		if s.view != v {
			return errFilled
		}
		for i, n := range nodes {
			if vectors, fit := v.setVectors(n, embedded{model: v.model, windows: all[i]}); fit {
				s.turn.ReplaceVectors(vectors)
			} else if !n.Erased {
				e.options.Logger.Warn("The model's vectors do not fit those that were stored under its name.", "model", v.model.name)
				return errors.New("the vectors do not fit")
			}
		}
		return nil
	})
}
