// Package copies finds which texts a new one repeats word for word. A memory is a copy of a text if it repeats a
// passage of it: an identifier, a whole sentence of three words or more, or any eight words in a row.
//
// It is not a stable API.
package copies

import (
	"hash/maphash"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/canonical"
)

const (
	// shortestSentence and longestPassage are counted in words.
	shortestSentence = 3
	longestPassage   = 8
	// An identifier has so many digits, or else one digit among so many characters.
	identifierDigits = 4
	identifierLength = 6
)

// passage is the hash of one word, one identifier, or some words in a row.
type passage uint64

var seed = maphash.MakeSeed()

func passageOf(word string) passage { return passage(maphash.String(seed, word)) }

func (p passage) followedBy(word passage) passage { return (p^p>>29)*0x9e3779b97f4a7c15 + word }

func joined(words []passage) (p passage) {
	for _, word := range words {
		p = p.followedBy(word)
	}
	return p
}

// Text is a text cut into what is compared. Case, accents, escapes and punctuation make no difference.
type Text struct {
	words, identifiers []passage
	// numbers holds every word with a digit, and shortSentences each sentence that is shorter than longestPassage.
	numbers, shortSentences []passage
}

// lineBreaks makes each string of a JSON text, and each line within one, a sentence of its own.
var lineBreaks = strings.NewReplacer(`\\`, " ", `\n`, "\n", `\"`, "\n", `"`, "\n")

// Read cuts up the parts of one text, such as its content and its metadata. It is safe for concurrent use.
func Read(parts ...string) *Text {
	t := &Text{}
	for _, part := range parts {
		for _, sentence := range provenance.Sentences(lineBreaks.Replace(part), -1) {
			t.addSentence(spaced(canonical.Fold(sentence)))
		}
	}
	return t
}

// ReadNode is Read for a memory. Its metadata counts, since readers are handed that too.
func ReadNode(n *provenance.Node) *Text { return Read(n.Content, string(n.Metadata)) }

func (t *Text) addSentence(sentence string) {
	start := len(t.words)
	for field := range strings.FieldsSeq(sentence) {
		if scheme, link, isLink := strings.Cut(field, "://"); isLink && scheme != "" {
			t.identifiers = append(t.identifiers, passageOf(strings.TrimRightFunc(link, isSeparator)))
		}
		for compound := range strings.FieldsFuncSeq(field, endsCompound) {
			t.addCompound(strings.TrimFunc(compound, isSeparator))
		}
	}
	if words := t.words[start:]; len(words) >= shortestSentence && len(words) < longestPassage {
		t.shortSentences = append(t.shortSentences, joined(words))
	}
}

// addCompound adds words that punctuation joins, as in 555-0142 or ann@example.org.
func (t *Text) addCompound(compound string) {
	hasDigit := strings.ContainsFunc(compound, unicode.IsDigit)
	mayIdentify := hasDigit && !date.MatchString(compound)
	if strings.Contains(compound, "@") || (mayIdentify && isIdentifier(compound)) {
		t.identifiers = append(t.identifiers, passageOf(compound))
	}
	for word := range strings.FieldsFuncSeq(compound, isSeparator) {
		p := passageOf(word)
		t.words = append(t.words, p)
		if hasDigit && strings.ContainsFunc(word, unicode.IsDigit) {
			t.numbers = append(t.numbers, p)
		}
		if mayIdentify && word != compound && isIdentifier(word) && !date.MatchString(word) {
			t.identifiers = append(t.identifiers, p)
		}
	}
}

// date matches a year, and what starts with a day in ISO form. Unrelated texts share those all the time.
var date = regexp.MustCompile(`^(19|20)\d\d($|-\d\d-\d\d)`)

func isIdentifier(word string) bool {
	digits := 0
	for _, r := range word {
		if unicode.IsDigit(r) {
			digits++
		}
	}
	return digits >= identifierDigits || (digits > 0 && len(word) >= identifierLength)
}

func isSeparator(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsMark(r)
}

func endsCompound(r rune) bool { return isSeparator(r) && !strings.ContainsRune(".,-_+@", r) }

// spaced makes a word of each letter of the scripts that are written without spaces.
func spaced(text string) string {
	var out strings.Builder
	for _, r := range text {
		if r > unicode.MaxLatin1 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai) {
			out.WriteString(" " + string(r) + " ")
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// passages returns what a copy of the text would repeat.
func (t *Text) passages() []passage {
	return slices.Concat(t.identifiers, t.shortSentences, runsOf(t.words, longestPassage))
}

// phrases yields each run of words that could be another text's passage.
func (t *Text) phrases() iter.Seq2[passage, []passage] {
	return func(yield func(passage, []passage) bool) {
		for start := range t.words {
			var p passage
			for i, word := range t.words[start:min(start+longestPassage, len(t.words))] {
				if p = p.followedBy(word); i+1 >= shortestSentence && !yield(p, t.words[start:start+i+1]) {
					return
				}
			}
		}
	}
}

func runsOf(words []passage, length int) []passage {
	var runs []passage
	for end := length; end <= len(words); end++ {
		runs = append(runs, joined(words[end-length:end]))
	}
	return runs
}

type set map[passage]struct{}

func setOf(passages []passage) set {
	s := make(set, len(passages))
	s.add(passages)
	return s
}

func (s set) add(passages []passage) {
	for _, p := range passages {
		s[p] = struct{}{}
	}
}

func (s set) has(p passage) bool {
	_, has := s[p]
	return has
}

func (s set) hasAll(passages []passage) bool {
	return !slices.ContainsFunc(passages, func(p passage) bool { return !s.has(p) })
}
