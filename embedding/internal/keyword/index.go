// Package keyword scores rows of text by BM25, with statistics drawn only from
// the rows that a search admits. Bleve analyses the text and holds the postings.
package keyword

import (
	"slices"
	"sort"
)

// A Bleve segment is immutable and has a fixed cost for each search. So the
// newest rows wait in a tail that is simply scanned, a full tail becomes a
// segment, and small segments merge. The cap on a segment bounds the pause that
// a merge or an erasure causes.
const (
	tailRows     = 64
	tailBytes    = 32 << 10
	segmentRows  = 4096
	segmentBytes = 2 << 20
	mergeFanIn   = 8
)

// Index holds rows numbered from 0. The zero value is empty and ready. It is
// not safe for concurrent use.
type Index struct {
	// Language is one of Languages, or empty for English. It is set before any row is added.
	Language string

	// rows holds each analysed row's terms, separated by spaces, from which
	// segments are rebuilt; and after those, the raw text of the pending rows.
	rows     []string
	lengths  []int32 // the number of terms in each analysed row
	rowBytes int64
	segments []*segment // in order of rows, without gaps, up to the tail
	// supplied holds the analyses that came with pending rows.
	supplied map[int]*Analysed
}

// Add appends a row, to be indexed by the next Flush or Score.
func (x *Index) Add(text string) {
	x.rows = append(x.rows, text)
	x.rowBytes += int64(len(text))
}

// Flush indexes the pending rows.
func (x *Index) Flush() error {
	for row := len(x.lengths); row < len(x.rows); row++ {
		if err := x.analyseNext(row); err != nil {
			return err
		}
	}
	for {
		start := x.tailStart()
		end, size := x.extent(start, len(x.rows))
		if end == len(x.rows) && end-start < tailRows && size < tailBytes {
			return nil
		}
		if err := x.seal(start, end, size); err != nil {
			return err
		}
	}
}

// analyseNext turns the first pending row into its terms.
func (x *Index) analyseNext(row int) (err error) {
	a := x.supplied[row]
	if a == nil {
		if a, err = x.analyseRow(x.rows[row]); err != nil {
			return err
		}
	}
	x.setRow(row, a.terms)
	x.lengths = append(x.lengths, a.length)
	if a.segment != nil {
		return x.adopt(row, a.segment)
	}
	return nil
}

// extent finds how many rows from start, and before limit, fit in one segment, and their size.
func (x *Index) extent(start, limit int) (end, size int) {
	for end = start; end < limit && end-start < segmentRows && size < segmentBytes; end++ {
		size += len(x.rows[end])
	}
	return end, size
}

// seal makes a segment of the rows from start to end, and of any run of
// segments before them that it completes.
func (x *Index) seal(start, end, size int) error {
	keep := len(x.segments)
	for keep >= mergeFanIn-1 {
		run := x.segments[keep-(mergeFanIn-1) : keep]
		level := tier(end-start, size)
		if level == topTier || slices.ContainsFunc(run, func(s *segment) bool { return s.tier() > level }) {
			break
		}
		for _, s := range run {
			size += s.size
		}
		start = run[0].start
		keep = keep - len(run)
	}
	merged, err := buildSegment(start, x.rows[start:end])
	if err != nil {
		return err
	}
	x.segments = append(slices.Delete(x.segments, keep, len(x.segments)), merged)
	return nil
}

const (
	topTier      = 2
	longRowBytes = 4 << 10
)

// tier classes a segment by size: only those of like size merge, so that a row
// is rewritten few times, and no merge comes to much over twice the cap.
func tier(rows, size int) int {
	switch {
	case rows >= 2*segmentRows/mergeFanIn || size >= 2*segmentBytes/mergeFanIn:
		return topTier
	case size >= ownSegmentBytes && size >= rows*longRowBytes:
		// A few long rows would otherwise soon cause the longest pause.
		return topTier
	case rows >= segmentRows/mergeFanIn || size >= segmentBytes/mergeFanIn:
		return 1
	default:
		return 0
	}
}

// Remove empties rows, and rebuilds the segments that held their terms.
func (x *Index) Remove(rows []int) error {
	stale := map[int]bool{}
	for _, row := range rows {
		x.setRow(row, "")
		if row < len(x.lengths) {
			x.lengths[row] = 0
		}
		if row < x.tailStart() {
			stale[sort.Search(len(x.segments), func(i int) bool { return x.segments[i].end > row })] = true
		}
	}
	for i := range stale {
		old := x.segments[i]
		rebuilt, err := buildSegment(old.start, x.rows[old.start:old.end])
		if err != nil {
			return err
		}
		x.segments[i] = rebuilt
	}
	return nil
}

// Bytes estimates the heap that the index uses.
func (x *Index) Bytes() int64 {
	total := x.rowBytes + int64(cap(x.rows))*16 + int64(cap(x.lengths))*4
	for _, s := range x.segments {
		total += s.heap
	}
	return total
}

func (x *Index) setRow(row int, content string) {
	x.rowBytes += int64(len(content) - len(x.rows[row]))
	x.rows[row] = content
	delete(x.supplied, row)
}

func (x *Index) tailStart() int {
	if len(x.segments) == 0 {
		return 0
	}
	return x.segments[len(x.segments)-1].end
}
