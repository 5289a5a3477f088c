// Package validate checks the fields of a request. Each error names the field, and may be shown to the caller.
package validate

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
)

// Limits on a request. Each is set well above real use.
const (
	MaxTextBytes  = 4 << 20
	MaxQueryBytes = 256 << 10
	MaxNameBytes  = 256
	// MaxIDBytes lets a URL be the id of a source.
	MaxIDBytes = 4096
	// MaxObjectBytes bounds metadata and attributes, as JSON.
	MaxObjectBytes = 16 << 10
	// MaxListed bounds every list in a request: cited parents, scope, tags, agents.
	MaxListed = 4096
	MaxK      = 1000
)

// Name rejects a name that is empty, too long or not UTF-8.
func Name(field, name string) error { return checkName(field, name, MaxNameBytes) }

// Reference is Name for the id of a source or memory that should exist.
func Reference(field, id string) error { return checkName(field, id, MaxIDBytes) }

func checkName(field, name string, limit int) error {
	switch {
	case strings.TrimSpace(name) == "":
		return apierror.Errorf(apierror.CodeInvalid, "%s: a name is required", field)
	case len(name) > limit:
		return apierror.Errorf(apierror.CodeLimit, "%s: the name has %d bytes, and the limit is %d", field, len(name), limit)
	case !utf8.ValidString(name):
		return apierror.Errorf(apierror.CodeInvalid, "%s: the name is not valid UTF-8", field)
	}
	return nil
}

// OptionalName is Name, but lets "" pass.
func OptionalName(field, name string) error {
	if name == "" {
		return nil
	}
	return Name(field, name)
}

// NewID is Reference for the id of a new source or memory.
func NewID(field, id string) error {
	if strings.HasPrefix(id, provenance.ReservedPrefix) {
		return apierror.Errorf(apierror.CodeInvalid, "%s: ids that start with %s are reserved; choose another", field, provenance.ReservedPrefix)
	}
	return Reference(field, id)
}

// Names checks a list of names.
func Names(field string, names []string) error { return checkList(field, names, MaxNameBytes) }

// References checks a list of references.
func References(field string, ids []string) error { return checkList(field, ids, MaxIDBytes) }

func checkList(field string, names []string, limit int) error {
	if len(names) > MaxListed {
		return apierror.Errorf(apierror.CodeLimit, "%s: the list has %d entries, and the limit is %d", field, len(names), MaxListed)
	}
	for _, name := range names {
		if err := checkName(field, name, limit); err != nil {
			return err
		}
	}
	return nil
}

// Text rejects a text that is empty, past a limit in bytes or not UTF-8.
func Text(field, text string, limit int) error {
	switch {
	case len(text) > limit:
		return apierror.Errorf(apierror.CodeLimit, "%s: the text has %d bytes, and the limit is %d", field, len(text), limit)
	case strings.TrimSpace(text) == "":
		return apierror.Errorf(apierror.CodeInvalid, "%s: the text must not be empty", field)
	case !utf8.ValidString(text):
		return apierror.Errorf(apierror.CodeInvalid, "%s: the text is not valid UTF-8", field)
	}
	return nil
}

// Trust rejects a trust outside 0 to 1.
func Trust(trust *float64, required bool) error {
	if (trust == nil && required) || (trust != nil && (math.IsNaN(*trust) || *trust < 0 || *trust > 1)) {
		return apierror.Errorf(apierror.CodeInvalid, "trust: a number from 0 to 1 is required")
	}
	return nil
}

// OneOf returns a word of a fixed vocabulary in lower case. An absent word stays absent.
func OneOf(field, word string, words ...string) (string, error) {
	normal := strings.ToLower(strings.TrimSpace(word))
	if word != "" && !slices.Contains(words, normal) {
		return "", apierror.Errorf(apierror.CodeInvalid, "%s: %.64q is not one of %s", field, word, strings.Join(words, ", "))
	}
	return normal, nil
}

// Object returns metadata or a filter as JSON, or nil if it is empty.
func Object(field string, values map[string]any) (json.RawMessage, error) {
	if len(values) == 0 {
		return nil, nil
	}
	encoded, err := json.Marshal(values)
	if err != nil {
		return nil, apierror.Errorf(apierror.CodeInvalid, "%s: %v", field, err)
	}
	return encoded, Text(field, string(encoded), MaxObjectBytes)
}

// User checks the end user and the attributes that are stated for a run or a token.
func User(user string, attributes eventlog.Attributes) error {
	if _, err := eventlog.DecodeObject([]byte(attributes)); err != nil {
		return apierror.Errorf(apierror.CodeInvalid, "attributes: expected a JSON object")
	}
	if len(attributes) > MaxObjectBytes {
		return apierror.Errorf(apierror.CodeLimit, "attributes: they have %d bytes, and the limit is %d", len(attributes), MaxObjectBytes)
	}
	return OptionalName("user", user)
}
