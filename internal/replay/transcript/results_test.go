package transcript

import (
	"maps"
	"testing"
)

func TestAResultNamesItsCallOnlyWhereTheLogPairsThem(t *testing.T) {
	called := func(tool, id string) entry { return entry{Event: call(tool), id: id} }
	returned := func(tool, id string) entry { return entry{Event: result(tool, "r"), id: id} }
	for name, c := range map[string]struct {
		entries []entry
		want    map[int]int
	}{
		"by id":              {[]entry{called("f", "a"), called("f", "b"), returned("", "b"), returned("", "a")}, map[int]int{2: 1, 3: 0}},
		"in order":           {[]entry{called("f", ""), called("f", ""), returned("", ""), returned("", "")}, map[int]int{2: 0, 3: 1}},
		"a result is lost":   {[]entry{called("f", ""), called("f", ""), returned("", "")}, nil},
		"one tool's is lost": {[]entry{called("f", ""), called("f", ""), called("g", ""), returned("f", ""), returned("g", "")}, map[int]int{4: 2}},
	} {
		got := map[int]int{}
		for i, e := range transcriptOf(c.entries) {
			if e.Answers != nil {
				got[i] = *e.Answers
			}
		}
		if !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
