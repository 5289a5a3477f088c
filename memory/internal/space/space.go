package space

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/batch"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// storeTimeout bounds the wait for a space's lock and its commit. Loading a space is not bounded.
const storeTimeout = 2 * time.Minute

// space is the queue and the view of one space.
type space struct {
	manager *Manager
	name    string
	queue   *batch.Queue[*task]
	// view is nil until it is loaded, and after any failure that may have left it ahead of the store.
	view *View
	// corpus holds the view's texts as prepared for tracing.
	corpus *tracing.Corpus

	// size estimates the bytes of the view and the corpus.
	size atomic.Int64

	// Guarded by the manager's mutex. counted is this space's share of the manager's bytes.
	users   int
	lastUse uint64
	counted int64
}

type task struct {
	ctx context.Context
	run func(*Turn) error
	err error
}

// runGroup gives each task its turn, and commits them together.
func (s *space) runGroup(tasks []*task) error {
	v, err := s.loaded()
	if err != nil {
		return err
	}
	// The first call drops an earlier view's texts. The second drops those erased in this group, or on another replica.
	s.corpus.Sync(v.Graph)
	defer s.corpus.Sync(v.Graph)
	ctx, cancel := context.WithTimeout(s.manager.background, storeTimeout)
	defer cancel()
	appender, err := s.manager.options.Store.Lock(ctx, s.name)
	if err != nil {
		return err
	}
	defer appender.Unlock()

	// The view is kept only if all goes well from here, a panic included.
	s.view = nil
	if err := appender.CatchUp(ctx, v.Graph.Head, v.replay); err != nil {
		return err
	}
	for _, t := range tasks {
		if t.err = t.ctx.Err(); t.err != nil {
			continue
		}
		turn := &Turn{View: v, Corpus: s.corpus, appender: appender}
		t.err = t.run(turn)
		if turn.aborted != nil {
			return turn.aborted
		}
	}
	if err := appender.Commit(ctx); err != nil {
		return err
	}
	if save := s.takeCheckpoint(v, false); save != nil && !s.manager.inBackground(save) {
		v.checkpoint.saving.Unlock()
	}
	s.view = v
	s.size.Store(viewBytes + v.Graph.Bytes + v.Index.Bytes() + v.Copies.Bytes() + s.corpus.Bytes())
	s.manager.startBackfill(s.name, v)
	return nil
}

// loaded returns the view, built afresh if there is none or the embedding model has changed.
func (s *space) loaded() (*View, error) {
	model := s.manager.model.Load()
	if s.view == nil || s.view.model != model {
		s.view = nil
		v := s.fromCheckpoint(model)
		if err := s.manager.options.Store.Read(s.manager.background, s.name, v.Graph.Head.Rev, v.replay); err != nil {
			return nil, fmt.Errorf("load space %q: %w", s.name, err)
		}
		if err := v.Index.Flush(); err != nil {
			return nil, err
		}
		s.view = v
	}
	return s.view, nil
}
