package copies

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// Quoted returns the earlier calls that a decision's messages quote: those with an argument that has a word
// of the messages, which the decision's own arguments lack.
func Quoted(messages []string, own json.RawMessage, earlier []*provenance.Action) []*provenance.Action {
	said := setOf(Read(messages...).words)
	for _, word := range slices.Concat(argumentsOf(own)...) {
		delete(said, word)
	}
	var quoted []*provenance.Action
	for _, call := range earlier {
		if !slices.Contains(quoted, call) && slices.ContainsFunc(slices.Concat(argumentsOf(call.Args)...), said.has) {
			quoted = append(quoted, call)
		}
	}
	return quoted
}

// argumentsOf returns the words of each string and number in a call's arguments.
func argumentsOf(encoded json.RawMessage) [][]passage {
	args, _ := eventlog.DecodeObject(encoded) // An erased call has none.
	return appendValues(nil, args)
}

func appendValues(all [][]passage, value any) [][]passage {
	switch value := value.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			all = appendValues(all, value[key])
		}
	case []any:
		for _, item := range value {
			all = appendValues(all, item)
		}
	case string, json.Number:
		all = append(all, Read(fmt.Sprint(value)).words)
	}
	return all
}
