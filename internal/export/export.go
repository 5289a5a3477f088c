// Package export streams a space's graph in the formats that other tools read.
package export

import (
	"bufio"
	"encoding/json"
	"io"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// Format is one way to write an export.
type Format struct {
	MediaType string
	write     func(*stream, *memory.Export)
}

// Formats holds the formats by name.
var Formats = map[string]Format{
	"json": {"application/json", writeJSON},
}

// Names lists the formats, for messages.
func Names() string { return strings.Join(slices.Sorted(maps.Keys(Formats)), ", ") }

// Write streams the export to w.
func (f Format) Write(w io.Writer, x *memory.Export) error {
	s := &stream{out: bufio.NewWriter(w)}
	if f.write(s, x); s.err != nil {
		return s.err
	}
	return s.out.Flush()
}

// stream keeps its first error, so that a format can be written without a check on every line.
type stream struct {
	out *bufio.Writer
	err error
}

func (s *stream) text(parts ...string) {
	for _, part := range parts {
		if s.err == nil {
			_, s.err = s.out.WriteString(part)
		}
	}
}

func (s *stream) json(value any) {
	encoded, err := json.Marshal(value)
	if s.text(string(encoded)); err != nil {
		s.err = err
	}
}

func jsonList[T any](s *stream, name string, items iter.Seq[T]) {
	s.text(",\n\"", name, "\":[")
	separator := "\n"
	for item := range items {
		s.text(separator)
		s.json(item)
		separator = ",\n"
	}
	s.text("]")
}

func writeJSON(s *stream, x *memory.Export) {
	s.text(`{"space":`)
	s.json(x.Space)
	for _, field := range []struct {
		name  string
		value any
	}{{"format_version", graphstore.FormatVersion}, {"head", x.Head}, {"bundles", x.Bundles}, {"compressed", x.Compressed}} {
		s.text(`,"`, field.name, `":`)
		s.json(field.value)
	}
	jsonList(s, "nodes", x.Nodes())
	jsonList(s, "edges", x.Edges())
	jsonList(s, "audit", x.Audit())
	s.text("}\n")
}
