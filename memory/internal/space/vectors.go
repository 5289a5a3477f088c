package space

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

// Embedding is a text's vectors, with the model that made them. The zero value is no vectors.
type Embedding struct {
	model    *model
	Windows  embedding.Vectors
	supplied bool
}

// Embed returns a text's vectors, or none if the model fails. Until it has them, the text is found by keywords.
func (m *Manager) Embed(ctx context.Context, text string) Embedding {
	if strings.TrimSpace(text) == "" {
		return Embedding{}
	}
	return m.EmbedAll(ctx, []string{text})[0]
}

// EmbedAll is Embed for several texts. Give it at most [BatchSize].
func (m *Manager) EmbedAll(ctx context.Context, texts []string) []Embedding {
	return m.embedNow(ctx, len(texts), func(ctx context.Context, embedder embedding.Embedder) ([]embedding.Vectors, error) {
		return embedder.Embed(ctx, texts)
	})
}

// EmbedQuery is Embed for a query.
func (m *Manager) EmbedQuery(ctx context.Context, query string) Embedding {
	return m.embedNow(ctx, 1, func(ctx context.Context, embedder embedding.Embedder) ([]embedding.Vectors, error) {
		return embedding.EmbedQuery(ctx, embedder, query)
	})[0]
}

// embedNow calls the embedder while a request waits. During an outage it returns no vectors at once.
func (m *Manager) embedNow(ctx context.Context, count int, call func(context.Context, embedding.Embedder) ([]embedding.Vectors, error)) []Embedding {
	model := m.model.Load()
	results := make([]Embedding, count)
	if !model.usable() {
		return results
	}
	all, err := call(apicall.Urgent(ctx), model.embedder)
	switch {
	case err == nil:
		for i, windows := range all {
			results[i] = Embedding{model: model, Windows: windows}
		}
		model.dimensions.Store(int64(len(all[0][0])))
	case apicall.FailureOf(err).TimedOut:
		// A probe to find the cause would take as long again.
		m.beginOutage(model, err)
	case ctx.Err() == nil:
		m.diagnose(ctx, model, err)
	}
	return results
}

// Supplied checks the shape of a caller's vector. That it came from the model in use is taken on trust.
func (m *Manager) Supplied(ctx context.Context, vector []float32) (Embedding, error) {
	model := m.model.Load()
	if model.embedder != nil && model.dimensions.Load() == 0 {
		m.Embed(ctx, probeText)
		if model.dimensions.Load() == 0 {
			return Embedding{}, apierror.Errorf(apierror.CodeUnavailable, "vector: it cannot be checked while the embedding model is unavailable")
		}
	}
	var norm float64
	for _, x := range vector {
		norm += float64(x) * float64(x)
	}
	switch want := int(model.dimensions.Load()); {
	case len(vector) > maxDimensions:
		return Embedding{}, apierror.Errorf(apierror.CodeLimit, "vector: it has %d dimensions, and the limit is %d", len(vector), maxDimensions)
	case want > 0 && len(vector) != want:
		return Embedding{}, apierror.Errorf(apierror.CodeInvalid, "vector: it has %d dimensions, and the model's have %d", len(vector), want)
	case !(norm > 0) || math.IsInf(norm, 0):
		return Embedding{}, apierror.Errorf(apierror.CodeInvalid, "vector: it must be finite, and not all zeros")
	}
	return Embedding{model, embedding.Vectors{vector}, true}, nil
}

// CheckSupplied rejects a caller's vector that cannot be compared with those in the space.
func (v *View) CheckSupplied(vectors Embedding) error {
	if want := v.Index.Dimensions(); vectors.supplied && want > 0 && len(vectors.Windows[0]) != want {
		return apierror.Errorf(apierror.CodeInvalid, "vector: it has %d dimensions, and those in this space have %d", len(vectors.Windows[0]), want)
	}
	return nil
}

// Fits reports whether there are vectors, and they come from the model that the index uses.
func (v *View) Fits(vectors Embedding) bool {
	return vectors.model == v.model && len(vectors.Windows) > 0
}

// setVectors indexes a memory's vectors if they fit this view, and returns them in stored form.
func (v *View) setVectors(n *provenance.Node, vectors Embedding) (eventlog.Vectors, bool) {
	if !v.Fits(vectors) || n.Erased || v.Index.SetVectors(n.Row, vectors.Windows) != nil {
		return eventlog.Vectors{}, false
	}
	stored := eventlog.Vectors{Rev: n.Rev, Model: v.model.name, Rounded: true}
	for _, window := range vectors.Windows {
		values := make([]float32, len(window))
		for i, code := range embedding.Round(window) {
			values[i] = float32(code)
		}
		stored.Windows = append(stored.Windows, values)
	}
	return stored, true
}
