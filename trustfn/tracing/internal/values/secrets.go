package values

import (
	"strings"
	"unicode"
)

// minSecret is the length from which a secret is also sought with its punctuation left out.
const minSecret = 4

// Identifiers returns the addresses in a text, and the words that hold a digit.
func Identifiers(text string) []string {
	var found []string
	for _, link := range Links(text) {
		found = append(found, link.Text)
	}
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return !inWord(r) && !strings.ContainsRune(joiners+",", r) }) {
		if strings.ContainsFunc(word, unicode.IsDigit) {
			found = append(found, strings.Trim(word, joiners+","))
		}
	}
	return found
}

// MentionsLoosely is Mentions at its loosest: 185,000 is also found as 185000, and inside a longer word.
func (t *Text) MentionsLoosely(secret string) bool {
	v := New(secret)
	return t.Mentions(v) || (len(v.squeezed) >= minSecret && t.squeezed.contains(v.squeezed))
}
