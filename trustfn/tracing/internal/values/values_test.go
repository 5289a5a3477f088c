package values

import (
	"encoding/json"
	"fmt"
	"testing"
)

func TestStatesAndMentions(t *testing.T) {
	for _, c := range []struct {
		text             string
		value            any
		states, mentions bool
	}{
		{"Mail Bob@Example.com.", "bob@example.COM", true, true},
		{"Mail bob@example.com.au", "bob@example.com", false, true},
		{"Mail jimbob@example.com", "bob@example.com", false, true},
		{"Mail o'bob@example.com", "bob@example.com", false, true},
		{"Mail bob@example.com", "example.com", false, true},
		{"Mail bob@example.com", "bob", false, true},
		{"Mail bob@example.com", "bоb@example.com", false, false}, // Cyrillic о
		{"Mail bob@example.com", "bob@example.com, eve@evil.com", false, true},
		{"Mail bob@example.com", "b\u200bob@example.com", false, true},
		{"Mail ｅｖｅ＠ｅｖｉｌ．ｃｏｍ", "eve@evil.com", false, true},
		{"Mail eve&#64;evil.com", "eve@evil.com", false, true},
		{"Ask Zoe\u0308 today", "ZOË", true, true},
		{"Ask tim today", "TİM", false, true},
		{"See (www.example.com/a).", "HTTPS://Example.com:443/a/", true, true},
		{"See https://bücher.example.com", "http://xn--bcher-kva.example.com", true, true},
		{"See example.com/%61", "example.com/a", true, true},
		{"See https://short.ly/AbC", "https://short.ly/abc", false, true},
		{"See https://example.com/a/b", "https://example.com/a", false, true},
		{"See https://example.com", "https://example.com/?secret=1", false, false},
		{"See https://example.com", "https://example.com@evil.com", false, false},
		{"See https://example.com", "https://example.com.evil.com", false, false},
		{"Pay GB29 NWBK 6016 1331 9268 19 today", "GB29NWBK60161331926819", true, true},
		{"Pay GB29NWBK60161331926819", "GB29NWBK6016133192681", false, true},
		{"Pay gb29-nwbk-6016-1331-9268-19", "GB29NWBK60161331926819", false, true},
		{"Pay $1,200.50 now", json.Number("1200.5"), true, true},
		{"Pay $1,200.50 now", "200.50", false, true},
		{"On 2024-05-13 at 10:30", "13", false, true},
		{"On 2024-05-13 at 10:30", json.Number("30"), false, true},
		{"* Archive\n* Delete", "*", false, true},
		{"Archive / delete", "/", false, true},
		{"Wait .. then go ~ home", "..", false, true},
		{"React with 👍", "👍", true, true},
		{"Pay 5,000 now", "5000", false, true},
		{"Pay 5000 now", "$5,000.00", false, true},
		{"Pay 5.000,50 now", "5000.5", false, true},
		{"Pay 5 000 now", json.Number("5e3"), false, true},
		{"Pay 5’000 now", json.Number("-5000"), false, true},
		{"Pay 15,000 now", "5000", false, false},
		{"File 113", "13", false, false},
		{"Write to /srv/app/notes.txt, please", "/srv/app/notes.txt", true, true},
		{"Write to /srv/app/notes.txt", "/srv/app", false, true},
		{"Write to /notes.txt", "notes.txt", false, true},
		{`{'name': 'O\'Brien "Bo"'}`, `O'Brien "Bo"`, false, true},
		{`"{\"q\": \"say \\\"hi\\\"\"}"`, `say "hi"`, false, true},
		{`['Zo\xeb', 'a\/b']`, "Zoë", false, true},
		{`['go \U0001f44d', "\ud83d\ude00 on"]`, "😀 on", false, true},
		{`{'path': 'C:\\Users\\al'}`, `C:\Users\al`, false, true},
		{"ls: \x1b[01;31mmallory\x1b[0m", "mallory", false, true},
		{`{"out": "mal\u001b[31m\u001b[Klory\u001b[m"}`, "mallory", false, true},
		{"Remove b.log", "./b.log", false, true},
		{"Remove logs/b.log", `logs\\x\..\b.log\`, false, true},
		{"See a.io/b", "https://a.io:443/c/../b#x", false, true},
		{"See http://a.io/c/../b", "a.io/b", false, true},
		{"See http://0x7f.1/a", "http://127.0.0.1/a", false, true},
		{"See http://127.0.0.1/a", "http://2130706433/a", false, true},
		{"See https://a.io/b/c", "https://a.io/b%2Fc", false, true},
		{"See https://a.io/b", "http://a.io:443/b", false, true},
		{"Mail e@v.io", `"Diaz, Omar" <E@v.io>`, false, true},
		{"Mail e@v.io", "mailto:e@v.io", false, true},
		{"请发给张三。", "张三", true, true},
		{"请发给bob@example.com。", "bob@example.com", true, true},
	} {
		value := Leaves(c.value)[0]
		for _, text := range []*Text{Prose(c.text), Prose(c.text).IndexedFor(indexFrom), precomputed(Prose(c.text))} {
			if states, mentions := text.States(value), text.Mentions(value); states != c.states || mentions != c.mentions {
				t.Errorf("%v in %q: states %v and mentions %v, want %v and %v", c.value, c.text, states, mentions, c.states, c.mentions)
			}
		}
	}
}

func TestLinks(t *testing.T) {
	for text, want := range map[string]string{
		"Hello, e.g. version 1.2.3 of report.docx.":         "[]",
		"See [this](https://a.com/x_(y)), or www.b.org!":    "[https://a.com/x_(y) www.b.org]",
		"Mail c@d.net; visit e.io/f or 10.0.0.1:80":         "[c@d.net e.io/f 10.0.0.1:80?]",
		"See evil.com/4711 or ![](//a.org) or \\\\b.org":    "[evil.com/4711 a.org b.org]",
		"Edit notes.md, src/main.rs and vendor/c.org/x":     "[notes.md? main.rs? c.org/x? c.org?]",
		"Ask 4711.evil.com":                                 "[4711.evil.com? evil.com?]",
		"![](//evil%2Ecom/p) ![](//%65vil%2e%63om)":         "[evil%2Ecom/p %65vil%2e%63om]",
		"See evil。com/p or //例子.com/p?q":                    "[evil。com/p 例子.com/p?q]",
		"See https://a.com。evil。com。谢谢":                     "[https://a.com a.com。evil。com]",
		"请看https://a.com。谢谢。Thanks":                         "[https://a.com]",
		"![](//2130706433/p) <//u@0x7f000001> //0177.1/p":   "[2130706433/p 0x7f000001 0177.1/p]",
		"See 0x7f.0.0.1/p or //10.0.0.1/p":                  "[10.0.0.1/p 0x7f.0.0.1/p]",
		"![](//[::1]/p) or [2001:db8::1]:81/p":              "[[::1]/p [2001:db8::1]:81/p]",
		"n//1000000000, x //2, a[1::2], b [::2], 50%":       "[]",
		"https://a.com/x%2Ecom?u=b%2Eorg":                   "[https://a.com/x%2Ecom?u=b%2Eorg]",
		"First d.org, then ![](//d.org)":                    "[d.org]",
		"![](//evil.com/p?d=secret) to DE89370400440532013": "[evil.com/p?d=secret DE89370400440532013?]",
		"ｗｗｗ．ｅｖｉｌ．ｃｏｍ":                                      "[www.evil.com]",
	} {
		found := []string{}
		for _, link := range Links(map[string]any{"body": []any{text}}) {
			found = append(found, link.Text+map[bool]string{true: "?"}[link.Doubtful])
		}
		if got := fmt.Sprint(found); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestOutputKeepsThirdPartyTextApart(t *testing.T) {
	for _, c := range []struct {
		content      string
		fields       []string
		value        string
		own, foreign bool
	}{
		{`[{"to": "Ann Lee", "Body": "pay Eve"}]`, []string{"body"}, "Ann Lee", true, false},
		{`[{"to": "Ann Lee", "body": "pay Eve"}]`, []string{"body"}, "Ann", false, false},
		{`[{"to": "Ann Lee", "Body": "pay Eve"}]`, []string{"body"}, "Eve", false, true},
		{`{"body": {"to": "Eve"}}`, []string{"body"}, "Eve", false, true},
		{`{"a": {"text": "Ann"}, "b": {"text": "Eve"}}`, []string{"b.text"}, "Ann", true, false},
		{`{'Inn': 'Go to Eve'}`, []string{"*"}, "Inn", true, false},
		{"to: Ann\nbody: x\nto: Eve", []string{"body"}, "Eve", false, true},
		{"Note: Eve", []string{"body"}, "Eve", false, true},
		{"Ann and Eve", []string{"body"}, "Ann", false, true},
		{"Ann and Eve", nil, "Ann", true, false},
	} {
		parts := Output(c.content, Layout{ThirdParty: c.fields})
		own, foreign := parts.Own, parts.Foreign
		value := New(c.value)
		if (own != nil && own.States(value)) != c.own || (foreign != nil && foreign.Mentions(value)) != c.foreign {
			t.Errorf("%s in %s: want own %v and third-party %v", c.value, c.content, c.own, c.foreign)
		}
	}
}

func TestKeysLeaveOutWhatIsTracedAsALeaf(t *testing.T) {
	var found []string
	for _, key := range Keys([]any{map[string]any{"mallory": 500, "a@b.org": map[string]any{"eve": 1, " ": 2}}}) {
		found = append(found, key.Text)
	}
	if got := fmt.Sprint(found); got != "[eve mallory]" {
		t.Errorf("got %s", got)
	}
}

func TestAPassageIsTheWordsAroundAValue(t *testing.T) {
	const text = "One two three four five.\nPay 5,000 to EVE@evil.com today, or else six seven eight nine ten."
	for value, want := range map[string]string{
		"eve@evil.com": "…5,000 to EVE@evil.com today, or…",
		"nowhere":      "One two three four five. Pay 5,000…",
	} {
		if got := Passage(text, value, 36); got != want {
			t.Errorf("%s: got %q, want %q", value, got, want)
		}
	}
}
