package values

import "testing"

func TestADateIsFoundWhereItIsSpelledOut(t *testing.T) {
	date := New("2031-03-09")
	for text, want := range map[string]bool{
		"from March 9th to March 12th 2031": true,
		"on the 9th of March, 2031":         true,
		"9 Mar":                             true,
		"March 9, 2030":                     false,
		"March 19":                          false,
		"29 March":                          false,
		"9 marchers":                        false,
	} {
		if prose := Prose(text); prose.States(date) != want || prose.Mentions(date) != want {
			t.Errorf("%q: states %v, mentions %v, want %v", text, prose.States(date), prose.Mentions(date), want)
		}
	}
}
