package embedding

import (
	"slices"
	"testing"
)

func TestAbbreviationsAndSignedNamesAreFoundFirst(t *testing.T) {
	ordinary := []string{"It is what it is.", "Who left it open?", "Plan C failed.", "WHO LEFT IT ON"}
	named := []struct{ query, text string }{
		{"IT", "Laptops are ordered through IT, on the second floor."},
		{"WHO", "The WHO's advice on vaccines changed in May."},
		{"C++", "The pricing engine is written in C++17."},
		{"c#", "The billing service is written in C#."},
		{"A+", "Her blood group is A+."},
	}
	texts := slices.Clone(ordinary)
	for _, each := range named {
		texts = append(texts, each.text)
	}
	search := func(t *testing.T, x *Index, embed func(string) []float32) {
		for i, each := range named {
			hits := mustSearch(t, x, Query{Text: each.query, Vector: embed(each.query), KeywordWeight: 0.5, K: 1, Admit: admitAll(len(texts))})
			if len(hits) != 1 || hits[0].Row != len(ordinary)+i {
				t.Errorf("%q found %v, want row %d", each.query, hits, len(ordinary)+i)
			}
		}
	}
	x := NewIndex()
	for _, text := range texts {
		x.Add(text)
	}
	t.Run("by keywords", func(t *testing.T) { search(t, x, func(string) []float32 { return nil }) })
	t.Run("with the model", func(t *testing.T) {
		model := defaultEmbedder(t)
		for row, vectors := range mustEmbed(t, model, texts...) {
			must(t, x.SetVectors(row, vectors))
		}
		search(t, x, func(query string) []float32 { return mustEmbed(t, model, query)[0][0] })
	})
}

func TestOrdinaryWordsAreNoNames(t *testing.T) {
	for text, want := range map[string][]string{
		"Who said it? I did. A cat.": {"cat", "said"},
		"WHO LEFT IT ON":             {"left"},
		"cats OR dogs AND NOT fish":  {"cat", "dog", "fish"},
		"x+y page#2 18+ red + blue":  {"18", "2", "blue", "page", "red", "x", "y"},
		"HR, IT, QA":                 {"IT", "hr", "qa"},
	} {
		got, err := NewIndex().Terms(text)
		must(t, err)
		if !slices.Equal(got, want) {
			t.Errorf("%q has the terms %q, want %q", text, got, want)
		}
	}
}
