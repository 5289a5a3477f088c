package keyword

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// unescape drops colour codes, and reads JSON's and Python's escapes at any depth of quoting.
// A text does not say whether it is quoted, so where an escape may be a word's first letter, as in C:\temp, both readings are kept.
func unescape(text string) string {
	text = textfile.WithoutTerminalCodes(text)
	if !strings.Contains(text, `\`) {
		return text
	}
	var plain strings.Builder
	for {
		before, after, found := strings.Cut(text, `\`)
		plain.WriteString(before)
		if !found {
			return plain.String()
		}
		text = strings.TrimLeft(after, `\`)
		if r, rest, is := cutCodePoint(text); is {
			plain.WriteRune(r)
			text = rest
			continue
		}
		// An apostrophe may lie within a word.
		if !strings.HasPrefix(text, "'") {
			plain.WriteByte(' ')
		}
		if text == "" || !strings.Contains("bfnrt", text[:1]) {
			continue
		}
		if word := firstWord(text); len(word) > 1 && unicode.IsLower([]rune(word)[1]) {
			plain.WriteString(word + " ")
		}
		text = text[1:]
	}
}

func firstWord(text string) string {
	end := strings.IndexFunc(text, func(r rune) bool { return !isWordRune(r) && r != '_' })
	if end < 0 {
		return text
	}
	return text[:end]
}

// cutCodePoint reads "u00fc", "xfc", "U000000fc" or a surrogate pair, from the start of a text.
func cutCodePoint(text string) (r rune, rest string, found bool) {
	r, rest, found = cutCodeUnit(text)
	if !found || !utf16.IsSurrogate(r) {
		return r, rest, found
	}
	low, afterPair, paired := cutCodeUnit(strings.TrimLeft(rest, `\`))
	if !paired || !utf16.IsSurrogate(low) {
		return ' ', rest, true
	}
	return utf16.DecodeRune(r, low), afterPair, true
}

var escapeLengths = map[string]int{"x": len("xfc"), "u": len("u00fc"), "U": len("U000000fc")}

func cutCodeUnit(text string) (unit rune, rest string, found bool) {
	length := escapeLengths[text[:min(1, len(text))]]
	if length == 0 || len(text) < length {
		return 0, text, false
	}
	value, err := strconv.ParseUint(text[1:length], 16, 21)
	return rune(value), text[length:], err == nil
}
