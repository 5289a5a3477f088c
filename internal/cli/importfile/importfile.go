// Package importfile reads the items of an import: our own, mem0's memories, or the MCP memory server's graph.
package importfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/strictjson"
	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// Options holds what the operator says of another program's memories. Their file cannot set any of it.
type Options struct {
	Agent string
	// User is whose the memories are that name nobody. Shared says that those are for all users.
	User   string
	Shared bool
	Trust  *float64
	// Mem0Export says that the file is one object of the operator's own schema, as mem0's platform exports.
	Mem0Export bool
}

// Item is a [memory.Item] as JSON, or else why that part of the file gives none.
type Item struct {
	JSON  json.RawMessage
	Fault error
	Line  int
}

// Reader hands a file's items over in order.
type Reader struct {
	Options
	// FromLine is the line before which all is passed over.
	FromLine int
	Visit    func(Item) error
	// Notes tells, after Read, what the file holds or lacks besides its items.
	Notes []string

	morePages bool
}

// Read stops at Visit's first error. Any other error is a [textfile.LineError], or the file's own.
func (r *Reader) Read(file io.Reader) error {
	err := eachValue(file, r.FromLine, r.value)
	if r.morePages {
		r.Notes = append(r.Notes, "mem0 has further pages after the last one in this file; import those too")
	}
	return err
}

func (r *Reader) value(v value) error {
	if v.isList() {
		return v.each(func(_ string, element value) error { return r.value(element) })
	}
	if r.Mem0Export {
		return r.mem0Export(v)
	}
	own := v
	notOurs := strictjson.Unmarshal(own.raw, &memory.Item{})
	if notOurs != nil {
		own = withStandardTimes(v)
		notOurs = strictjson.Unmarshal(own.raw, &memory.Item{})
	}
	if notOurs == nil {
		if r.Options != (Options{}) {
			return r.refuse(v, errors.New("this item states its own agent, user and trust; leave out --agent, --user, --shared and --trust"))
		}
		return r.visit(Item{JSON: own.raw, Line: v.line})
	}
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(v.raw, &fields) // What is no object has none.
	switch {
	case fields["content"] != nil:
	case fields["memory"] != nil:
		return r.mem0Memory(v, "")
	case fields["type"] != nil:
		return r.graphLine(v)
	case mem0ListKey(fields) != "":
		return r.mem0Answer(v, fields)
	case fields["entities"] != nil:
		return r.graphAnswer(v)
	case fields != nil && fields["agent"] == nil && fields["source"] == nil:
		notOurs = errors.New("this is not an item (content), mem0's memory (memory) or list (results), or the MCP memory server's " +
			"entity or relation (type). For an export of mem0's in your own schema, add --mem0-export")
	}
	return r.refuse(v, notOurs)
}

// withStandardTimes rewrites an item's times in RFC 3339, which is all that the server reads.
func withStandardTimes(v value) value {
	if !bytes.HasPrefix(v.raw, []byte("{")) {
		return v
	}
	var rewritten []byte
	copied := 0
	_ = v.each(func(key string, field value) error { // The text is valid.
		var text string
		if key != "created" && key != "expires" || json.Unmarshal(field.raw, &text) != nil {
			return nil
		}
		if moment, ok := textfile.ParseTime(text); ok {
			rewritten = strconv.AppendQuote(append(rewritten, v.raw[copied:field.offset]...), moment.Format(time.RFC3339Nano))
			copied = field.offset + len(field.raw)
		}
		return nil
	})
	v.raw = append(rewritten, v.raw[copied:]...)
	return v
}

func (r *Reader) visit(item Item) error {
	if item.Line < r.FromLine {
		return nil
	}
	return r.Visit(item)
}

func (r *Reader) refuse(v value, fault error) error { return r.visit(Item{Fault: fault, Line: v.line}) }

// adopt hands over another program's memory, with only the operator's word on its writer and trust.
func (r *Reader) adopt(v value, item memory.Item) error {
	if r.Agent == "" {
		return textfile.Errorf(v.line, "these memories need a writer: name one of the space's agents with --agent")
	}
	item.Agent, item.Trust, item.Once = r.Agent, r.Trust, true
	encoded, err := json.Marshal(item)
	return r.visit(Item{JSON: encoded, Fault: err, Line: v.line})
}
