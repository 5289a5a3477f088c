package hostlog

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// object is a JSON object. Hosts change their logs freely, so a field of another type reads as absent.
type object map[string]any

func asObject(value any) object {
	fields, _ := value.(map[string]any)
	return fields
}

func (o object) in(key string) object { return asObject(o[key]) }

func (o object) text(key string) string {
	text, _ := o[key].(string)
	return text
}

func (o object) list(key string) []any {
	items, _ := o[key].([]any)
	return items
}

func (o object) hasAny(keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return o[key] != nil && o[key] != false })
}

// record is a line of a log.
type record struct {
	object
	file string
	line int
}

// moveTo returns the place of a record. What the record does not say stays as it was.
func (p Place) moveTo(r record) Place {
	p.File, p.Line = r.file, r.line
	if moment, err := time.Parse(time.RFC3339, r.text("timestamp")); err == nil {
		p.Time = moment
	}
	return p
}

var nextRecord = regexp.MustCompile(`\n[ \t]*[{\[]`)

// recordsIn reads JSON objects, on their own or in lists. After a broken one, it goes on at the next line that opens another.
func recordsIn(path string, raw []byte) (records []record, broken []error) {
	rest, err := textfile.Decode(raw)
	if err != nil {
		// A crash can leave half a character, or zeros, which must cost no more than their line.
		rest = bytes.TrimPrefix(raw, []byte("\ufeff"))
	}
	line := 1
	skip := func(length int) {
		line += bytes.Count(rest[:length], []byte("\n"))
		rest = rest[length:]
	}
	for {
		skip(len(rest) - len(bytes.TrimLeft(rest, " \t\r\n")))
		if len(rest) == 0 {
			return records, broken
		}
		objects, length := objectsAt(rest)
		for _, o := range objects {
			records = append(records, record{o, path, line})
		}
		if length == 0 {
			broken = append(broken, textfile.Errorf(line, "this line is no whole JSON object, so it is left out, with any call in it"))
			length = len(rest)
			if next := nextRecord.FindIndex(rest); next != nil {
				length = next[0]
			}
		}
		skip(length)
	}
}

// objectsAt returns the object or list of objects that starts a text, and its length, which is 0 if there is none.
func objectsAt(text []byte) ([]object, int) {
	var value any
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if decoder.Decode(&value) != nil {
		return nil, 0
	}
	items, isList := value.([]any)
	if !isList {
		items = []any{value}
	}
	objects := make([]object, len(items))
	for i, item := range items {
		if objects[i] = asObject(item); objects[i] == nil {
			return nil, 0
		}
	}
	return objects, int(decoder.InputOffset())
}

// within yields a value and all that it holds, but for pictures' bytes.
func within(value any) iter.Seq[any] {
	return func(yield func(any) bool) { walk(value, yield) }
}

func walk(value any, yield func(any) bool) bool {
	children, _ := value.([]any)
	if fields := asObject(value); fields.text("type") != "base64" {
		for _, key := range slices.Sorted(maps.Keys(fields)) {
			if key != "base64" {
				children = append(children, fields[key])
			}
		}
	}
	return yield(value) && !slices.ContainsFunc(children, func(child any) bool { return !walk(child, yield) })
}

// allText returns every string in a value.
func allText(value any) string {
	var texts []string
	for part := range within(value) {
		if text, isText := part.(string); isText {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, "\n")
}

// textOf returns a content's text: itself, or that of its blocks.
func textOf(content any) string {
	switch content := content.(type) {
	case string:
		return content
	case []any:
		texts := make([]string, len(content))
		for i, block := range content {
			texts[i] = textOf(block)
		}
		return strings.Join(texts, "\n")
	}
	return asObject(content).text("text")
}

// encode leaves & alone, since escaping it would hide a URL from the tracing.
func encode(value any) string {
	var encoded strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // The values came from JSON, so they encode.
	return strings.TrimSpace(encoded.String())
}

// digest is also how Gemini CLI names a project, from its folder.
func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}
