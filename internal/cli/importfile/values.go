package importfile

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/strictjson"
	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// value is valid JSON, with the line on which it starts.
type value struct {
	raw  json.RawMessage
	line int
	// offset is where it starts in the value that holds it.
	offset int
}

// eachValue streams JSON Lines. From a value that goes on past its line, it holds the rest of the file in memory.
func eachValue(file io.Reader, fromLine int, visit func(value) error) error {
	reader := bufio.NewReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)))
	for number := 1; ; number++ {
		text, err := reader.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if opensValue(text) {
			rest, err := io.ReadAll(reader)
			if err != nil {
				return err
			}
			return eachValueIn(append(text, rest...), number, visit)
		}
		if number >= fromLine {
			if err := eachValueIn(text, number, visit); err != nil {
				return err
			}
		}
		if err != nil {
			return nil
		}
	}
}

// opensValue reports whether a line starts a multi-line value. It is false for a whole value, or one that only lacks its closing brace.
func opensValue(line []byte) bool {
	line = bytes.TrimSpace(line)
	if len(line) == 0 || (line[0] != '[' && !bytes.ContainsAny(line[len(line)-1:], "[{,:")) {
		return false
	}
	err := json.NewDecoder(bytes.NewReader(append(slices.Clip(line), '\n'))).Decode(new(json.RawMessage))
	return errors.Is(err, io.ErrUnexpectedEOF)
}

func eachValueIn(text []byte, line int, visit func(value) error) error {
	c := newCursor(value{raw: text, line: line})
	for {
		v, err := c.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return c.fault()
		}
		if err := visit(v); err != nil {
			return err
		}
	}
}

// cursor decodes values, and counts lines as it goes.
type cursor struct {
	*json.Decoder
	text         []byte
	offset, line int
}

func newCursor(v value) *cursor {
	return &cursor{Decoder: json.NewDecoder(bytes.NewReader(v.raw)), text: v.raw, line: v.line}
}

func (c *cursor) lineAt(offset int) int {
	c.line += bytes.Count(c.text[c.offset:offset], []byte("\n"))
	c.offset = offset
	return c.line
}

func (c *cursor) next() (value, error) {
	var raw json.RawMessage
	if err := c.Decode(&raw); err != nil {
		return value{}, err
	}
	offset := int(c.InputOffset()) - len(raw)
	return value{raw, c.lineAt(offset), offset}, nil
}

// fault says why the text after the last value is not JSON.
func (c *cursor) fault() error {
	start := int(c.InputOffset())
	err := json.NewDecoder(bytes.NewReader(c.text[start:])).Decode(new(json.RawMessage))
	syntax, is := errors.AsType[*json.SyntaxError](err)
	if !is {
		return textfile.Errorf(c.lineAt(len(bytes.TrimRight(c.text, " \t\r\n"))), "the JSON ends too soon")
	}
	at := max(start, start+int(syntax.Offset)-1)
	cause := "invalid JSON: " + err.Error()
	switch c.text[at] {
	case '\'':
		cause += "; if Python printed this, write it with json.dump"
	case '\t':
		cause = `a tab within a string must be written as \t`
	}
	return textfile.Errorf(c.lineAt(at), "%s", cmp.Or(textfile.SlipIn(c.text[at:]), cause))
}

func (v value) isList() bool { return len(v.raw) > 0 && v.raw[0] == '[' }

// each visits the elements of a list, with no key, or the fields of an object.
func (v value) each(visit func(key string, child value) error) error {
	c := newCursor(v)
	_, _ = c.Token() // The text is valid.
	for c.More() {
		var key string
		if !v.isList() {
			token, _ := c.Token()
			key, _ = token.(string)
		}
		child, err := c.next()
		if err != nil {
			return err
		}
		if err := visit(key, child); err != nil {
			return err
		}
	}
	return nil
}

// record is an object of another program's. Its reader takes out what it knows, and keeps the rest as metadata.
type record map[string]any

func (v value) record() (record, error) {
	fields := record{}
	err := strictjson.Unmarshal(v.raw, &fields)
	return fields, err
}

// take removes a field under each of its names, and returns it if it is a word or a number.
func (r record) take(names ...string) (text string, err error) {
	for _, name := range names {
		found := ""
		switch field := r[name].(type) {
		case nil:
		case string:
			found = field
		case json.Number:
			found = field.String()
		default:
			return "", errors.New(name + ": expected a string")
		}
		if text != "" && found != "" && found != text {
			return "", errors.New(strings.Join(names, ", ") + ": they differ")
		}
		text = cmp.Or(text, found)
		delete(r, name)
	}
	return text, nil
}

// need is take for fields that must be there, in order.
func (r record) need(names ...string) ([]string, error) {
	texts := make([]string, len(names))
	for i, name := range names {
		text, err := r.take(name)
		if err != nil {
			return nil, err
		} else if strings.TrimSpace(text) == "" {
			return nil, errors.New(name + ": it is missing or empty")
		}
		texts[i] = text
	}
	return texts, nil
}
