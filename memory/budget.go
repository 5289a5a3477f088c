package memory

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/batch"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// viewBytes is roughly what a view's caches take beyond its graph and index, even when it is empty.
const viewBytes = 64 << 10

// cacheFor returns the room for prepared texts, which all spaces share. It comes on top of the budget.
func cacheFor(budget int64) *tracing.Cache {
	if budget > 0 {
		return tracing.NewCache(int(min(budget/2, tracing.DefaultCacheBytes)))
	}
	return tracing.NewCache(tracing.DefaultCacheBytes)
}

// enter returns a space, which stays in memory until leave.
func (e *Engine) enter(name string) *space {
	e.mu.Lock()
	defer e.mu.Unlock()
	s := e.spaces[name]
	if s == nil {
		s = &space{engine: e, name: name, corpus: tracing.NewCorpus(e.cache)}
		s.queue = batch.New(s.runGroup)
		e.spaces[name] = s
	}
	s.users++
	return s
}

func (e *Engine) leave(s *space) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.uses++
	size := s.size.Load()
	s.lastUse, s.counted, e.bytes = e.uses, size, e.bytes+size-s.counted
	if s.users--; s.users == 0 && (s.view == nil || s.view.graph.Head.Rev == 0) {
		e.drop(s)
	}
	if budget := e.options.MemoryBudget; budget > 0 && e.bytes > budget && len(e.spaces) > 1 {
		e.dropIdle(budget-budget/8, s)
	}
}

// dropIdle drops the spaces that were used longest ago. It keeps the latest even if that alone is
// over the budget, since it would otherwise be loaded again for every request.
func (e *Engine) dropIdle(target int64, latest *space) {
	for _, s := range slices.SortedFunc(maps.Values(e.spaces), func(a, b *space) int { return cmp.Compare(a.lastUse, b.lastUse) }) {
		if e.bytes > target && s.users == 0 && s != latest {
			e.drop(s)
		}
	}
}

func (e *Engine) drop(s *space) {
	e.bytes -= s.counted
	s.corpus.Sync(nil)
	delete(e.spaces, s.name)
}

// Loaded returns how many spaces are in memory, and an estimate of the bytes that they take.
func (e *Engine) Loaded() (spaces int, bytes int64) {
	e.mu.Lock()
	defer e.mu.Unlock()
	return len(e.spaces), e.bytes
}
