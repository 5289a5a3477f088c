package embedding

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/embedding/internal/kernel"
)

const (
	// maxDimension keeps the dot product of a quantised query and a quantised
	// vector, at most 32767 × 127 × √dimension, within an int32.
	maxDimension = 1 << 16
	// scanBatch is how many slots one call of the scan kernel covers.
	scanBatch = 512
)

// vectorStore keeps each value of a rounded vector as 256 × coarse + fine. A scan of the coarse
// codes gives a ceiling on the cosine, and both score the few rows whose ceiling is high enough to matter.
type vectorStore struct {
	dimension   int
	first       []int32 // by row: its first slot, or none
	slots       []slot  // one for each window
	codes, fine []int8  // stride() for each slot
	free        []int32
}

type slot struct {
	row      int32   // or none, if the slot is free
	next     int32   // the row's next slot, or none
	scale    float32 // the vector at length 1 is about its coarse codes times this
	residual float32 // the length of what that leaves out
}

func (s *vectorStore) addRow()          { s.first = append(s.first, none) }
func (s *vectorStore) has(row int) bool { return s.first[row] != none }
func (s *vectorStore) stride() int      { return kernel.RoundUp(s.dimension, kernel.Lanes) }

// slotsOf yields the slots of a row's windows.
func (s *vectorStore) slotsOf(row int) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for id := s.first[row]; id != none && yield(id); {
			id = s.slots[id].next
		}
	}
}

func (s *vectorStore) codesOf(id int32) (coarse, fine []int8) {
	start, end := int(id)*s.stride(), int(id+1)*s.stride()
	return s.codes[start:end], s.fine[start:end]
}

func (s *vectorStore) set(row int, windows Vectors) error {
	if len(windows) == 0 {
		return errors.New("no vectors were given")
	}
	dimension := s.dimension
	if dimension == 0 {
		dimension = len(windows[0])
	}
	if dimension > maxDimension {
		return fmt.Errorf("a vector has %d dimensions, and the limit is %d", dimension, maxDimension)
	}
	for _, v := range windows {
		if len(v) != dimension {
			return fmt.Errorf("a vector has %d dimensions, not %d", len(v), dimension)
		}
		if _, err := lengthOf(v); err != nil {
			return err
		}
	}

	s.dimension = dimension
	s.remove(row)
	for _, v := range slices.Backward(windows) {
		id := s.allocate()
		s.fill(id, Round(v))
		s.slots[id].row, s.slots[id].next = int32(row), s.first[row]
		s.first[row] = id
	}
	return nil
}

func (s *vectorStore) allocate() int32 {
	if n := len(s.free); n > 0 {
		id := s.free[n-1]
		s.free = s.free[:n-1]
		return id
	}
	s.slots = append(s.slots, slot{})
	s.codes = append(s.codes, make([]int8, s.stride())...)
	s.fine = append(s.fine, make([]int8, s.stride())...)
	return int32(len(s.slots) - 1)
}

func (s *vectorStore) fill(id int32, rounded []int16) {
	coarse, fine := s.codesOf(id)
	var squares, fineSquares int64
	for i, code := range rounded {
		coarse[i], fine[i] = int8((code+128)>>8), int8(code)
		squares += int64(code) * int64(code)
		fineSquares += int64(fine[i]) * int64(fine[i])
	}
	length := math.Sqrt(float64(squares))
	s.slots[id] = slot{scale: float32(256 / length), residual: float32(math.Sqrt(float64(fineSquares)) / length)}
}

func (s *vectorStore) remove(row int) {
	freed := slices.Collect(s.slotsOf(row))
	for _, id := range freed {
		coarse, fine := s.codesOf(id)
		clear(coarse)
		clear(fine)
		s.slots[id] = slot{row: none, next: none}
	}
	s.free = append(s.free, freed...)
	s.first[row] = none
}

func (s *vectorStore) bytes() int64 {
	const rowSize = 4
	const slotSize = 16
	return int64(cap(s.first))*rowSize + int64(cap(s.slots))*slotSize + int64(cap(s.codes)+cap(s.fine))
}

// dot is the cosine between a slot's vector and one of length 1.
func (s *vectorStore) dot(id int32, unit []float32) float32 {
	coarse, fine := s.codesOf(id)
	return kernel.DotSplit(unit, coarse, fine) * s.slots[id].scale / 256
}

// cosine is the best among a row's windows, held to [0, 1].
func (s *vectorStore) cosine(row int, query []float32) float64 {
	var best float32
	for id := range s.slotsOf(row) {
		best = max(best, s.dot(id, query))
	}
	return float64(min(best, 1))
}

// raiseCeilings raises ceilings[row] to a number that is at least
// cosine(row, query), for each of rows that has vectors.
//
// With q = q' + dq and v = v' + dv, where q' and v' are the quantised forms,
// q·v = q'·v' + q'·dv + dq·v ≤ q'·v' + (1+|dq|)|dv| + |dq| by Cauchy-Schwarz.
func (s *vectorStore) raiseCeilings(ceilings, query []float32, rows []int32) {
	codes := make([]int16, s.stride())
	for i, x := range query {
		codes[i] = int16(math.RoundToEven(float64(x) * math.MaxInt16))
	}
	queryError := float32(math.Sqrt(float64(s.dimension)) / 2 / math.MaxInt16)
	floatRounding := float32(s.dimension+16) * 0x1p-23
	slack := queryError + floatRounding

	var batch, dots [scanBatch]int32
	scan := func(ids []int32) {
		kernel.DotCodes(dots[:], codes, s.codes, ids)
		for i, id := range ids {
			slot := s.slots[id]
			ceiling := float32(dots[i])*slot.scale*(1.0/math.MaxInt16) + slot.residual*(1+queryError) + slack
			ceilings[slot.row] = max(ceilings[slot.row], ceiling)
		}
	}
	ids := batch[:0]
	for _, row := range rows {
		for id := range s.slotsOf(int(row)) {
			if ids = append(ids, id); len(ids) == scanBatch {
				scan(ids)
				ids = ids[:0]
			}
		}
	}
	scan(ids)
}
