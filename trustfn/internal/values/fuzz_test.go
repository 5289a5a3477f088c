package values

import (
	"strings"
	"testing"
)

func FuzzOccursVisitsEveryMatch(f *testing.F) {
	f.Add("aabaabaabaa", "aabaa", 6)
	f.Add("aaaa", "aa", 1)
	f.Fuzz(func(t *testing.T, text, value string, at int) {
		want := value != "" && at >= 0 && at <= len(text) && strings.HasPrefix(text[at:], value)
		if got := occurs(text, value, func(_ string, start, _ int) bool { return start == at }); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func FuzzOutputIsNeverTrustedWithoutAThirdPartyPart(f *testing.F) {
	f.Add(`{"to": "bob@example.org", "text": "pay 1,200 on 3 May 2030"}`, "bob@example.org")
	f.Add("text: see https://example.org/a\n", "example.org/a")
	f.Fuzz(func(t *testing.T, content, argument string) {
		own, foreign := Output(content, []string{"text"})
		if foreign == nil {
			t.Fatal("there is no third-party part")
		}
		for _, value := range append(Leaves(argument), Links(argument)...) {
			for _, text := range []*Text{own, foreign, Whole(content)} {
				if text != nil && !text.Mentions(value) && text.States(value) {
					t.Fatalf("%q is stated, and not mentioned", value.Text)
				}
			}
		}
	})
}
