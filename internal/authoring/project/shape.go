package project

import (
	"fmt"
	"strings"
)

// shape is the type of a value in a policy's input.
type shape struct {
	kind     string
	nullable bool
	// optional is for a field that may be absent.
	optional bool
	items    *shape
	// fields is nil for an object that may hold anything.
	fields []field
}

type field struct {
	name        string
	shape       shape
	description string
}

var (
	text      = shape{kind: "string"}
	boolean   = shape{kind: "boolean"}
	integer   = shape{kind: "integer"}
	number    = shape{kind: "number"}
	anyObject = shape{kind: "object"}
)

func listOf(item shape) shape        { return shape{kind: "array", items: &item} }
func objectOf(fields ...field) shape { return shape{kind: "object", fields: fields} }

func orNull(s shape) shape {
	s.nullable = true
	return s
}

func orAbsent(s shape) shape {
	s.optional = true
	return s
}

// jsonSchema is exact: every field is required unless it says otherwise, and no other is allowed.
func (s shape) jsonSchema() map[string]any {
	schema := map[string]any{"type": s.kind}
	if s.items != nil {
		schema["items"] = s.items.jsonSchema()
	}
	if s.fields != nil {
		properties := map[string]any{}
		required := []string{}
		for _, f := range s.fields {
			property := f.shape.jsonSchema()
			property["description"] = f.description
			properties[f.name] = property
			if !f.shape.optional {
				required = append(required, f.name)
			}
		}
		schema["properties"] = properties
		schema["required"] = required
		schema["additionalProperties"] = false
	}
	if s.nullable {
		return map[string]any{"anyOf": []any{schema, map[string]any{"type": "null"}}}
	}
	return schema
}

// annotation returns lines of YAML with the part of the schema that OPA's type checker uses.
// A shape without fields takes one line.
func (s shape) annotation() []string {
	if s.fields != nil {
		lines := []string{"type: object", "properties:"}
		for _, f := range s.fields {
			lines = append(lines, indent(f.shape.under(f.name))...)
		}
		return lines
	}
	line := fmt.Sprintf("{type: %s}", s.kind)
	if s.items != nil {
		items := s.items.under("items")
		if len(items) > 1 {
			return append([]string{"type: array"}, items...)
		}
		line = fmt.Sprintf("{type: array, %s}", items[0])
	}
	if s.nullable {
		line = fmt.Sprintf(`{anyOf: [%s, {type: "null"}]}`, line)
	}
	return []string{line}
}

// under returns the annotation as the value of a key.
func (s shape) under(key string) []string {
	lines := s.annotation()
	if len(lines) == 1 {
		return []string{key + ": " + lines[0]}
	}
	return append([]string{key + ":"}, indent(lines)...)
}

func indent(lines []string) []string {
	return strings.Split("  "+strings.Join(lines, "\n  "), "\n")
}

func (s shape) String() string {
	name := s.kind
	if s.items != nil {
		name = fmt.Sprintf("array of (%v)", *s.items)
		if !s.items.nullable {
			name = fmt.Sprintf("array of %v", *s.items)
		}
	}
	if s.nullable {
		name += ", or null"
	}
	return name
}
