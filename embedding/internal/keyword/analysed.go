package keyword

import "strings"

// ownSegmentBytes is the size from which a row's terms get a segment of their own, which is never merged.
const ownSegmentBytes = 2 * tailBytes

// Analysed is the work of indexing one text, done ahead. It serves one row.
type Analysed struct {
	language, text, terms string
	length                int32
	segment               *segment
}

// Analyse needs no index, and so is safe for concurrent use.
func Analyse(language, text string) (*Analysed, error) {
	a, err := (&Index{Language: language}).analyseRow(text)
	if err == nil && len(a.terms) >= ownSegmentBytes {
		a.segment, err = buildSegment(0, []string{a.terms})
	}
	return a, err
}

func (x *Index) analyseRow(text string) (*Analysed, error) {
	terms, err := x.analyse(text)
	return &Analysed{language: x.Language, text: text, terms: strings.Join(terms, " "), length: int32(len(terms))}, err
}

// Supply gives a pending row its precomputed analysis. An analysis of another text or language is ignored.
func (x *Index) Supply(row int, a *Analysed) error {
	if row < len(x.lengths) || x.rows[row] != a.text || x.Language != a.language {
		return nil
	}
	if x.supplied == nil {
		x.supplied = map[int]*Analysed{}
	}
	x.supplied[row] = a
	// Index the row now, so that work does not pile up for one search, unless a long queue is ahead of it.
	if len(x.rows)-len(x.lengths) > tailRows {
		return nil
	}
	return x.Flush()
}

// adopt makes a row's own segment the last, after sealing all rows before it.
func (x *Index) adopt(row int, own *segment) error {
	for start := x.tailStart(); start < row; start = x.tailStart() {
		end, size := x.extent(start, row)
		if err := x.seal(start, end, size); err != nil {
			return err
		}
	}
	own.start, own.end = row, row+1
	x.segments = append(x.segments, own)
	return nil
}
