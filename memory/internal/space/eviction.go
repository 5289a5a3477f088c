package space

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/batch"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// viewBytes is roughly what a view's caches take beyond its graph and index, even when it is empty.
const viewBytes = 64 << 10

// cacheFor returns the cache of prepared texts, which all spaces share. Its size comes on top of the budget.
func cacheFor(budget int64) *tracing.Cache {
	if budget > 0 {
		return tracing.NewCache(int(min(budget/2, tracing.DefaultCacheBytes)))
	}
	return tracing.NewCache(tracing.DefaultCacheBytes)
}

// acquire returns a space, which stays in memory until release.
func (m *Manager) acquire(name string) *space {
	m.mu.Lock()
	defer m.mu.Unlock()
	s := m.spaces[name]
	if s == nil {
		s = &space{manager: m, name: name, corpus: tracing.NewCorpus(m.cache)}
		s.queue = batch.New(s.runGroup)
		m.spaces[name] = s
	}
	s.users++
	return s
}

func (m *Manager) release(s *space) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.uses++
	size := s.size.Load()
	s.lastUse, s.counted, m.bytes = m.uses, size, m.bytes+size-s.counted
	if s.users--; s.users == 0 && (s.view == nil || s.view.Graph.Head.Rev == 0) {
		m.evict(s)
	}
	if budget := m.options.MemoryBudget; budget > 0 && m.bytes > budget && len(m.spaces) > 1 {
		m.evictIdle(budget-budget/8, s)
	}
}

// evictIdle evicts the spaces that were used longest ago. It keeps the latest even if that alone is
// over the budget, since it would otherwise be loaded again for every request.
func (m *Manager) evictIdle(target int64, latest *space) {
	for _, s := range slices.SortedFunc(maps.Values(m.spaces), func(a, b *space) int { return cmp.Compare(a.lastUse, b.lastUse) }) {
		if m.bytes > target && s.users == 0 && s != latest {
			m.evict(s)
		}
	}
}

func (m *Manager) evict(s *space) {
	m.bytes -= s.counted
	s.corpus.Sync(nil)
	delete(m.spaces, s.name)
}

// Loaded returns how many spaces are in memory, and an estimate of the bytes that they take.
func (m *Manager) Loaded() (spaces int, bytes int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.spaces), m.bytes
}
