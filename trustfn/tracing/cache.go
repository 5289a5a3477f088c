package tracing

import (
	"container/list"
	"sync"
	"sync/atomic"
)

// DefaultCacheBytes is the usual capacity of a cache. A prepared text takes up to about twenty times its own size.
const DefaultCacheBytes = 384 << 20

// Cache holds the prepared texts of any number of graphs, and evicts the least recently used. It is safe for concurrent use.
type Cache struct {
	mu              sync.Mutex
	bytes, capacity int
	// order has the most recently used first.
	order   list.List
	entries map[*sketch]*list.Element
	// evictions counts the texts that have left the cache.
	evictions atomic.Uint64
}

// NewCache returns a cache that holds so many bytes, or one text if that is larger.
func NewCache(capacity int) *Cache {
	return &Cache{capacity: capacity, entries: map[*sketch]*list.Element{}}
}

func (c *Cache) get(key *sketch) *Prepared {
	c.mu.Lock()
	defer c.mu.Unlock()
	entry := c.entries[key]
	if entry == nil {
		return nil
	}
	c.order.MoveToFront(entry)
	return entry.Value.(*Prepared)
}

func (c *Cache) put(p *Prepared) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries[p.sketch] = c.order.PushFront(p)
	c.bytes += p.bytes
	p.cached.Store(true)
	for c.bytes > c.capacity && c.order.Len() > 1 {
		c.evict(c.order.Back())
	}
}

func (c *Cache) remove(key *sketch) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if entry := c.entries[key]; entry != nil {
		c.evict(entry)
	}
}

func (c *Cache) evict(entry *list.Element) {
	p := c.order.Remove(entry).(*Prepared)
	delete(c.entries, p.sketch)
	c.bytes -= p.bytes
	p.cached.Store(false)
	c.evictions.Add(1)
}
