package memory

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/internal/base/batch"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// storeTime bounds the wait for a space's lock and its commit. Loading a space is not bounded.
const storeTime = 2 * time.Minute

// space runs the operations of one space strictly one after another. Those that arrive together
// share a commit, and none returns before it. So each sees all that was acknowledged before it,
// and nothing can slip between a check and its record.
type space struct {
	engine *Engine
	name   string
	queue  *batch.Queue[*task]
	// view is nil until it is loaded, and after any failure that may have left it ahead of the store.
	view *view
	// corpus holds the view's texts as prepared for tracing.
	corpus *tracing.Corpus

	size atomic.Int64

	// Guarded by the engine's mutex. The engine's total has counted bytes for this space.
	users   int
	lastUse uint64
	counted int64
}

// view is all that is held in memory for a space. It can always be rebuilt from the store.
type view struct {
	graph *provenance.Graph
	index *embedding.Index
	judge *policy.Judge
	model *model
	// unembedded is a row below which every memory has its vectors, or is skipped.
	unembedded int
	filling    bool
	checkpoint checkpointing
}

type task struct {
	ctx context.Context
	run func(*transaction) error
	err error
}

// enqueue runs one operation in a space, and returns once what it appended is durable.
func (e *Engine) enqueue(ctx context.Context, name string, run func(*transaction) error) error {
	if err := validate.Name("space", name); err != nil {
		return err
	}
	s := e.enter(name)
	defer e.leave(s)
	t := &task{ctx: ctx, run: run}
	if err := s.queue.Do(t); err != nil {
		return err
	}
	return t.err
}

func (s *space) runGroup(tasks []*task) error {
	v, err := s.loaded()
	if err != nil {
		return err
	}
	// The first call forgets an earlier view's texts, and the second those that were erased, here or on another replica.
	s.corpus.Sync(v.graph)
	defer s.corpus.Sync(v.graph)
	ctx, cancel := context.WithTimeout(s.engine.background, storeTime)
	defer cancel()
	appender, err := s.engine.store.Lock(ctx, s.name)
	if err != nil {
		return err
	}
	defer appender.Unlock()

	// The view is kept only if all goes well from here, a panic included.
	s.view = nil
	if err := appender.CatchUp(ctx, v.graph.Head, v.replay); err != nil {
		return err
	}
	for _, t := range tasks {
		if t.err = t.ctx.Err(); t.err != nil {
			continue
		}
		current := &transaction{view: v, appender: appender, corpus: s.corpus, op: policy.NewOperation(t.ctx)}
		if t.err = current.recordExpiry(); t.err == nil {
			t.err = t.run(current)
		}
		if current.broken != nil {
			return current.broken
		}
	}
	if err := appender.Commit(ctx); err != nil {
		return err
	}
	if save := s.takeCheckpoint(v, false); save != nil && !s.engine.inBackground(save) {
		v.checkpoint.saving.Unlock()
	}
	s.view = v
	s.size.Store(viewBytes + v.graph.Bytes + v.index.Bytes() + s.corpus.Bytes())
	s.engine.startFilling(s.name, v)
	return nil
}

// loaded returns the view, built afresh if there is none or the embedding model has changed.
func (s *space) loaded() (*view, error) {
	model := s.engine.model.Load()
	if s.view == nil || s.view.model != model {
		s.view = nil
		v := s.fromCheckpoint(model)
		if err := s.engine.store.Read(s.engine.background, s.name, v.graph.Head.Rev, v.replay); err != nil {
			return nil, fmt.Errorf("load space %q: %w", s.name, err)
		}
		if err := v.index.Flush(); err != nil {
			return nil, err
		}
		s.view = v
	}
	return s.view, nil
}

func (v *view) replay(entry *eventlog.Entry) error {
	return v.follow(entry, func() error { return v.graph.Apply(entry) })
}

// follow keeps the index in step with the graph, to which apply adds the entry.
func (v *view) follow(entry *eventlog.Entry, apply func() error) error {
	if err := apply(); err != nil {
		return err
	}
	if entry.Erase != nil {
		var rows []int
		for _, n := range v.graph.Memories {
			if n.Erased {
				rows = append(rows, n.Row)
			}
		}
		return v.index.Remove(rows...)
	}
	if entry.Memory != nil {
		n := v.graph.Node(entry.Memory.ID)
		row := v.index.AddTo(n.Run, n.Content)
		for _, vectors := range entry.Vectors {
			if vectors.Model == v.model.name {
				// Vectors that do not fit are left out, and so are made again.
				_ = v.index.SetVectors(row, vectors.Windows)
			}
		}
	}
	return nil
}
