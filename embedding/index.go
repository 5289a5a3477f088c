package embedding

import (
	"fmt"

	"github.com/mapgraph-opa/mapgraph-opa/embedding/internal/keyword"
)

// Index ranks the rows of one space by meaning and keywords. It lives wholly
// in memory. It is not safe for concurrent use, not even by searches alone.
type Index struct {
	keywords keyword.Index
	vectors  vectorStore
	groups   groups
	removed  []bool // by row
}

// NewIndex returns an empty index that stems English.
func NewIndex() *Index { return NewIndexIn(keyword.English) }

// NewIndexIn returns an empty index that stems a language, named as in [Config].
// With an unknown one, all that analyses text fails.
func NewIndexIn(language string) *Index { return &Index{keywords: keyword.Index{Language: language}} }

// Add appends a text and returns its row: 0, 1, 2 and so on. Indexing waits
// for the next Search or Flush.
func (x *Index) Add(text string) int { return x.AddTo("", text) }

// AddTo is Add for a row of a named group, whose rows are each other's context. "" is no group.
func (x *Index) AddTo(group, text string) int {
	x.groups.addRow(group)
	x.keywords.Add(text)
	x.vectors.addRow()
	x.removed = append(x.removed, false)
	return len(x.removed) - 1
}

// Analysed is the work of indexing one text, done ahead.
type Analysed = keyword.Analysed

// Analyse does most of what indexing a text takes. It needs no index, and so is safe for concurrent use.
func Analyse(language, text string) (*Analysed, error) { return keyword.Analyse(language, text) }

// Supply gives a row that was just added the result of [Analyse], so that indexing need not compute it.
func (x *Index) Supply(row int, a *Analysed) error {
	if err := x.checkRow(row); err != nil {
		return err
	}
	return x.keywords.Supply(row, a)
}

// Flush indexes the rows added since the last Search or Flush.
func (x *Index) Flush() error { return x.keywords.Flush() }

// SetVectors stores a rounded copy of a row's vectors, in place of any it
// had. The first call fixes the index's dimension. Vectors that arrive for a
// removed row are dropped. An error leaves the index as it was.
func (x *Index) SetVectors(row int, v Vectors) error {
	if err := x.checkRow(row); err != nil {
		return err
	}
	if x.removed[row] {
		return nil
	}
	if err := x.vectors.set(row, v); err != nil {
		return fmt.Errorf("row %d: %w", row, err)
	}
	return nil
}

// HasVectors reports whether a row has vectors.
func (x *Index) HasVectors(row int) bool {
	return row >= 0 && row < len(x.removed) && x.vectors.has(row)
}

// Dimensions returns the length of the index's vectors, or 0 before it has any.
func (x *Index) Dimensions() int { return x.vectors.dimension }

// Remove erases the terms and vectors of rows, which no search returns again.
// Other rows keep their numbers. One call for many rows is much cheaper than
// one call for each.
func (x *Index) Remove(rows ...int) error {
	for _, row := range rows {
		if err := x.checkRow(row); err != nil {
			return err
		}
	}
	for _, row := range rows {
		x.removed[row] = true
		x.vectors.remove(row)
	}
	return x.keywords.Remove(rows)
}

// Bytes estimates the heap that the index uses.
func (x *Index) Bytes() int64 {
	return x.keywords.Bytes() + x.vectors.bytes() + x.groups.bytes() + int64(cap(x.removed))
}

func (x *Index) checkRow(row int) error {
	if row < 0 || row >= len(x.removed) {
		return fmt.Errorf("row %d is not in an index of %d rows", row, len(x.removed))
	}
	return nil
}
