package space

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/internal/base/apicall"
)

const (
	// retryDelay is the wait before something that failed is tried again.
	retryDelay = 5 * time.Second
	// maxRetryDelay bounds what an endpoint's Retry-After can ask for.
	maxRetryDelay = 10 * time.Minute
	// probeText is one that every model takes.
	probeText = "ping"
)

// model is the embedder in use, which may be none.
type model struct {
	embedder embedding.Embedder
	name     string
	// dimensions is 0 until the embedder has answered.
	dimensions atomic.Int64
	// outage is set while the embedder is down. No request calls it then, so none waits for a dead endpoint.
	outage atomic.Pointer[outage]
	// skipped holds a *skippedRows for each space that has any.
	skipped sync.Map
}

type outage struct {
	cause error
	over  chan struct{}
}

// SetEmbedder changes the embedding model. Each view is rebuilt for it at its next turn.
func (m *Manager) SetEmbedder(embedder embedding.Embedder) {
	model := &model{embedder: embedder, name: "none"}
	if embedder != nil {
		model.name = embedder.Model()
	}
	m.model.Store(model)
}

// EmbeddingFaults returns how many memories the model has failed to embed, and why it is out of
// use, if it is.
func (m *Manager) EmbeddingFaults() (skipped int, failure error) {
	model := m.model.Load()
	for _, rows := range model.skipped.Range {
		skipped += int(rows.(*skippedRows).count.Load())
	}
	current := model.outage.Load()
	if current == nil {
		return skipped, nil
	}
	return skipped, current.cause
}

func (m *model) usable() bool { return m.embedder != nil && m.outage.Load() == nil }

func (m *model) probe(ctx context.Context) error {
	_, err := m.embedder.Embed(apicall.Urgent(ctx), []string{probeText})
	return err
}

// diagnose reports whether a failure lay with the texts, and begins an outage if it did not.
// Endpoints reject a text with all kinds of statuses, so the test is whether another text passes.
func (m *Manager) diagnose(ctx context.Context, model *model, failure error) (textsAtFault bool) {
	if !apicall.FailureOf(failure).Throttled() {
		failure = model.probe(ctx)
	}
	if ctx.Err() != nil {
		return false
	}
	if failure != nil {
		m.beginOutage(model, failure)
	}
	return failure == nil
}

func (m *Manager) beginOutage(model *model, cause error) {
	current := &outage{cause: cause, over: make(chan struct{})}
	if !model.outage.CompareAndSwap(nil, current) {
		return
	}
	m.options.Logger.Warn("Embedding failed; searching by keywords until it works again.", "err", cause)
	m.inBackground(func() {
		m.awaitRecovery(model, cause)
		model.outage.Store(nil)
		close(current.over)
	})
}

// awaitRecovery returns once the embedder answers, or is no longer needed.
func (m *Manager) awaitRecovery(model *model, failure error) {
	for failure != nil && m.model.Load() == model {
		asked := apicall.FailureOf(failure).RetryAfter
		if !m.sleep(min(max(asked, retryDelay), maxRetryDelay)) {
			return
		}
		failure = model.probe(m.background)
	}
}
