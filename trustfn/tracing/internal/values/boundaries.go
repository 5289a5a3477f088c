package values

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// inWord is false for scripts without spaces, where a word may start at any character.
func inWord(r rune) bool {
	return (unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)) &&
		!unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
}

func isWholeWord(text string, start, end int) bool {
	before, _ := utf8.DecodeLastRuneInString(text[:start])
	after, _ := utf8.DecodeRuneInString(text[end:])
	return !inWord(before) && !inWord(after)
}

// joiners tie words into one value: a path, a date, an address, a decimal.
const joiners = `.-_/\@+&?%#~`

// joinerReach bounds the look along a run of joiners. A longer run is taken to lead on to a word.
const joinerReach = 128

// standsAlone is isWholeWord where joiners that lead on to more of a word are no boundary. A colon
// or an equals sign ties only what follows it, since "to:bob" does state bob.
func standsAlone(text string, start, end int) bool {
	before, after := text[:start], text[end:]
	// A leading slash or dot makes another path, though no word comes before it.
	if strings.HasSuffix(before, "/") || strings.HasSuffix(before, ".") ||
		betweenDigits(before, text[start:], ":") || betweenDigits(before, text[start:], ",") || betweenDigits(text[:end], after, ",") {
		return false
	}
	left := strings.TrimRight(before[max(0, start-joinerReach):], joiners)
	right := strings.TrimLeft(after[:min(len(after), joinerReach)], joiners+":=")
	if (start > joinerReach && len(left) < utf8.UTFMax) || (len(after) > joinerReach && len(right) < utf8.UTFMax) {
		return false
	}
	last, _ := utf8.DecodeLastRuneInString(left)
	next, _ := utf8.DecodeRuneInString(right)
	return !inWord(last) && !inWord(next)
}

// betweenDigits reports whether the cut between two texts lies at a mark within a number, as in 1,200.
func betweenDigits(before, after, mark string) bool {
	left, markBefore := strings.CutSuffix(before, mark)
	right, markAfter := strings.CutPrefix(after, mark)
	return (markBefore || markAfter) && left != "" && right != "" && isDigit(left[len(left)-1]) && isDigit(right[0])
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }
