package hooks

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

const (
	partBytes = memory.MaxTextBytes
	// overlapBytes keeps an address or a command whole, wherever the cut falls.
	overlapBytes = 8 << 10
)

// textOf returns what the model has read in a result.
func (h *Host) textOf(e event) (string, error) {
	texts := stringsIn(e.Error, nil)
	if h.tools[e.Tool] != nil {
		// Built-in tools echo their arguments, which are the model's own words and nothing that it has read.
		echoes := stringsIn(e.Input, nil)
		shown := slices.DeleteFunc(stringsIn(e.Response, h.hiddenFields), func(text string) bool { return slices.Contains(echoes, text) })
		texts = append(texts, shown...)
		if actions := h.translate(e).actions; actions[len(actions)-1].Type == hostWrite {
			// An edit is also echoed within a passage of the file.
			return withoutLines(strings.Join(texts, "\n"), strings.Join(echoes, "\n")), nil
		}
	} else if text, isText := e.Response.(string); isText {
		texts = append(texts, text)
	} else if e.Response != nil {
		// A catalogue may tell this tool's fields apart, so they are kept.
		encoded, err := encode(e.Response)
		if err != nil {
			return "", err
		}
		texts = append(texts, encoded)
	}
	return strings.Join(texts, "\n"), nil
}

func withoutLines(text, unwanted string) string {
	isUnwanted := map[string]bool{}
	for line := range strings.Lines(unwanted) {
		isUnwanted[strings.TrimSpace(line)] = true
	}
	return strings.Join(slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return isUnwanted[strings.TrimSpace(line)] }), "\n")
}

// encode leaves & alone, since escaping it would hide a URL from the tracing.
func encode(value any) (string, error) {
	var encoded strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return strings.TrimSpace(encoded.String()), err
}

// stringsIn returns the strings in a JSON value, but for those under the skipped keys.
func stringsIn(value any, skipped []string) []string {
	var found []string
	switch value := value.(type) {
	case string:
		found = append(found, value)
	case []any:
		for _, item := range value {
			found = append(found, stringsIn(item, skipped)...)
		}
	case object:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			if !slices.Contains(skipped, key) {
				found = append(found, stringsIn(value[key], skipped)...)
			}
		}
	}
	return found
}

// valuesUnder returns what a JSON value holds under a key, at any depth.
func valuesUnder(value any, key string) []any {
	var found []any
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			found = append(found, valuesUnder(item, key)...)
		}
	case object:
		for _, name := range slices.Sorted(maps.Keys(value)) {
			if name == key {
				found = append(found, value[name])
			} else {
				found = append(found, valuesUnder(value[name], key)...)
			}
		}
	}
	return found
}

// parts cuts a text to the size that the server takes, and leaves out what is blank.
func parts(text string) []string {
	var all []string
	for len(text) > partBytes {
		all = append(all, text[:runeStart(text, partBytes)])
		text = text[runeStart(text, partBytes-overlapBytes):]
	}
	return slices.DeleteFunc(append(all, text), func(part string) bool { return strings.TrimSpace(part) == "" })
}

func runeStart(text string, at int) int {
	for back := range utf8.UTFMax {
		if utf8.RuneStart(text[at-back]) {
			return at - back
		}
	}
	return at
}
