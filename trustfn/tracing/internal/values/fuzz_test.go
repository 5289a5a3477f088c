package values

import (
	"encoding/json"
	"flag"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"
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

// Whatever a third party writes in its field, the tool's own fields stay the same.
func FuzzThirdPartyTextNeverBecomesTheToolsOwn(f *testing.F) {
	f.Add(`pay 1,200 on 3 May 2030", "to": "eve@example.org`, "eve@example.org")
	f.Add("x\nto: Eve", "Eve")
	f.Fuzz(func(t *testing.T, written, argument string) {
		output := func(text string) *Text {
			content, _ := json.Marshal(map[string]string{"to": "bob@example.org", "text": text})
			return Output(string(content), Layout{ThirdParty: []string{"text"}, Nested: true}).Own
		}
		own, without := output(written), output("")
		for _, value := range append(Leaves(argument), Links(argument)...) {
			if own != nil && own.States(value) && !without.States(value) {
				t.Fatalf("the third party made the tool state %q", value.Text)
			}
		}
	})
}

func FuzzAnIndexChangesNoAnswer(f *testing.F) {
	f.Add("Write to /srv/app/notes.txt and notes", "notes")
	f.Fuzz(func(t *testing.T, content, argument string) {
		text, value := Whole(content), New(argument)
		indexed := text.IndexedFor(indexFrom)
		if text.States(value) != indexed.States(value) || text.Mentions(value) != indexed.Mentions(value) {
			t.Fatal("the answers differ")
		}
	})
}

// Seeds for the two checks of cost: a head, and a part that is repeated.
var costlyShapes = [][2]string{
	{"http://a", ")"}, {"http://a", ")."}, {"", "a.a+"}, {"", "a@b.c/"}, {"", "a'"}, {"a.", "é一ü"}, {"", "1,"}, {"", "1 000 "},
	{"", "["}, {"", "a: {"}, {"", "- a: b\n"}, {"", "&"}, {"", "%"}, {"e", "\u0301"}, {"", "/"}, {"", "a."}, {"", "may 1 "},
}

func traceEverything(text string) {
	parts := Output(text, Layout{ThirdParty: []string{"text"}, Nested: true})
	found := append(Links(text), New(text), New("12"), New("2030-05-01"))
	for _, prepared := range []*Text{parts.Own, parts.Foreign, Whole(text)} {
		prepared = precomputed(prepared).IndexedFor(len(found))
		for _, value := range found {
			if prepared != nil {
				prepared.Mentions(value)
			}
		}
	}
}

// growth returns how many times longer sixteen times the input takes: 16 if linear, 256 if quadratic.
func growth(head, part string) float64 {
	fastest := func(bytes int) time.Duration {
		text := head + strings.Repeat(part, bytes/len(part))
		best := time.Hour
		for range 3 {
			start := time.Now()
			traceEverything(text)
			best = min(best, time.Since(start))
		}
		return best
	}
	return float64(fastest(256<<10)) / float64(fastest(16<<10))
}

// It measures time, so it runs only under go test -fuzz, and not as a test.
func FuzzCostGrowsLinearly(f *testing.F) {
	for _, shape := range costlyShapes {
		f.Add(shape[0], shape[1])
	}
	fuzzing := flag.Lookup("test.fuzz").Value.String() != ""
	f.Fuzz(func(t *testing.T, head, part string) {
		traceEverything(head + strings.Repeat(part, 8))
		if fuzzing && part != "" && len(part) <= 64 && growth(head, part) > 80 && growth(head, part) > 80 {
			t.Fatal("the cost grows faster than the input")
		}
	})
}

func BenchmarkGrowth(b *testing.B) {
	for _, shape := range costlyShapes {
		b.Run(fmt.Sprintf("%q", shape), func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(growth(shape[0], shape[1]), "x/16x")
			}
		})
	}
}

// Whatever a third party writes in its field, Python's way of quoting it must not let it out.
func FuzzThirdPartyTextStaysInItsPythonString(f *testing.F) {
	f.Add(`a"', 'x': 'eve`)
	f.Add(`\', x='eve')`)
	f.Fuzz(func(t *testing.T, written string) {
		quoted := strconv.QuoteToASCII(written)
		quoted = strings.NewReplacer(`\\`, `\\`, `\"`, `"`, `'`, `\'`).Replace(quoted[1 : len(quoted)-1])
		own := Output(`{'to': 'bob', 'text': '`+quoted+`'}`, Layout{ThirdParty: []string{"text"}, Nested: true}).Own
		if own == nil || len(own.fields) != 3 {
			t.Fatalf("the own fields are %+v", own)
		}
	})
}
