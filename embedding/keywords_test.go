package embedding

import (
	"slices"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/embedding/internal/keyword"
)

func admitAll(rows int) []bool { return slices.Repeat([]bool{true}, rows) }

func mustSearch(t testing.TB, x *Index, q Query) []Hit {
	t.Helper()
	hits, err := x.Search(q)
	must(t, err)
	return hits
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestKeywordsFindTheirRow(t *testing.T) {
	cases := []struct{ text, query string }{
		{"The servers were restarted", "restarting a server"},
		{"Zoë's CAFÉ", "zoe cafe"},
		{"a resume from Lodz", "RÉSUMÉ Łódź"},
		{"Hauptstraße", "HAUPTSTRASSE"},
		{"Ελληνικός καφές", "ΚΑΦΕΣ"},
		{"Привет, мир", "привет"},
		{"ｆｕｌｌｗｉｄｔｈ", "fullwidth"},
		{"服务器配置已更新", "配置"},
		{"我的猫很可爱", "猫"},
		{"使用Kubernetes部署", "kubernetes"},
		{"データベースをさくじょしました", "データベース"},
		{"회의는 서울에서 열립니다", "서울"},
		{"ฉันชอบกินข้าวผัด", "ข้าวผัด"},
		{"broken \xff\xfe bytes\x00here", "bytes"},
		{"set payment_retry_limit to 4", "retry limit"},
		{"call fetchInvoiceTotals()", "invoice totals"},
		{"class HTTPProxyHandler", "proxy_handler"},
		{"api.listOpenTickets", "listopentickets"},
		{"tomas.brink@example.org", "Brink"},
		{"orders 7731,8842", "8842"},
		{"dans l'entrepôt", "entrepôt"},
		{"près d’Orléans", "orleans"},
		{`{"city":"M\u00fcnchen"}`, "München"},
		{`{'city': 'L\xfcbeck'}`, "Lübeck"},
		{`{'name': 'Mr "Bo" O\'Brien'}`, "O'Brien"},
		{"\x1b[01;31mtimeout\x1b[0m", "timeout"},
		{`{"out":"dead\u001b[31m\u001b[Klock\u001b[m"}`, "deadlock"},
		{`"{\"city\":\"Z\\u00fcrich\"}"`, "Zürich"},
		{`"\ud842\udfb7"`, "𠮷"},
		{`"first\nwarehouse"`, "warehouse"},
		{`"first\r\n\tDepot"`, "depot"},
		{`C:\temp\x`, "temp"},
	}
	// Without filler the rows stay in the tail; with it they are in a segment.
	for _, filler := range []int{0, 100} {
		x := NewIndex()
		for _, c := range cases {
			x.Add(c.text)
		}
		for range filler {
			x.Add("")
		}
		for row, c := range cases {
			hits := mustSearch(t, x, Query{Text: c.query, K: 2, MinSimilarity: 0.3, Admit: admitAll(len(cases))})
			if len(hits) != 1 || hits[0].Row != row {
				t.Errorf("with %d filler rows, %q found %v, want only row %d", filler, c.query, hits, row)
			}
		}
	}
}

func TestWordsAreNotPartedWithoutCause(t *testing.T) {
	for text, want := range map[string][]string{
		"don't, we'll, Zoë’s": {"zoe"},
		"3.14 10.0.0.12":      {"10.0.0.12", "3.14"},
		"URLs a3f9c2":         {"a3f9c2", "url"},
		`one\n\nThe end\`:     {"end", "on"},
		`\users \ud800 \u12`:  {"u12", "user"},
	} {
		got, err := NewIndex().Terms(text)
		must(t, err)
		if !slices.Equal(got, want) {
			t.Errorf("%q has the terms %q, want %q", text, got, want)
		}
	}
}

func TestEachLanguageFindsAnotherFormOfAWord(t *testing.T) {
	forms := map[string][2]string{
		"ar": {"الكتاب", "كتاب"}, "da": {"regning", "regningerne"}, "de": {"Rechnung", "Rechnungen"},
		"en": {"invoice", "invoicing"}, "es": {"luz", "luces"}, "fi": {"talo", "talossa"},
		"fr": {"cheval", "chevaux"}, "hi": {"लड़का", "लड़कों"}, "hr": {"račun", "računima"},
		"hu": {"számla", "számlák"}, "it": {"fattura", "fatture"}, "nl": {"boek", "boeken"},
		"no": {"regning", "regningene"}, "pt": {"informação", "informações"}, "ro": {"factură", "facturile"},
		"ru": {"новый", "новая"}, "sv": {"räkning", "räkningarna"}, "tr": {"kitap", "kitapları"},
	}
	finds := func(language, text, query string) bool {
		x := NewIndexIn(language)
		x.Add(text)
		return len(mustSearch(t, x, Query{Text: query, K: 1, MinSimilarity: 0.3, Admit: admitAll(1)})) == 1
	}
	for _, language := range keyword.Languages {
		text, query := forms[language][0], forms[language][1]
		if !finds(language, text, query) || finds("en", text, query) != (language == "en") {
			t.Errorf("%q should find %q in %s alone", query, text, language)
		}
	}
	if !finds("pt", "informação", "INFORMACAO") || finds("de", "für die", "für die") {
		t.Error("accents should be optional, and stop words dropped")
	}
	if _, err := NewIndexIn("xx").Terms("word"); err == nil {
		t.Error("an unknown language was accepted")
	}
}

func FuzzEveryTermOfATextIsHeldByItsRow(f *testing.F) {
	for language := range keyword.Languages {
		f.Add("l'été _ __init__ İ'ß ﷺ ¨ ـ a\u0301 \u0301 aB.c_ 1,2 '' \xff"+`\ud83d\ude00\n\u0020\`, uint8(language))
	}
	f.Fuzz(func(t *testing.T, text string, language uint8) {
		x := NewIndexIn(keyword.Languages[int(language)%len(keyword.Languages)])
		terms, err := x.Terms(text)
		must(t, err)
		held, err := x.Holding(terms, []int{x.Add(text)})
		must(t, err)
		if len(held[0]) != len(terms) {
			t.Errorf("of %q, the row holds %v", terms, held[0])
		}
	})
}
