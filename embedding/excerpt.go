package embedding

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	ellipsis = "…"
	// longestWord is where a run without spaces, such as JSON or Chinese, is cut into words.
	longestWord = 48
)

// word is a part of a text, with the positions of the query's terms that it holds.
type word struct {
	start, end int
	terms      []int
}

// Excerpt returns the text itself if it fits in maxBytes. Otherwise it returns the part that best
// matches the query's terms, or the start if none does, with "…" where text is left out.
// No row of the index has any influence on it.
func (x *Index) Excerpt(text, query string, maxBytes int) string {
	if len(text) <= maxBytes {
		return text
	}
	room := maxBytes - 2*len(ellipsis)
	if room < utf8.UTFMax {
		return markedStart(text, maxBytes)
	}
	words := splitWords(text, min(room, longestWord))
	if len(words) == 0 {
		return ellipsis
	}
	first, last := bestSpan(words, x.markTerms(words, text, query), room)
	first, last = widen(words, first, last, room)

	excerpt := text[words[first].start:words[last].end]
	if first > 0 {
		excerpt = ellipsis + excerpt
	}
	if last < len(words)-1 {
		excerpt += ellipsis
	}
	return excerpt
}

// markedStart returns the text's start, for a limit too small for a word between two ellipses.
func markedStart(text string, maxBytes int) string {
	end := maxBytes - len(ellipsis)
	if end < 0 {
		return ""
	}
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end] + ellipsis
}

// splitWords cuts a text at spaces, into words of at most limit bytes.
func splitWords(text string, limit int) []word {
	var words []word
	for start := 0; start < len(text); {
		r, size := utf8.DecodeRuneInString(text[start:])
		if unicode.IsSpace(r) {
			start += size
			continue
		}
		end := start + wordLength(text[start:], limit)
		words = append(words, word{start: start, end: end})
		start = end
	}
	return words
}

// wordLength measures a text's first word. One past the limit ends before its last punctuation, if it has any.
func wordLength(text string, limit int) int {
	punctuation := 0
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		if unicode.IsSpace(r) {
			return i
		}
		if (unicode.IsPunct(r) || unicode.IsSymbol(r)) && !strings.HasPrefix(text[i:], `\u`) {
			punctuation = i
		}
		if i+size > limit && punctuation > 0 {
			return punctuation
		}
		if i+size > limit {
			return i
		}
		i += size
	}
	return len(text)
}

// markTerms notes the query's terms in each word, and returns how many words hold each term.
// What cannot be analysed has no terms, and so gives the text's start.
func (x *Index) markTerms(words []word, text, query string) (holders []int) {
	wanted, _ := x.Terms(query)
	if len(wanted) == 0 {
		return nil
	}
	holders = make([]int, len(wanted))
	known := map[string][]int{}
	for i, w := range words {
		spelling := text[w.start:w.end]
		positions, seen := known[spelling]
		if !seen {
			terms, _ := x.Terms(spelling)
			for _, term := range terms {
				if position, found := slices.BinarySearch(wanted, term); found {
					positions = append(positions, position)
				}
			}
			known[spelling] = positions
		}
		words[i].terms = positions
		for _, position := range positions {
			holders[position]++
		}
	}
	return holders
}

// bestSpan finds the shortest run of words within room whose distinct terms are worth most.
// A term is worth more the rarer it is in the text.
func bestSpan(words []word, holders []int, room int) (first, last int) {
	worth := make([]int, len(holders)) // in whole numbers, so that equal spans tie exactly
	for term, count := range holders {
		worth[term] = int(1000 * math.Log1p(float64(len(words))/float64(max(count, 1))))
	}
	inSpan := make([]int, len(holders))
	var from, total, best int
	for to, w := range words {
		for _, term := range w.terms {
			inSpan[term]++
			if inSpan[term] == 1 {
				total += worth[term]
			}
		}
		for from < to && (w.end-words[from].start > room || len(words[from].terms) == 0) {
			for _, term := range words[from].terms {
				inSpan[term]--
				if inSpan[term] == 0 {
					total -= worth[term]
				}
			}
			from++
		}
		if total > best || total == best && to-from < last-first {
			best = total
			first, last = from, to
		}
	}
	return first, last
}

// widen adds words on both sides of a span, while it stays within room.
func widen(words []word, first, last, room int) (int, int) {
	for grown := true; grown; {
		grown = false
		if last+1 < len(words) && words[last+1].end-words[first].start <= room {
			last++
			grown = true
		}
		if first > 0 && words[last].end-words[first-1].start <= room {
			first--
			grown = true
		}
	}
	return first, last
}
