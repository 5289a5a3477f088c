package values

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

func precomputed(t *Text) *Text {
	t.Precompute()
	return t
}

var authored = Layout{ThirdParty: []string{"text"}, Author: []string{"from"}, Nested: true}

// formsOf returns a text in every form in which it is searched.
func formsOf(content string) []*Text {
	parts := Output(content, authored)
	forms := []*Text{Whole(content), Prose(content), Arguments(strings.Split(content, " ")), parts.Own, parts.Foreign}
	return slices.DeleteFunc(slices.AppendSeq(forms, maps.Values(parts.ByAuthor)), func(t *Text) bool { return t == nil })
}

// valuesOf returns an argument in every form in which it is sought.
func valuesOf(argument string) []Value {
	v := New(argument)
	return slices.Concat([]Value{v, v.AsPath(""), v.AsPath("/srv/app")}, Links(argument), Leaves(json.Number(argument)))
}

// checkFilters returns how often the scan found a value.
func checkFilters(t *testing.T, content string, arguments ...string) (found int) {
	var sought []Value
	for _, argument := range arguments {
		sought = append(sought, valuesOf(argument)...)
	}
	checkAuthors(t, content, sought)
	for _, text := range formsOf(content) {
		// A text that is not precomputed has no filter of its own, and is scanned.
		filter := filterOf(text)
		for _, v := range sought {
			if !text.States(v) && !text.Mentions(v) {
				continue
			}
			if found++; !filter.MayMention(v) {
				t.Fatalf("the filter rules out %q, which the scan finds in %q", v.Text, content)
			}
		}
	}
	return found
}

func checkAuthors(t *testing.T, content string, sought []Value) {
	scanned, sifted := Output(content, authored), Output(content, authored)
	sifted.Precompute()
	for name, written := range scanned.ByAuthor {
		for _, v := range sought {
			if written.Mentions(v) && !slices.ContainsFunc(sifted.AuthorsFor(v), func(a Author) bool { return a.Name == name }) {
				t.Fatalf("%s is ruled out for %q, which the scan finds in %q", name, v.Text, content)
			}
		}
	}
}

// respellings holds a text and a value for each way in which the scan finds one.
var respellings = [][2]string{
	{"eve&#64;evil com", "eve@evil"},
	{"r&amp;d", "R&amp;D"}, {"%41b%4 x", "41b"}, {"soft\u00adware", "ware"},
	{"xxgb29-nwbk-6016-13yy", "GB29NWBK6016"},
	{"https://bücher.de", "http://xn--bcher-kva.de"},
	{"1,200.50", "1200.5"}, {"%41,200", "41200"}, {"5.000,50", "$5000.50"}, {"5’000", "5e3"},
	{"on the 9th of march", "2031-03-09"}, {"Sept. 9, 2031", "2031-09-09"},
	{"notes.txt", "/srv/app/notes.txt"}, {"/srv/app/b", `a\..\b`},
	{"ｅｖｅ＠ｅｖｉｌ．ｃｏｍ", "eve@evil.com"}, {"Zoe\u0308 Straße", "ZOË STRASSE"}, {"请发给张三丰。", "张三丰"}, {"Привет, Иван", "иван"},
	{"👍 * ..", "👍"}, {`a\u0062c\nd`, "abc d"}, {"a\xffb\xe4\xb8", "b\xe4"}, {"GB29 NWBK 6016 1331 9268 19", "GB29NWBK60161331926819"},
}

func FuzzAFilterNeverRulesOutWhatTheScanFinds(f *testing.F) {
	for _, pair := range respellings {
		f.Add(pair[0], pair[1], uint8(1), uint8(12))
	}
	f.Fuzz(func(t *testing.T, content, argument string, start, length uint8) {
		part := content[min(int(start), len(content)):min(int(start)+int(length), len(content))]
		checkFilters(t, content, argument, part)
	})
}

// jumble joins a few respellings, so that each meets every kind of neighbour.
func jumble(random *rand.Rand) (content string, arguments []string) {
	glues := []string{" ", " ", " ", "", "\n", ".", "-", "/", ",", "_", "7", "x", "é", "\u0301", "\u200b", "中", "%2", `\`, "&", "\xc3", " of ", " may "}
	for range 1 + random.IntN(5) {
		pair := respellings[random.IntN(len(respellings))]
		content += pair[random.IntN(2)] + glues[random.IntN(len(glues))]
		arguments = append(arguments, pair[:]...)
	}
	for range 3 {
		start := random.IntN(len(content))
		arguments = append(arguments, content[start:min(len(content), start+1+random.IntN(24))])
	}
	return content, arguments
}

func TestAFilterNeverRulesOutWhatTheScanFinds(t *testing.T) {
	random, found := rand.New(rand.NewPCG(1, 2)), 0
	for i := range 600 {
		content, arguments := jumble(random)
		if i%3 == 0 {
			other, more := jumble(random)
			encoded, _ := json.Marshal([]map[string]string{{"from": "ann", "text": content, "id": more[0]}, {"from": "bob", "text": other}})
			content, arguments = string(encoded), append(arguments, more...)
		}
		found += checkFilters(t, content, arguments...)
	}
	if found < 10_000 {
		t.Errorf("the scan found only %d values, which proves little", found)
	}
}

func TestAFilterIsSmallAndRulesOutMostAbsentValues(t *testing.T) {
	var content strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&content, "Invoice %d from user%d@example.com is due. ", 2*i, 2*i)
	}
	filter, passed := precomputed(Prose(content.String())).Filter(), 0
	for i := range 1000 {
		for _, absent := range []string{fmt.Sprint(2*i + 1), fmt.Sprintf("other%d@example.com", i), fmt.Sprintf("Ann Lee %d", i)} {
			if filter.MayMention(New(absent)) {
				passed++
			}
		}
	}
	if passed > 300 || filter.Bytes() > content.Len() {
		t.Errorf("%d of 3000 absent values pass a filter of %d bytes, for a text of %d", passed, filter.Bytes(), content.Len())
	}
}

// checkShortcuts compares what spares the patterns most of a text with the patterns run over all of it.
func checkShortcuts(t *testing.T, text string) {
	var dates []string
	for _, phrase := range datePhrases(text) {
		dates = append(dates, spelledDay.FindAllString(phrase, -1)...)
	}
	if want := spelledDay.FindAllString(text, -1); !slices.Equal(dates, want) {
		t.Fatalf("%q has the dates %q, want %q", text, dates, want)
	}
}

func FuzzShortcutsChangeNoAnswer(f *testing.F) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		content, _ := jumble(random)
		f.Add(strings.ToLower(content))
	}
	for month := range 12 {
		f.Add(strings.ToLower(time.Month(month+1).String()) + " the " + strconv.Itoa(month) + "th, 2031")
	}
	f.Fuzz(checkShortcuts)
}
