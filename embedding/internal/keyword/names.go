package keyword

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/blevesearch/bleve/v2/analysis"
)

// shoutedWords is how many words in capitals, one after another, are emphasis and not abbreviations.
const shoutedWords = 3

// searchOperators are written in capitals by people who are used to other search engines.
var searchOperators = []string{"AND", "OR", "NOT"}

// appendAbbreviation keeps a stop word that is written in capitals, such as IT or WHO. The term
// stays in capitals, so that the ordinary word does not find it.
func appendAbbreviation(terms []string, source string, tokens analysis.TokenStream, at int) []string {
	word := source[tokens[at].Start:tokens[at].End]
	word = strings.TrimSuffix(strings.TrimSuffix(word, "'s"), "’s")
	if utf8.RuneCountInString(word) < 2 || !isInCapitals(word) || slices.Contains(searchOperators, word) {
		return terms
	}
	inCapitals := func(i int) bool { return isInCapitals(source[tokens[i].Start:tokens[i].End]) }
	joined := func(i int) bool { return strings.Trim(source[tokens[i-1].End:tokens[i].Start], " ") == "" }
	run := 1
	for i := at; run < shoutedWords && i > 0 && joined(i) && inCapitals(i-1); i-- {
		run++
	}
	for i := at + 1; run < shoutedWords && i < len(tokens) && joined(i) && inCapitals(i); i++ {
		run++
	}
	if run == shoutedWords {
		return terms
	}
	return append(terms, word)
}

func isInCapitals(word string) bool {
	return !strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsUpper(r) })
}

// appendSignedName keeps the signs that end a name, as in C++, C++17, C# or A+. Those in a+b and page#2 join words.
func appendSignedName(terms []string, word, after string) []string {
	for _, signs := range []string{"++", "+", "#"} {
		rest, found := strings.CutPrefix(after, signs)
		if !found {
			continue
		}
		last, _ := utf8.DecodeLastRuneInString(word)
		next, _ := utf8.DecodeRuneInString(rest)
		if unicode.IsLetter(last) && (!isWordRune(next) || signs == "++" && unicode.IsDigit(next)) {
			return append(terms, fold(strings.ToLower(word))+signs)
		}
		break
	}
	return terms
}
