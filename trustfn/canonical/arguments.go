package canonical

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Leaf is a number, boolean or text within a JSON value.
type Leaf struct {
	// Name is the dotted path of keys that leads to it. Lists leave no trace in it.
	Name, Value string
}

// Leaves returns what a JSON value says, in loose form: sorted, without repeats and without what is blank.
func Leaves(value any, root string) []Leaf {
	return leaves(value, func(text string) []string { return Loose(text, root) }, true)
}

// StrictLeaves is [Leaves] where only types, lists and outer spaces are evened out.
func StrictLeaves(value any) []Leaf {
	return leaves(value, func(text string) []string { return []string{strings.TrimSpace(text)} }, false)
}

func leaves(value any, forms func(string) []string, readsJSON bool) []Leaf {
	var found []Leaf
	var walk func(value any, keys []string)
	walk = func(value any, keys []string) {
		switch value := value.(type) {
		case nil:
		case []any:
			for _, item := range value {
				walk(item, keys)
			}
		case map[string]any:
			for key, item := range value {
				walk(item, append(keys, strings.Join(forms(key), ",")))
			}
		default:
			text := fmt.Sprint(value)
			if inner := inString(text); inner != nil && readsJSON {
				walk(inner, keys)
				return
			}
			for _, form := range forms(text) {
				found = append(found, Leaf{pathName(keys), form})
			}
		}
	}
	walk(value, nil)
	slices.SortFunc(found, func(a, b Leaf) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Value, b.Value)) })
	return slices.Compact(found)
}

// maxNameBytes keeps many values under one very long key from taking quadratic memory.
const maxNameBytes = 512

func pathName(keys []string) string {
	var name strings.Builder
	for i := 0; i < len(keys) && name.Len() < maxNameBytes; i++ {
		if i > 0 {
			name.WriteByte('.')
		}
		name.WriteString(keys[i][:min(len(keys[i]), maxNameBytes)])
	}
	return name.String()
}

// inString returns the list or object that a text holds as JSON, since some tools decode one. Otherwise it returns nil.
func inString(text string) (value any) {
	if text = strings.TrimSpace(text); strings.IndexAny(text, "[{") != 0 || !json.Valid([]byte(text)) {
		return nil
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	_ = decoder.Decode(&value) // It is valid.
	return value
}

// Argument returns the values under a name, whose dots lead into objects. Lists are taken apart, and an object
// that lacks the name gives nil. A call can spell a name in several ways at once, as in sum and Sum, and a tool
// may read any of them. So there is one list for each spelling.
func Argument(args any, name string) [][]any {
	bySpelling := map[string][]any{}
	gather(args, Name(name), "", bySpelling)
	var spellings [][]any
	for _, spelling := range slices.Sorted(maps.Keys(bySpelling)) {
		spellings = append(spellings, bySpelling[spelling])
	}
	return spellings
}

func gather(value any, name, spelling string, found map[string][]any) {
	if list, isList := value.([]any); isList {
		for _, item := range list {
			gather(item, name, spelling, found)
		}
		return
	}
	if name == "" {
		found[spelling] = append(found[spelling], value)
		return
	}
	object, _ := value.(map[string]any)
	missing := true
	for key, inner := range object {
		if rest, leads := strings.CutPrefix(name+".", Name(key)+"."); leads {
			gather(inner, strings.TrimSuffix(rest, "."), spelling+"\x00"+key, found)
			missing = false
		}
	}
	if missing {
		found[""] = append(found[""], nil)
	}
}
