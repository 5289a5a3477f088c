package embedding

import (
	"cmp"
	"math"
	"slices"
)

const (
	bucketsPerUnit = 256
	endOfBucket    = -1
)

// bucketQueue is a priority queue of rows by a value in [0, 1]. Adding a row takes two
// stores, and a search seldom opens more than the top few buckets.
type bucketQueue struct {
	first   [bucketsPerUnit + 1]int32 // each bucket is a linked list of rows
	next    []int32                   // by row
	highest int                       // the buckets above it have been taken
}

func (b *bucketQueue) reset(rows int) {
	for i := range b.first {
		b.first[i] = endOfBucket
	}
	b.next = resized(b.next, rows)
	b.highest = bucketsPerUnit
}

func (b *bucketQueue) add(row int, value float64) {
	bucket := min(int(value*bucketsPerUnit), bucketsPerUnit)
	b.next[row] = b.first[bucket]
	b.first[bucket] = int32(row)
}

// limit returns a strict upper bound on the value, capped at 1, of every row not yet taken.
func (b *bucketQueue) limit() float64 {
	if b.highest < 0 {
		return math.Inf(-1)
	}
	return float64(b.highest+1) / bucketsPerUnit
}

// takeHighest yields the rows of the highest bucket left, and drops it.
func (b *bucketQueue) takeHighest(yield func(row int) bool) {
	row := b.first[b.highest]
	b.highest--
	for row != endOfBucket && yield(int(row)) {
		row = b.next[row]
	}
}

// compareHits orders hits from the best to the worst.
func compareHits(a, b Hit) int {
	switch {
	case a.Score != b.Score:
		return cmp.Compare(b.Score, a.Score)
	case a.Relevance != b.Relevance:
		return cmp.Compare(b.Relevance, a.Relevance)
	default:
		return cmp.Compare(b.Row, a.Row)
	}
}

func better(a, b Hit) bool { return compareHits(a, b) < 0 }

// topK holds the best hits so far, in order, and at most one for each identity.
type topK struct {
	hits     []Hit
	limit    int
	identity func(row int) string
	// latest holds the best hit that was let in for each identity. It may have dropped out since.
	latest map[string]Hit
}

func (k *topK) cutoff() float64 {
	if len(k.hits) < k.limit {
		return -1
	}
	return k.hits[k.limit-1].Score
}

func (k *topK) offer(hit Hit) {
	place, _ := slices.BinarySearchFunc(k.hits, hit, compareHits)
	if place >= k.limit || k.identity != nil && !k.displaceCopy(hit) {
		return
	}
	k.hits = slices.Insert(k.hits, place, hit)
	k.hits = k.hits[:min(len(k.hits), k.limit)]
}

// displaceCopy drops a worse hit of the same identity. It is false if there is a better one.
func (k *topK) displaceCopy(hit Hit) bool {
	identity := k.identity(hit.Row)
	other, seen := k.latest[identity]
	if seen && better(other, hit) {
		return false
	}
	if seen {
		k.hits = slices.DeleteFunc(k.hits, func(h Hit) bool { return h.Row == other.Row })
	}
	if k.latest == nil {
		k.latest = map[string]Hit{}
	}
	k.latest[identity] = hit
	return true
}

// hitHeap is a binary heap with the best hit first; container/heap would allocate for every hit.
type hitHeap []Hit

func (h *hitHeap) push(hit Hit) {
	i := len(*h)
	hits := append(*h, hit)
	for ; i > 0 && better(hit, hits[(i-1)/2]); i = (i - 1) / 2 {
		hits[i] = hits[(i-1)/2]
	}
	hits[i] = hit
	*h = hits
}

func (h *hitHeap) pop() Hit {
	hits := *h
	n := len(hits) - 1
	top := hits[0]
	moved := hits[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && better(hits[child+1], hits[child]) {
			child++
		}
		if !better(hits[child], moved) {
			break
		}
		hits[i] = hits[child]
		i = child
	}
	hits[i] = moved
	*h = hits[:n]
	return top
}

// resized reuses a buffer at length n, with whatever contents it has.
func resized[T any](buffer []T, n int) []T { return slices.Grow(buffer[:0], n)[:n] }
