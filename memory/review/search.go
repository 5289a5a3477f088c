package review

import (
	"slices"
	"sort"
	"strings"
	"time"
)

// searchBytes bounds the text that one request searches, since the space waits meanwhile.
const searchBytes = 8 << 20

// search looks for words in texts, in any letter case, and counts what it has read.
type search struct {
	words string
	read  int
}

func newSearch(words string) *search { return &search{words: strings.ToLower(words)} }

func (s *search) finds(text string) bool {
	s.read += len(text)
	return strings.Contains(strings.ToLower(text), s.words)
}

// newestMatching returns a page of the items before a revision, or of the newest for 0, and the
// revision before which to go on, or 0 at the end. A page is short when the search has reached searchBytes.
func newestMatching[T any](items []T, rev func(T) uint64, before uint64, s *search, fits func(T) bool) (page []T, next uint64) {
	if before > 0 {
		items = items[:sort.Search(len(items), func(i int) bool { return rev(items[i]) >= before })]
	}
	for _, item := range slices.Backward(items) {
		if s.read > searchBytes {
			return page, rev(item) + 1
		}
		if !fits(item) {
			continue
		}
		if len(page) == pageSize {
			return page, rev(item) + 1
		}
		page = append(page, item)
	}
	return page, 0
}

func isAnyOr(want, got string) bool { return want == "" || want == got }

// within reports whether a time is from since on and before until. Either may be unset.
func within(t, since, until time.Time) bool {
	return !t.Before(since) && (until.IsZero() || t.Before(until))
}
