package values

import (
	"index/suffixarray"
	"slices"
	"strings"
)

// searchable is one form of a text, in which values are sought.
type searchable struct {
	text string
	// index is set when so many values will be sought that a scan for each would cost more.
	index *suffixarray.Index
}

func (h searchable) indexed() searchable { return searchable{h.text, suffixarray.New([]byte(h.text))} }

func (h searchable) contains(value string) bool {
	if h.index == nil {
		return strings.Contains(h.text, value)
	}
	return len(h.index.Lookup([]byte(value), 1)) > 0
}

// holds reports whether the value occurs at some place that bounded accepts.
func (h searchable) holds(value string, bounded func(text string, start, end int) bool) bool {
	if h.index == nil {
		return occurs(h.text, value, bounded)
	}
	return slices.ContainsFunc(h.index.Lookup([]byte(value), -1), func(start int) bool {
		return bounded(h.text, start, start+len(value))
	})
}

func occurs(text, value string, bounded func(text string, start, end int) bool) bool {
	first := strings.Index(text, value)
	if value == "" || first < 0 {
		return false
	}
	if bounded(text, first, first+len(value)) {
		return true
	}
	// Knuth-Morris-Pratt: searching afresh after each of many overlapping matches is quadratic.
	borders := make([]int, len(value)+1)
	extend := func(matched int, next byte) int {
		for matched > 0 && (matched == len(value) || value[matched] != next) {
			matched = borders[matched]
		}
		if value[matched] == next {
			matched++
		}
		return matched
	}
	for i := 1; i < len(value); i++ {
		borders[i+1] = extend(borders[i], value[i])
	}
	for at, matched := first+1, 0; at < len(text); at++ {
		// With no match under way, the library gets to the next one far sooner.
		if matched == 0 {
			next := strings.Index(text[at:], value)
			if next < 0 {
				return false
			}
			at, matched = at+next+len(value)-1, len(value)-1
		}
		if matched = extend(matched, text[at]); matched == len(value) && bounded(text, at+1-matched, at+1) {
			return true
		}
	}
	return false
}
