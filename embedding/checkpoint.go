package embedding

import (
	"errors"
	"slices"
	"unsafe"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/pack"
)

// Checkpoint returns the index as bytes that nothing changes afterwards.
func (x *Index) Checkpoint() ([][]byte, error) {
	keywords, err := x.keywords.Checkpoint()
	own := [][]byte{pack.Encode(x.serialise), recast[byte](slices.Clone(x.vectors.codes)), recast[byte](slices.Clone(x.vectors.fine))}
	return append(own, keywords...), err
}

// IndexFromCheckpoint returns the index that Checkpoint was given, which stemmed this language. It keeps the parts.
func IndexFromCheckpoint(language string, parts [][]byte) (*Index, error) {
	const ownParts = 3
	if len(parts) < ownParts {
		return nil, errors.New("the index's parts are missing")
	}
	x := NewIndexIn(language)
	x.vectors.codes, x.vectors.fine = recast[int8](parts[1]), recast[int8](parts[2])
	if err := pack.Decode(parts[0], x.serialise); err != nil {
		return nil, err
	}
	return x, x.keywords.Restore(parts[ownParts:])
}

func (x *Index) serialise(c *pack.Codec) {
	pack.Slice(c, &x.removed, func(c *pack.Codec, removed *bool) { c.Bools(removed) })
	pack.Slice(c, &x.groups.ofRow, pack.Int)
	pack.Map(c, &x.groups.byName, func(c *pack.Codec, name *string, group *int32) {
		pack.String(c, name)
		pack.Int(c, group)
	})
	v := &x.vectors
	pack.Int(c, &v.dimension)
	pack.Slice(c, &v.first, pack.Int)
	pack.Slice(c, &v.free, pack.Int)
	pack.Slice(c, &v.slots, func(c *pack.Codec, s *slot) {
		pack.Int(c, &s.row)
		pack.Int(c, &s.next)
		pack.Float(c, &s.scale)
		pack.Float(c, &s.residual)
	})
}

// recast reinterprets a slice without copying it. The vectors are most of a checkpoint.
func recast[To, From byte | int8](values []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(values))), len(values))
}
