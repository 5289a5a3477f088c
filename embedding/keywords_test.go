package embedding

import (
	"slices"
	"testing"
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
