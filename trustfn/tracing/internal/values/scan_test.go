package values

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

const (
	linkTail = "[^\\s<>\"'`，。、「」（）]"
	letter   = `[^\P{L}\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}]`
	label    = `(?:` + letter + `|[\p{N}\p{M}_-])+`
	mailbox  = `(?:` + letter + `|[\p{N}._%+-])+`
	host     = label + `(?:\.` + label + `)+`
)

// Its groups are in the order of addressKind.
var addressPattern = regexp.MustCompile(`((?i:[a-z][a-z0-9+.-]*://|https?:|www\.)` + linkTail + `+)` +
	`|(` + mailbox + `(?:'` + mailbox + `)?@` + host + `)` +
	`|(\b[A-Z]{2}\d{2}(?:[A-Z0-9]{11,30}|(?: [A-Z0-9]{4}){3,7}(?: \d{1,3})?)\b)` +
	`|(` + host + `(?::\d+)?(?:[/?]` + linkTail + `*)?)`)

func FuzzTheScannerFindsWhatThePatternDoes(f *testing.F) {
	f.Add("See HTTP:/a, ftp://b/c) o'b.c@d.e/f.g:80?h 请发给bob@example.com。 xwww.a a'b'c@d.e")
	f.Add("GB29 NWBK 6016 1331 9268 19 DE89370400440532013x a.a+a.a+://b http:// a@b")
	f.Fuzz(func(t *testing.T, text string) {
		// The pattern folds these two into k and s. No program takes them in a scheme.
		text = strings.NewReplacer("\u212a", "", "\u017f", "").Replace(strings.ToValidUTF8(text, "?"))
		var got, want [][3]int
		for _, match := range addressPattern.FindAllStringSubmatchIndex(text, -1) {
			group := slices.IndexFunc(match[2:], func(at int) bool { return at >= 0 })
			want = append(want, [3]int{1 + group/2, match[0], match[1]})
		}
		s := scanner{text: text}
		for kind, start, end := s.next(0); kind != noAddress; kind, start, end = s.next(end) {
			got = append(got, [3]int{int(kind), start, end})
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
