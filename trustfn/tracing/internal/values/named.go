package values

import (
	"path"
	"regexp"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn/canonical"
)

var capitalised = regexp.MustCompile(`\p{Lu}[\p{Ll}\p{M}]+(?: \p{Lu}[\p{Ll}\p{M}]+)*`)

// Named returns what a text names: its links in canonical form, and its runs of capitalised words in lower case.
func Named(text string) (links, names []string) {
	for _, found := range addresses(text) {
		// A file's name is no site, though .md and .py are also domains.
		if found.kind == KindLink && (!found.doubtful || commonSite.MatchString(found.canonical)) {
			links = append(links, found.canonical)
		}
	}
	for _, at := range capitalised.FindAllStringIndex(text, -1) {
		if standsAlone(text, at[0], at[1]) {
			names = append(names, canonical.Text(text[at[0]:at[1]]))
		}
	}
	return links, names
}

var commonSite = regexp.MustCompile(`^[^/]*\.(com|org|net|edu|gov|io|dev|info|eu|us|uk|ie|ca|au|nz|de|fr|nl|be|ch|at|es|it|pt|se|no|dk|fi|jp|cn|kr|br)(:\d+)?$`)

var sentenceEnd = regexp.MustCompile(`[.!?]\s|\n\s*\n`)

// Sentences returns the sentences of a text that hold a word or a longer one, in lower case and single-spaced.
func Sentences(text, word string) []string {
	sentences := []string{}
	text, word = strings.ToLower(text), strings.ToLower(word)
	if !strings.Contains(text, word) {
		return sentences
	}
	for _, sentence := range sentenceEnd.Split(text, -1) {
		if strings.Contains(sentence, word) {
			sentences = append(sentences, singleSpaced(sentence))
		}
	}
	return sentences
}

// Passage returns the words of a text around a value, in at most about so many bytes, or its start if the value is disguised.
func Passage(text, value string, size int) string {
	text = singleSpaced(text)
	sought := []string{value, webPrefix.ReplaceAllString(strings.ToLower(value), ""), New(value).amount, path.Base(value)}
	for _, spelling := range sought {
		if spelling == "" || len(spelling) > size {
			continue
		}
		pattern, err := regexp.Compile(`(?i)` + regexp.QuoteMeta(spelling))
		if err != nil {
			continue
		}
		if at := pattern.FindStringIndex(text); at != nil {
			margin := (size - len(spelling)) / 2
			return wholeWords(text, max(0, at[0]-margin), at[0], at[1], min(len(text), at[1]+margin))
		}
	}
	return wholeWords(text, 0, 0, 0, min(len(text), size))
}

// wholeWords cuts text[start:end] back to spaces, but keeps text[from:to].
func wholeWords(text string, start, from, to, end int) string {
	var before, after string
	if start > 0 {
		before = "…"
		start += strings.IndexByte(text[start:from], ' ') + 1
	}
	if end < len(text) {
		after = "…"
		if space := strings.LastIndexByte(text[to:end], ' '); space >= 0 {
			end = to + space
		}
	}
	return before + strings.ToValidUTF8(text[start:end], "") + after
}

// People returns the text's mail addresses, each with the name that its mailbox spells.
func (t *Text) People() map[string][]string {
	people := map[string][]string{}
	for address := range t.addresses {
		if strings.Contains(address, "@") && !strings.Contains(address, "/") {
			people[address] = []string{Value{address: address}.MailboxName()}
		}
	}
	return people
}
