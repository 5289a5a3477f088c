package keyword

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/blevesearch/bleve/v2/analysis"
	"github.com/blevesearch/bleve/v2/document"
	index "github.com/blevesearch/bleve_index_api"
	scorch "github.com/blevesearch/scorch_segment_api/v2"
	zap "github.com/blevesearch/zapx/v17"
)

const termsField = "terms"

func init() {
	// Zap sizes a new segment's buffer from the last one built in the process,
	// and the segment keeps it: after one huge row, that would be gigabytes.
	zap.NewSegmentBufferNumResultsFactor = 0
}

// segment is one of Bleve's in-memory segments, over a range of rows. They are
// used directly because a whole Bleve index never merges segments in memory,
// and only masks the terms of a deleted document.
type segment struct {
	start, end int
	size       int // the bytes of the rows' terms
	heap       int64
	base       *zap.SegmentBase
	dictionary scorch.TermDictionary
}

func (s *segment) tier() int { return tier(s.end-s.start, s.size) }

// buildSegment indexes analysed rows, of which the first has the number start.
func buildSegment(start int, rows []string) (*segment, error) {
	s := &segment{start: start, end: start + len(rows)}
	documents := make([]index.Document, len(rows))
	for i, terms := range rows {
		doc := document.NewDocument(strconv.Itoa(i))
		field := document.NewTextFieldCustom(termsField, nil, []byte(terms), index.IndexField, analysed{})
		doc.AddField(field)
		doc.AddIDField()
		doc.VisitFields(index.Field.Analyze)
		markRepeats(field.AnalyzedTokenFrequencies())
		documents[i] = doc
		s.size += len(terms)
	}
	built, size, err := new(zap.ZapPlugin).New(documents)
	if err != nil {
		return nil, fmt.Errorf("building a keyword segment: %w", err)
	}
	return s, s.use(built.(*zap.SegmentBase), int(size)*3/2) // its buffer grew by doubling
}

func (s *segment) use(base *zap.SegmentBase, heap int) (err error) {
	s.base, s.heap = base, int64(heap)
	if s.dictionary, err = base.Dictionary(termsField); err != nil {
		return fmt.Errorf("opening a keyword segment: %w", err)
	}
	return nil
}

// analysed is the analyser of text that already is terms separated by spaces.
type analysed struct{}

func (analysed) Analyze(terms []byte) analysis.TokenStream {
	if len(terms) == 0 {
		return nil
	}
	tokens := make([]analysis.Token, bytes.Count(terms, []byte{' '})+1)
	stream := make(analysis.TokenStream, len(tokens))
	for i := range tokens {
		tokens[i].Term, terms, _ = bytes.Cut(terms, []byte{' '})
		stream[i] = &tokens[i]
	}
	return stream
}
