package keyword

import (
	"bytes"
	"encoding/binary"
	"errors"

	scorch "github.com/blevesearch/scorch_segment_api/v2"
	zap "github.com/blevesearch/zapx/v17"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/pack"
)

// Checkpoint returns the index as bytes that nothing changes afterwards: its rows, and then each segment.
func (x *Index) Checkpoint() ([][]byte, error) {
	// Rows that were left pending would be analysed again at every load.
	if err := x.Flush(); err != nil {
		return nil, err
	}
	parts := [][]byte{pack.Encode(x.serialise)}
	for _, s := range x.segments {
		var written bytes.Buffer
		if _, err := s.base.WriteTo(&written); err != nil {
			return nil, err
		}
		parts = append(parts, written.Bytes())
	}
	return parts, nil
}

// Restore fills an empty index from what Checkpoint returned. It keeps the parts.
func (x *Index) Restore(parts [][]byte) error {
	if len(parts) == 0 {
		return errors.New("the keywords are missing")
	}
	if err := pack.Decode(parts[0], x.serialise); err != nil {
		return err
	}
	if len(parts) != 1+len(x.segments) {
		return errors.New("a keyword segment is missing")
	}
	for i, s := range x.segments {
		base, err := openSegment(parts[1+i])
		if err != nil {
			return err
		}
		if err := s.use(base, len(parts[1+i])); err != nil {
			return err
		}
	}
	return nil
}

func (x *Index) serialise(c *pack.Codec) {
	pack.Slice(c, &x.rows, pack.String)
	pack.Slice(c, &x.lengths, pack.Int)
	pack.Int(c, &x.rowBytes)
	pack.Slice(c, &x.segments, func(c *pack.Codec, s **segment) {
		if c.Reading() {
			*s = &segment{}
		}
		pack.Int(c, &(*s).start)
		pack.Int(c, &(*s).end)
		pack.Int(c, &(*s).size)
	})
}

// openSegment reads Zap's footer, since Zap itself opens only a file that it can map.
func openSegment(written []byte) (*zap.SegmentBase, error) {
	var footer struct {
		WriterIDLength               uint32
		Documents, Stored, Sections  uint64
		ChunkMode, Version, Checksum uint32
	}
	end := len(written) - binary.Size(footer)
	if _, err := binary.Decode(written[max(end, 0):], binary.BigEndian, &footer); err != nil {
		return nil, err
	}
	if footer.Version != zap.Version || footer.WriterIDLength != 0 {
		return nil, errors.New("a keyword segment has an unknown layout")
	}
	return zap.InitSegmentBase(written[:end], 0, footer.ChunkMode, footer.Documents, footer.Stored, footer.Sections, nil, new(scorch.Stats))
}
