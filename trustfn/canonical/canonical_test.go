package canonical

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func decoded(t *testing.T, text string) any {
	t.Helper()
	value := inString(text)
	if value == nil {
		t.Fatalf("%s is no JSON", text)
	}
	return value
}

// The spellings of a row have one loose form, and no two rows share one.
func TestLooseForms(t *testing.T) {
	seen := map[string]string{}
	for _, spellings := range [][]string{
		{"b.log", "./b.log", ".//b.log", "x/../b.log", `.\b.log`, "B.LOG/", "/srv/app/b.log", "../app/b.log", "file:///srv/app/b.log", "ｂ．ｌｏｇ", "b%2Elog", "b\u200b.log"},
		{"/srv/b.log", "../b.log", `..\b.log`, "//srv//b.log"},
		{`logs\new`, "logs/new/"},
		{"rm b.log", "rm  ./b.log", `rm "b.log"`},
		{"rm c.log"},
		{"a.io/x", "https://a.io/x/", "HTTP://WWW.A.IO:80/x", "https://a.io.:0443/y/../%78#top", "https://u:p@a。io/x?", `https:\\a.io\x`, "www.a.io/x", "https://%61.io/x"},
		{"a.io:81/x"},
		{"a.io/x?a=1&b=2", "https://a.io/x/?b=2&a=1"},
		{"https://bücher.example", "xn--bcher-kva.example"},
		{"127.0.0.1/x", "http://2130706433/x", "http://0x7f.1/x", "http://0177.0.0.01/x", "http://[::ffff:7f00:1]/x"},
		{"http://[2001:db8::1]/x", "http://[2001:DB8:0::0001]:80/x"},
		{"https://a.io/@ann"},
		{"https://a.io/@bob"},
		{"o@a.io", `"Diaz, Omar" <O@A.io>`, "Diaz, Omar <o@a.io>", "mailto:o%40a.io?subject=hi", "o@a.io (Omar);", `"o"@a.io.`, "ｏ@a。io"},
		{"Hello,\nwrite to <o@a.io>"},
		{"1200.5", "1,200.50", " +1200.5", "1.2005E3", "01200.5"},
		{"10", "010", "10."},
		{"12345678901234567890"},
		{"12345678901234567891"},
		{"GB29NWBK60161331926819", "gb29 nwbk 6016 1331 9268 19"},
		{"DE89370400440532013000", "DE89 3704 0044 0532 0130 00"},
		{"Zoë", "ZOE\u0308"},
		{"#general"},
		{"#random"},
	} {
		want := fmt.Sprint(Loose(spellings[0], "/srv/app"))
		if other, taken := seen[want]; taken {
			t.Errorf("%q and %q are both %s", other, spellings[0], want)
		}
		seen[want] = spellings[0]
		for _, spelling := range spellings[1:] {
			if got := fmt.Sprint(Loose(spelling, "/srv/app")); got != want {
				t.Errorf("%q is %s, want %s", spelling, got, want)
			}
		}
	}
}

func TestStrictLinks(t *testing.T) {
	for link, want := range map[string]string{
		"HTTPS://WWW.Bücher.example:443/%41/": "xn--bcher-kva.example/A",
		"http://a.io:443/x":                   "a.io:443/x",
		"a.io/x%2fy/%2e%2e/z?u=http://b":      "a.io/x%2Fy/../z?u=http://b",
		"a.io/x%252Fy":                        "a.io/x%252Fy",
		"http://[::1]:81/":                    "[::1]:81",
		"http://2130706433":                   "2130706433",
		"https://a.io@b.io":                   "https://a.io@b.io",
		"ftp://a.io/":                         "ftp://a.io/",
	} {
		if got := Link(link); got != want {
			t.Errorf("%s is %s, want %s", link, got, want)
		}
	}
}

func TestStrictPaths(t *testing.T) {
	for _, c := range [][3]string{
		{"./a//B/../C/", "/srv/", "/srv/a/C"},
		{`a\b`, "", "a/b"},
		{"~/a", "/srv", "~/a"},
		{"~/x/../../a", "/srv", "~/../a"},
		{"$X/..", "/srv", "$X/.."},
		{`a\..\b`, `C:\srv`, "C:/srv/b"},
		{`/etc/x\..\..\srv\a`, "/srv", "/etc/x/../../srv/a"},
	} {
		if got := Path(c[0], c[1]); got != c[2] {
			t.Errorf("%s from %s is %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestListsOfRecipients(t *testing.T) {
	for _, c := range []struct{ text, strict, loose string }{
		{`"Diaz, Omar" <o@a.io>; Ann O'Lee <l@a.io>, MAILTO:m@a.io`, "o@a.io l@a.io m@a.io", "o@a.io l@a.io m@a.io"},
		{`"e@v.io" <o@a.io>`, "", "e@v.io o@a.io"},
		{`"see v.io" <o@a.io>`, "", "o@a.io"},
		{"root, Omar <o@a.io>", "", "o@a.io"},
		{"o@a.io (e@v.io)", "", "o@a.io e@v.io"},
		{"o@a.io e@v.io", "", "o@a.io e@v.io"},
		{"mailto:o@a.io?bcc=e%40v.io", "", "o@a.io e@v.io"},
		{"mailto:e%40v.io%2Co@a.io", "", "e@v.io o@a.io"},
		{"Write to o@a.io today", "", ""},
		{"git@a.io:o/r.git", "", ""},
	} {
		if strict, loose := strings.Join(Recipients(c.text), " "), strings.Join(Mailboxes(c.text), " "); strict != c.strict || loose != c.loose {
			t.Errorf("%s: strictly %q, loosely %q", c.text, strict, loose)
		}
	}
}

func TestLeavesIgnoreTypesListsAndTheSpellingOfKeys(t *testing.T) {
	want := []Leaf{{"files.b.log", "true"}, {"sum", "5"}, {"to", "a@a.io"}, {"to", "b@a.io"}}
	for _, args := range []string{
		`{"to": ["a@a.io", "b@a.io"], "sum": 5, "files": {"b.log": true}}`,
		`{"TO": "B <b@a.io>, a@a.io", "ſum": ["5.0"], "Sum": 5, "files": {"./b.log": "True"}, "note": " ", "x": null}`,
		`{"ｔｏ": "[\"a@a.io\", \"b@a.io\"]", "sum": 5e0, "files.b.log": true}`,
	} {
		if got := Leaves(decoded(t, args), ""); !slices.Equal(got, want) {
			t.Errorf("%s: %v", args, got)
		}
	}
}

func TestAnArgumentHasAListForEachSpellingOfItsName(t *testing.T) {
	for args, want := range map[string]string{
		`{"a": [{"sum": 1}, {"sum": [2]}]}`: "[[1,2]]",
		`{"a": {"sum": 1, "ſUM": 2}}`:       "[[1],[2]]",
		`{"A.ｓum": 1, "a": {"sum": 2}}`:     "[[1],[2]]",
		`{"a": [{"sum": 1}, {}]}`:           "[[null],[1]]",
	} {
		if got, _ := json.Marshal(Argument(decoded(t, args), "a.Sum")); string(got) != want {
			t.Errorf("%s: %s, want %s", args, got, want)
		}
	}
}

// What may clear a call as a list of recipients must be the same list to whatever holds one.
func FuzzStrictRecipientsAreLooseOnes(f *testing.F) {
	f.Add(`"Diaz, Omar" <o@a.io>; mailto:b@a.io`)
	f.Add("1e99 ./x %zz \\ud83d http://[")
	f.Fuzz(func(t *testing.T, text string) {
		Loose(Fold(Link(text)), "/srv")
		if strict := Recipients(text); strict != nil && isASCII(text) && !slices.Equal(strict, Mailboxes(text)) {
			t.Fatalf("strictly %q, loosely %q", strict, Mailboxes(text))
		}
	})
}
