package values

import (
	"regexp"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// programsKey matches a field's name as a program spells it, such as sent_at, and not a label, such as Subject.
var programsKey = regexp.MustCompile(`^[a-z_][\w.-]*$`)

// isRecords reports whether a YAML document is a program's records. Parsing does not show that: any lines with
// a colon are YAML, and so is a plain-text mail, in whose body the sender can write `Account: …`.
//
// Records have a program's keys. Where the layout is only guessed, they must also be a list whose items all have the same keys.
func isRecords(document *yaml.Node, guessed bool) bool {
	if document.Kind != yaml.SequenceNode {
		return !guessed && hasProgramsKeys(document)
	}
	return !slices.ContainsFunc(document.Content, func(item *yaml.Node) bool {
		return !hasProgramsKeys(item) || (guessed && !slices.Equal(keysOf(item), keysOf(document.Content[0])))
	})
}

func hasProgramsKeys(n *yaml.Node) bool {
	return !slices.ContainsFunc(keysOf(n), func(key string) bool { return !programsKey.MatchString(key) })
}

func keysOf(n *yaml.Node) (keys []string) {
	if n.Kind == yaml.MappingNode {
		for key := range textfile.Pairs(n) {
			keys = append(keys, key.Value)
		}
	}
	return keys
}
