package memory

import (
	"context"
	"math"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/internal/base/apicall"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
)

const maxDimensions = 8192

// embedded is a text's vectors, with the model that made them. The zero value is no vectors.
type embedded struct {
	model    *model
	windows  embedding.Vectors
	supplied bool
}

// embed never fails an operation: without vectors a text is found by keywords until it has them.
func (e *Engine) embed(ctx context.Context, text string) embedded {
	if strings.TrimSpace(text) == "" {
		return embedded{}
	}
	return e.embedAll(ctx, []string{text})[0]
}

func (e *Engine) embedAll(ctx context.Context, texts []string) []embedded {
	return e.embedNow(ctx, len(texts), func(ctx context.Context, embedder embedding.Embedder) ([]embedding.Vectors, error) {
		return embedder.Embed(ctx, texts)
	})
}

func (e *Engine) embedQuery(ctx context.Context, query string) embedded {
	return e.embedNow(ctx, 1, func(ctx context.Context, embedder embedding.Embedder) ([]embedding.Vectors, error) {
		return embedding.EmbedQuery(ctx, embedder, query)
	})[0]
}

// embedNow calls the embedder for a request, which goes on without vectors sooner than wait for them.
func (e *Engine) embedNow(ctx context.Context, count int, call func(context.Context, embedding.Embedder) ([]embedding.Vectors, error)) []embedded {
	m := e.model.Load()
	results := make([]embedded, count)
	if !m.usable() {
		return results
	}
	all, err := call(apicall.Urgent(ctx), m.embedder)
	switch {
	case err == nil:
		for i, windows := range all {
			results[i] = embedded{model: m, windows: windows}
		}
		m.dimensions.Store(int64(len(all[0][0])))
	case apicall.FailureOf(err).TimedOut:
		// To find out why would take as long again.
		e.beginOutage(m, err)
	case ctx.Err() == nil:
		e.diagnose(ctx, m, err)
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
		e.embed(ctx, probeText)
		if m.dimensions.Load() == 0 {
			return embedded{}, apierror.Errorf(CodeUnavailable, "vector: it cannot be checked while the embedding model is unavailable")
		}
	}
	var norm float64
	for _, x := range vector {
		norm += float64(x) * float64(x)
	}
	switch want := int(m.dimensions.Load()); {
	case len(vector) > maxDimensions:
		return embedded{}, apierror.Errorf(CodeLimit, "vector: it has %d dimensions, and the limit is %d", len(vector), maxDimensions)
	case want > 0 && len(vector) != want:
		return embedded{}, apierror.Errorf(CodeInvalid, "vector: it has %d dimensions, and the model's have %d", len(vector), want)
	case !(norm > 0) || math.IsInf(norm, 0):
		return embedded{}, apierror.Errorf(CodeInvalid, "vector: it must be finite, and not all zeros")
	}
	return embedded{m, embedding.Vectors{vector}, true}, nil
}

// checkSupplied refuses a caller's vector that cannot be compared with those in the space.
func (v *view) checkSupplied(vectors embedded) error {
	if want := v.index.Dimensions(); vectors.supplied && want > 0 && len(vectors.windows[0]) != want {
		return apierror.Errorf(CodeInvalid, "vector: it has %d dimensions, and those in this space have %d", len(vectors.windows[0]), want)
	}
	return nil
}

func (v *view) fits(vectors embedded) bool {
	return vectors.model == v.model && len(vectors.windows) > 0
}

// setVectors indexes a memory's vectors if they fit this view, and returns them in stored form.
func (v *view) setVectors(n *provenance.Node, vectors embedded) (eventlog.Vectors, bool) {
	if !v.fits(vectors) || n.Erased || v.index.SetVectors(n.Row, vectors.windows) != nil {
		return eventlog.Vectors{}, false
	}
	stored := eventlog.Vectors{Rev: n.Rev, Model: v.model.name, Rounded: true}
	for _, window := range vectors.windows {
		values := make([]float32, len(window))
		for i, code := range embedding.Round(window) {
			values[i] = float32(code)
		}
		stored.Windows = append(stored.Windows, values)
	}
	return stored, true
}
