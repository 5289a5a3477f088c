// Package space is the runtime of spaces: it loads them, runs their operations in order, and evicts them.
// It checks no permission, and does not know what an operation is for.
//
// [Manager.Do] is the one way into a space, and it promises this:
//
//   - The operations of one space run one after another, also across replicas. Different spaces run in parallel.
//   - An operation sees all that was acknowledged before it began, so nothing can slip between a check and its record.
//   - Operations that arrive together share a commit, and none returns before it is durable.
//   - A [View] is a cache of the store. Between two turns it may be dropped and rebuilt, so pass ids between turns, or check nodes again.
//
// In the background, the manager stores checkpoints and embeds the memories that lack vectors.
package space

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// Options configure a [Manager]. They mean what the fields of the same names in memory.Options do.
type Options struct {
	Store             *graphstore.Store
	Embedder          embedding.Embedder
	Language          string
	MemoryBudget      int64
	CheckpointRecords int
	Logger            *slog.Logger
}

// Manager holds the spaces that are in memory. It is safe for concurrent use.
type Manager struct {
	options Options
	model   atomic.Pointer[model]
	cache   *tracing.Cache

	mu     sync.Mutex
	spaces map[string]*space
	// uses is a clock that orders the spaces for eviction.
	uses  uint64
	bytes int64

	// background ends when the manager closes, and with it the workers.
	background context.Context
	stop       context.CancelFunc
	workers    sync.WaitGroup
}

// NewManager returns a manager, which loads each space on first use.
func NewManager(options Options) *Manager {
	m := &Manager{options: options, spaces: map[string]*space{}, cache: cacheFor(options.MemoryBudget)}
	m.background, m.stop = context.WithCancel(context.Background())
	m.SetEmbedder(options.Embedder)
	return m
}

// Do runs an operation in a space's next turn, and returns once what it appended is durable.
// A space that does not exist has an empty graph.
func (m *Manager) Do(ctx context.Context, name string, run func(*Turn) error) error {
	s := m.acquire(name)
	defer m.release(s)
	t := &task{ctx: ctx, run: run}
	if err := s.queue.Do(t); err != nil {
		return err
	}
	return t.err
}

// Pin keeps a space from being evicted until unpin is called, for an operation that takes several turns.
func (m *Manager) Pin(name string) (unpin func()) {
	s := m.acquire(name)
	return func() { m.release(s) }
}

// Close ends the background work, and stores the checkpoints that are due. It leaves the store open.
func (m *Manager) Close() {
	m.mu.Lock()
	m.stop()
	m.mu.Unlock()
	m.workers.Wait()
	m.checkpointIdleSpaces()
}

// inBackground starts a worker, unless the manager has closed.
func (m *Manager) inBackground(work func()) (started bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.background.Err() != nil {
		return false
	}
	m.workers.Go(work)
	return true
}

// sleep waits, and reports whether the manager is still open.
func (m *Manager) sleep(wait time.Duration) bool {
	select {
	case <-m.background.Done():
		return false
	case <-time.After(wait):
		return true
	}
}
