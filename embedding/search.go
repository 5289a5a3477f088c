package embedding

import (
	"fmt"
	"math"
	"sync"
)

// Query describes one search.
type Query struct {
	// Text supplies the keywords.
	Text string
	// Vector is the text's embedding. When it is nil, keywords alone count.
	Vector []float32
	// KeywordWeight, in [0, 1], is the keywords' share of the similarity; the
	// rest is max(0, cosine). A row without vectors has keywords alone.
	KeywordWeight float64
	// MinSimilarity leaves out the rows below it. At 0, rows of similarity 0
	// still fill up K.
	MinSimilarity float64
	// MatchCosine, above 0, leaves out the rows that neither reach it nor score on keywords.
	MatchCosine float64
	// ContextWeight, in [0, 1], is how far a row is lifted towards the better
	// matches of its group: the row before it, the row after it, and the best.
	ContextWeight float64
	// K is the most hits to return.
	K int
	// Admit says, by row, which rows take part; rows past its end do not. The
	// others have no influence on any score.
	Admit []bool
	// Weight gives a row's weight in [0, 1]; nil means 1. It is called in falling
	// relevance, while a row can still reach the best K, and for a row that Behind names.
	Weight func(row int) (float64, error)
	// Behind, if set, may name a row that this one must score less than, should both
	// match. The named row must not be behind another.
	Behind func(row int) (ahead int, found bool)
	// Identity, if set, makes the rows for which it is equal count as one, their best.
	Identity func(row int) string
}

// Hit is one result. Relevance is its Similarity, lifted by its context. Score
// is Relevance × Weight, or less if the row is behind another.
type Hit struct {
	Row                                  int
	Similarity, Relevance, Weight, Score float64
}

// Search returns the best K admitted rows by score, just as scoring every one
// of them would. Ties go to the higher relevance, then to the later row. An
// error from Weight ends the search and is returned as it is.
func (x *Index) Search(q Query) ([]Hit, error) {
	if !isFraction(q.KeywordWeight) {
		return nil, fmt.Errorf("the keyword weight %v is not in [0, 1]", q.KeywordWeight)
	}
	if !isFraction(q.ContextWeight) {
		return nil, fmt.Errorf("the context weight %v is not in [0, 1]", q.ContextWeight)
	}
	if q.K <= 0 {
		return nil, nil
	}
	s := searches.Get().(*search)
	defer s.release()
	s.Query = q
	s.index = x
	if err := s.prepare(); err != nil {
		return nil, err
	}
	if q.ContextWeight > 0 {
		s.linkGroups()
	}
	s.fillBuckets()
	return s.best()
}

func isFraction(x float64) bool { return x >= 0 && x <= 1 }

// search holds one query's working state. Its buffers are pooled, and not kept
// by each index, so that an idle space costs nothing for them. Those that go by
// row are set for the admitted rows alone, and hold stale values elsewhere.
type search struct {
	Query
	index          *Index
	unit           []float32 // Vector at length 1; empty when keywords alone count
	admit          []bool    // Admit less the removed rows
	rows           []int32   // those that admit marks, ascending
	keywords       []float64 // by row
	cosineCeilings []float32 // by row
	ceilings       []float64 // on the similarity, by row
	chains         chains
	buckets        bucketQueue
	ready          hitHeap // rows scored exactly and not yet weighed
}

var searches = sync.Pool{New: func() any { return new(search) }}

func (s *search) release() {
	s.Query = Query{}
	s.index = nil
	searches.Put(s)
}

// fillBuckets sorts the admitted rows that may match roughly, by a ceiling on their relevance.
func (s *search) fillBuckets() {
	s.buckets.reset(len(s.admit))
	for _, admitted := range s.rows {
		if row := int(admitted); s.matches(row, float64(max(s.cosineCeilings[row], 0)), s.ceilings[row]) {
			s.buckets.add(row, s.relevanceCeiling(row))
		}
	}
}

// best weighs rows in falling relevance. A weight is at most 1, so it can stop
// at the first relevance that does not beat the Kth score.
func (s *search) best() ([]Hit, error) {
	s.ready = s.ready[:0]
	kept := topK{limit: s.K, identity: s.Identity}
	for {
		hit, ok := s.next(kept.cutoff())
		if !ok {
			return kept.hits, nil
		}
		if err := s.weigh(&hit); err != nil {
			return nil, err
		}
		if err := s.rankBehind(&hit); err != nil {
			return nil, err
		}
		kept.offer(hit)
	}
}

// next takes the most relevant row left, if its relevance is above cutoff.
func (s *search) next(cutoff float64) (Hit, bool) {
	for s.buckets.limit() > cutoff && (len(s.ready) == 0 || s.ready[0].Relevance < s.buckets.limit()) {
		for row := range s.buckets.takeHighest {
			if hit, matches := s.score(row); matches && hit.Relevance > cutoff {
				s.ready.push(hit)
			}
		}
	}
	if len(s.ready) == 0 || s.ready[0].Relevance <= cutoff {
		return Hit{}, false
	}
	return s.ready.pop(), true
}

// score returns an admitted row's hit before it is weighed, if the row matches.
func (s *search) score(row int) (Hit, bool) {
	cosine := s.cosine(row)
	similarity := s.blend(row, cosine)
	if !s.matches(row, cosine, similarity) {
		return Hit{}, false
	}
	relevance := s.relevance(row, similarity)
	return Hit{Row: row, Similarity: similarity, Relevance: relevance, Weight: 1, Score: relevance}, true
}

func (s *search) weigh(hit *Hit) error {
	if s.Weight == nil {
		return nil
	}
	weight, err := s.Weight(hit.Row)
	if err != nil {
		return err
	}
	if !isFraction(weight) {
		return fmt.Errorf("row %d has the weight %v, which is not in [0, 1]", hit.Row, weight)
	}
	hit.Weight = weight
	hit.Score = hit.Relevance * weight
	return nil
}

// rankBehind keeps a hit's score just below that of the row it is behind.
func (s *search) rankBehind(hit *Hit) error {
	if s.Behind == nil {
		return nil
	}
	row, found := s.Behind(hit.Row)
	if !found || row >= len(s.admit) || !s.admit[row] {
		return nil
	}
	ahead, matches := s.score(row)
	if !matches {
		return nil
	}
	if err := s.weigh(&ahead); err != nil {
		return err
	}
	hit.Score = min(hit.Score, math.Nextafter(ahead.Score, 0))
	return nil
}
