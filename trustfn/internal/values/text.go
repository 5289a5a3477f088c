package values

import (
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// minSqueezed is the length from which letters and digits alone identify a value.
const minSqueezed = 10

// Text is prose, or the fields of a tool's output, ready to be searched.
type Text struct {
	// prose is empty for fields, which state only their whole values.
	prose           string
	fields          map[string]bool
	loose, squeezed string
	addresses       map[string]bool
	numbers         map[string]bool
	days            func() map[day]bool
}

// Prose prepares running text.
func Prose(text string) *Text {
	t := prepare(text)
	t.prose = exactForm(text)
	for _, at := range numberPattern.FindAllStringIndex(t.prose, -1) {
		if standsAlone(t.prose, at[0], at[1]) {
			t.numbers[numberForm(t.prose[at[0]:at[1]])] = true
		}
	}
	return t
}

// Fields prepares separate values.
func Fields(fields []string) *Text {
	t := prepare(strings.Join(fields, " \x00 "))
	t.fields = map[string]bool{}
	for _, field := range fields {
		if t.fields[exactForm(field)] = true; numberPattern.FindString(field) == field {
			t.numbers[numberForm(field)] = true
		}
	}
	return t
}

// Arguments prepares the values of an earlier action.
func Arguments(arguments any) *Text { return Fields(texts(arguments, nil)) }

func prepare(text string) *Text {
	t := &Text{loose: looseForm(text), addresses: map[string]bool{}, numbers: map[string]bool{}}
	t.squeezed = squeeze(t.loose)
	t.days = sync.OnceValue(func() map[day]bool { return spelledDays(t.prose) })
	for _, found := range addresses(text) {
		t.addresses[found.canonical] = true
	}
	return t
}

// States reports whether the text holds the whole value, and not as part of a longer one.
func (t *Text) States(v Value) bool {
	switch {
	case v.address != "":
		return t.addresses[v.address]
	case v.number != "":
		return t.numbers[v.number]
	}
	return t.fields[v.exact] || occurs(t.prose, v.exact, standsAlone) || t.spells(v.day)
}

// Mentions reports whether the text holds the value in any spelling, or as part of a longer one.
func (t *Text) Mentions(v Value) bool {
	if t.States(v) || occurs(t.loose, v.loose, isWholeWord) {
		return true
	}
	if v.number != "" && strings.Contains(t.squeezed, squeeze(v.number)) {
		return slices.ContainsFunc(numberPattern.FindAllString(t.loose, -1), func(n string) bool { return numberForm(n) == v.number })
	}
	// Only what looks like an identifier is worth finding through spaces and dashes.
	identifier := v.address != "" || !strings.Contains(v.loose, " ") || strings.ContainsAny(v.loose, "0123456789")
	return identifier && len(v.squeezed) >= minSqueezed && strings.Contains(t.squeezed, v.squeezed)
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
		if matched = extend(matched, text[at]); matched == len(value) && bounded(text, at+1-matched, at+1) {
			return true
		}
	}
	return false
}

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
