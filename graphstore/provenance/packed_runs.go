package provenance

import (
	"bytes"
	"encoding/binary"
	"iter"
	"maps"
	"slices"
	"sort"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/pack"
)

// packedRuns holds the runs that proposed no action, serialised and sorted by name. Any of them may resume,
// but most only read and ended, and so should cost neither heap objects nor time to load.
type packedRuns struct {
	entries []byte
	// starts holds where each entry begins, in eight bytes.
	starts []byte
}

func (s *packedRuns) count() int { return len(s.starts) / 8 }
func (s *packedRuns) size() int  { return len(s.entries) + len(s.starts) }

func (s *packedRuns) entry(i int) []byte {
	start, end := binary.LittleEndian.Uint64(s.starts[8*i:]), uint64(len(s.entries))
	if i+1 < s.count() {
		end = binary.LittleEndian.Uint64(s.starts[8*(i+1):])
	}
	return s.entries[start:end]
}

// name returns an entry's run name, which serialiseRun writes first.
func (s *packedRuns) name(i int) []byte {
	entry := s.entry(i)
	length, size := binary.Uvarint(entry)
	return entry[size:][:length]
}

func (s *packedRuns) add(entry []byte) {
	s.starts = binary.LittleEndian.AppendUint64(s.starts, uint64(len(s.entries)))
	s.entries = append(s.entries, entry...)
}

// find returns where a name is, or would be.
func (s *packedRuns) find(name string) (int, bool) {
	wanted := []byte(name)
	return sort.Find(s.count(), func(i int) int { return bytes.Compare(wanted, s.name(i)) })
}

// canPack reports whether the run has no action. An action points to its session, which must then stay on the heap.
func (r *Run) canPack() bool {
	for _, session := range r.Sessions {
		if len(session.Actions) > 0 {
			return false
		}
	}
	return true
}

// Run returns the run of this name, or nil if it has no record.
func (g *Graph) Run(name string) *Run {
	run := g.runs[name]
	if run == nil {
		i, found := g.packed.find(name)
		if !found {
			return nil
		}
		run = g.unpackRun(i)
		g.runs[name] = run
	}
	run.inUse = true
	return run
}

// Runs yields every run, in any order. They are for reading only.
func (g *Graph) Runs() iter.Seq[*Run] {
	return func(yield func(*Run) bool) {
		for _, run := range g.runs {
			if !yield(run) {
				return
			}
		}
		for i := range g.packed.count() {
			if g.runs[string(g.packed.name(i))] == nil && !yield(g.unpackRun(i)) {
				return
			}
		}
	}
}

func (g *Graph) unpackRun(i int) *Run {
	run := &Run{}
	if err := pack.Decode(g.packed.entry(i), func(c *pack.Codec) { g.serialiseRun(c, run) }); err != nil {
		// The bytes were made here or passed a checksum, so this is a bug. To go on would judge the run clean, as if it had read nothing.
		panic("a packed run cannot be read: " + err.Error())
	}
	return run
}

// packRuns brings g.packed up to date, and drops from the heap the runs that were not used since its last call.
func (g *Graph) packRuns() {
	old, next := g.packed, 0
	g.packed = packedRuns{entries: make([]byte, 0, len(old.entries)), starts: make([]byte, 0, len(old.starts))}
	for _, name := range slices.Sorted(maps.Keys(g.runs)) {
		at, found := old.find(name)
		for ; next < at; next++ {
			g.packed.add(old.entry(next))
		}
		if found {
			next++
		}
		run := g.runs[name]
		if !run.canPack() {
			continue
		}
		g.packed.add(pack.Encode(func(c *pack.Codec) { g.serialiseRun(c, run) }))
		if !run.inUse {
			delete(g.runs, name)
		}
		run.inUse = false
	}
	for ; next < old.count(); next++ {
		g.packed.add(old.entry(next))
	}
	g.Bytes += int64(g.packed.size()-old.size()) - g.readBytes
	g.readBytes = 0
}
