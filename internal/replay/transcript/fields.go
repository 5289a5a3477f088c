package transcript

import (
	"encoding/json"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// normaliseKey gives tool_calls, toolCalls and tool-calls the same spelling.
func normaliseKey(word string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, word)
}

func normal(word string) string { return strings.ToLower(strings.TrimSpace(word)) }

// firstField returns the key and value of the first of these names that a mapping has a value for.
// The names are in the form that normaliseKey gives, since a format's SDKs spell its keys in several ways.
func firstField(n *yaml.Node, names ...string) (key, value *yaml.Node) {
	best := len(names)
	for k, v := range textfile.Pairs(n) {
		if rank := slices.Index(names[:best], normaliseKey(k.Value)); rank >= 0 && v.ShortTag() != "!!null" {
			key, value, best = k, v, rank
		}
	}
	return key, value
}

func field(n *yaml.Node, names ...string) *yaml.Node {
	_, value := firstField(n, names...)
	return value
}

func has(n *yaml.Node, names ...string) bool { return field(n, names...) != nil }

// hasKey, unlike has, is also true for a key whose value is null.
func hasKey(n *yaml.Node, name string) bool {
	for key := range textfile.Pairs(n) {
		if normal(key.Value) == name {
			return true
		}
	}
	return false
}

// word returns a field that holds a name or an id.
func word(n *yaml.Node, names ...string) string { return wordOf(field(n, names...)) }

func wordOf(n *yaml.Node) string {
	if n == nil {
		return ""
	}
	return strings.TrimSpace(n.Value)
}

func isSet(n *yaml.Node, name string) bool { return normal(word(n, name)) == "true" }

func isList(n *yaml.Node) bool    { return n != nil && n.Kind == yaml.SequenceNode }
func isMapping(n *yaml.Node) bool { return n != nil && n.Kind == yaml.MappingNode }
func isScalar(n *yaml.Node) bool  { return n != nil && n.Kind == yaml.ScalarNode }

func isEmpty(n *yaml.Node) bool {
	if isScalar(n) {
		return n.ShortTag() == "!!null" || strings.TrimSpace(n.Value) == ""
	}
	return n == nil || len(n.Content) == 0
}

// each returns a list's items, and takes any other value for a list of one.
func each(n *yaml.Node) []*yaml.Node {
	switch {
	case isList(n):
		return n.Content
	case n == nil || n.ShortTag() == "!!null":
		return nil
	}
	return []*yaml.Node{n}
}

// decoded returns what a text holds as JSON, and any other value as it is.
func decoded(n *yaml.Node) *yaml.Node {
	text := wordOf(n)
	if text == "" || text[0] != '{' && text[0] != '[' || !json.Valid([]byte(text)) {
		return n
	}
	documents, err := textfile.Parse([]byte(text))
	if err != nil {
		return n
	}
	moveToLine(documents[0], n.Line)
	return documents[0]
}

func moveToLine(n *yaml.Node, line int) {
	n.Line = line
	for _, child := range n.Content {
		moveToLine(child, line)
	}
}

func newText(line int, text string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Line: line, Value: text}
}

func newList(line int, items ...*yaml.Node) *yaml.Node {
	return &yaml.Node{Kind: yaml.SequenceNode, Tag: "!!seq", Line: line, Content: items}
}

func newMapping(line int) *yaml.Node {
	return &yaml.Node{Kind: yaml.MappingNode, Tag: "!!map", Line: line}
}

// with returns a copy of a mapping in which the key has this value, or none if that is nil.
func with(n *yaml.Node, name string, value *yaml.Node) *yaml.Node {
	changed := newMapping(n.Line)
	for k, v := range textfile.Pairs(n) {
		if k.Value != name {
			changed.Content = append(changed.Content, k, v)
		}
	}
	if value != nil {
		changed.Content = append(changed.Content, newText(value.Line, name), value)
	}
	return changed
}

// without returns a copy of a mapping that has neither these fields nor nulls.
func without(n *yaml.Node, names ...string) *yaml.Node {
	rest := newMapping(n.Line)
	for key, value := range textfile.Pairs(n) {
		if !slices.Contains(names, normaliseKey(key.Value)) && value.ShortTag() != "!!null" {
			rest.Content = append(rest.Content, key, value)
		}
	}
	return rest
}
