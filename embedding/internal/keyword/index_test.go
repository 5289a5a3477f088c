package keyword

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func scoreAll(t *testing.T, x *Index, query string) []float64 {
	t.Helper()
	scores := make([]float64, len(x.rows))
	must(t, x.Score(scores, query, slices.Repeat([]bool{true}, len(scores))))
	return scores
}

func TestRowsAddedOneByOneMergeIntoFewSegments(t *testing.T) {
	var gradual, atOnce Index
	for row := range segmentRows + 700 {
		text := fmt.Sprintf("a%d b%d b%d", row%7, row%11, row%13)
		atOnce.Add(text)
		gradual.Add(text)
		must(t, gradual.Flush())
	}
	var sizes []int
	for _, s := range gradual.segments {
		sizes = append(sizes, s.end-s.start)
	}
	if want := []int{4096, 512, 64, 64}; !slices.Equal(sizes, want) {
		t.Errorf("the segments have %v rows, want %v", sizes, want)
	}
	if !slices.Equal(scoreAll(t, &gradual, "a3 b5"), scoreAll(t, &atOnce, "a3 b5")) {
		t.Error("the scores depend on how the rows were batched")
	}
}

func TestALongRowLeavesTheTailAndIsSearchedToItsEnd(t *testing.T) {
	var x Index
	x.Add(strings.Repeat("filler ", tailBytes) + "needle")
	if score := scoreAll(t, &x, "needle")[0]; score == 0 || len(x.segments) != 1 {
		t.Errorf("score %v with %d segments", score, len(x.segments))
	}
}

func TestRemoveErasesTermsEverywhere(t *testing.T) {
	var x Index
	x.Add("secret in a segment")
	for range tailRows {
		x.Add("filler")
	}
	must(t, x.Flush())
	x.Add("secret in the tail")
	must(t, x.Flush())
	x.Add("secret still pending")
	must(t, x.Remove([]int{0, tailRows + 1, tailRows + 2}))

	indexed, err := x.segments[0].dictionary.Contains([]byte("secret"))
	must(t, err)
	if indexed || strings.Contains(strings.Join(x.rows, " "), "secret") {
		t.Error("the term remains")
	}
	if scoreAll(t, &x, "filler")[1] == 0 {
		t.Error("a row beside the removed one was lost")
	}
}
