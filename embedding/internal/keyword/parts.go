package keyword

import (
	"slices"
	"unicode"
	"unicode/utf8"
)

// longestName is the most characters that are split at their capitals. A longer run is encoded data.
const longestName = 64

// partsOf returns the words within an identifier, an address or a list of numbers, and nothing
// for a plain word. A single character is no part.
func partsOf(word string) []string {
	if isPlain(word) {
		return nil
	}
	pieces := splitAtJoiners([]rune(word))
	var parts []string
	for _, piece := range pieces {
		humps := splitAtCapitals(piece)
		if len(humps) > 1 && len(pieces) > 1 {
			humps = append(humps, piece)
		}
		for _, hump := range humps {
			if len(hump) > 1 {
				parts = append(parts, string(hump))
			}
		}
	}
	return slices.DeleteFunc(parts, func(part string) bool { return part == word })
}

// isPlain is the fast path: it reports whether a word surely has no parts.
func isPlain(word string) bool {
	_, first := utf8.DecodeRuneInString(word)
	for i, r := range word {
		if !isWordRune(r) || i >= first && unicode.IsUpper(r) {
			return false
		}
	}
	return true
}

func isWordRune(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) }

func splitAtJoiners(word []rune) (pieces [][]rune) {
	start := 0
	for i := range word {
		if isJoiner(word, i) {
			pieces = append(pieces, word[start:i])
			start = i + 1
		}
	}
	return append(pieces, word[start:])
}

// isJoiner says whether a character stands between two words. The point in 3.14 does not, nor
// does the apostrophe before an ending as short as those of "don't" and "we'll".
func isJoiner(word []rune, i int) bool {
	const longestEnding = 2
	after := word[i+1:]
	switch word[i] {
	case '.':
		return i == 0 || len(after) == 0 || !unicode.IsDigit(word[i-1]) || !unicode.IsDigit(after[0])
	case '\'', '’':
		return len(after) > longestEnding
	default:
		return unicode.IsPunct(word[i])
	}
}

// splitAtCapitals splits fetchHTTPStatus into fetch, HTTP and Status, and leaves URLs whole.
func splitAtCapitals(name []rune) (humps [][]rune) {
	if len(name) > longestName {
		return [][]rune{name}
	}
	start := 0
	for i := 1; i < len(name); i++ {
		startsWord := i+2 < len(name) && unicode.IsLower(name[i+1]) && unicode.IsLower(name[i+2])
		if unicode.IsUpper(name[i]) && (unicode.IsLower(name[i-1]) || startsWord) {
			humps = append(humps, name[start:i])
			start = i
		}
	}
	return append(humps, name[start:])
}
