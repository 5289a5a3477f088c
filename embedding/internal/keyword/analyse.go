package keyword

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/blevesearch/bleve/v2/analysis"
	"github.com/blevesearch/bleve/v2/analysis/char/asciifolding"
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// unspacedScripts do not separate their words with spaces, or (Hangul) join
// particles to them.
var unspacedScripts = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul,
	unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan,
}

// analyse returns a text's terms, with repeats. No term is empty or holds a space.
func (x *Index) analyse(text string) ([]string, error) {
	a, err := analyserFor(cmp.Or(x.Language, English))
	if err != nil {
		return nil, err
	}
	text = unescape(text)
	var terms []string
	spaced := []byte(text)
	if !isASCII(text) {
		spaced, terms = splitUnspaced(normalise(text))
	}
	tokens := a.Tokenizer.Tokenize(spaced)
	source := string(spaced) // the filters write over the tokens' bytes
	terms = slices.Grow(terms, len(tokens))
	for i, token := range tokens {
		word := source[token.Start:token.End]
		scratch := tokens[i : i+1 : i+1]
		before := len(terms)
		terms = a.appendStems(terms, word, scratch)
		if isStopWord := len(terms) == before; isStopWord {
			terms = appendAbbreviation(terms, source, tokens, i)
		}
		terms = appendSignedName(terms, word, source[token.End:])
		for _, part := range partsOf(word) {
			terms = a.appendStems(terms, part, scratch)
		}
	}
	return terms, nil
}

// appendStems appends a word's stem, unless it is a stop word. Where accents change the stem it
// appends both, so that the word is found in its other forms, and also when typed without them.
func (a *analyser) appendStems(terms []string, word string, scratch analysis.TokenStream) []string {
	folded := fold(word)
	var accented string
	if a.readsAccents && folded != word {
		accented = fold(a.stem(word, scratch))
		if accented == "" {
			return terms
		}
		terms = append(terms, accented)
	}
	if plain := fold(a.stem(folded, scratch)); plain != "" && plain != accented {
		terms = append(terms, plain)
	}
	return terms
}

// stem returns "" for a stop word. It overwrites scratch, a stream of one token.
func (a *analyser) stem(word string, scratch analysis.TokenStream) string {
	token := scratch[0]
	token.Term = append(token.Term[:0:len(token.Term)], word...)
	stream := scratch
	for _, filter := range a.TokenFilters {
		stream = filter.Filter(stream)
	}
	if len(stream) == 0 {
		return ""
	}
	return string(stream[0].Term)
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

// normalise removes compatibility forms such as full width, and marks that are not seen.
func normalise(text string) string {
	return norm.NFKC.String(strings.Map(func(r rune) rune {
		const softHyphen = '\u00ad'
		if r == softHyphen || unicode.Is(unicode.Variation_Selector, r) {
			return -1
		}
		return r
	}, strings.ToValidUTF8(text, " ")))
}

// fold removes accents, and the case of a word that is not ASCII. Marks that
// spell a different sound, such as Hindi's vowels, stay.
func fold(word string) string {
	if isASCII(word) {
		return word
	}
	bare := strings.Map(func(r rune) rune {
		const firstAccent = '\u0300'
		const lastAccent = '\u036f'
		if r >= firstAccent && r <= lastAccent {
			return -1
		}
		return r
	}, cases.Fold().String(norm.NFD.String(word)))
	return string(asciifolding.New().Filter(norm.NFC.Bytes([]byte(bare))))
}

// splitUnspaced takes the unspaced scripts out of a text, as single characters
// and overlapping pairs: pairs stand in for words, and singles serve queries of
// one character. Bleve's CJK filter does the same, but its tokeniser drops Thai
// and keeps Korean words whole.
func splitUnspaced(text string) (rest []byte, terms []string) {
	previous := -1 // where the last character began, if it was unspaced
	for i, r := range text {
		if !isUnspaced(r) {
			rest = utf8.AppendRune(rest, r)
			previous = -1
			continue
		}
		end := i + utf8.RuneLen(r)
		terms = append(terms, text[i:end])
		if previous >= 0 {
			terms = append(terms, text[previous:end])
		} else {
			rest = append(rest, ' ')
		}
		previous = i
	}
	return rest, terms
}

func isUnspaced(r rune) bool {
	const firstThai = '\u0e00'
	const longVowelMark = 'ー'
	return r >= firstThai && (r == longVowelMark || unicode.In(r, unspacedScripts...) && !unicode.IsPunct(r))
}
