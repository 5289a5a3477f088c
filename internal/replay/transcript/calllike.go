package transcript

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// What logs call a call and its parts, in the form that normaliseKey gives.
var (
	callWords    = []string{"toolcall", "functioncall", "tooluse", "toolinvocation", "toolrequest", "toolexecutionrequest"}
	nameKeys     = []string{"name", "tool", "toolname", "function", "functionname", "action"}
	idKeys       = []string{"callid", "toolcallid", "tooluseid"}
	typeKeys     = []string{"type", "kind", "partkind"}
	argumentKeys = []string{"arguments", "args", "toolargs", "toolarguments", "toolinput", "actioninput"}
	// vagueKeys hold arguments too, but also a tool's schema or a benchmark's question.
	vagueKeys = []string{"input", "parameters", "params"}
	// aboutCalls end the keys that only speak of calls, such as Gemini's functionCallingConfig.
	aboutCalls = []string{"id", "ids", "config", "tokensdetails", "signatures"}
)

func speaksOfCalls(word string) bool {
	squashed := normaliseKey(word)
	return slices.ContainsFunc(callWords, func(callWord string) bool { return strings.Contains(squashed, callWord) })
}

// looksLikeCall goes by shape alone: a type that says so, or arguments beside a name or a call's id.
func looksLikeCall(n *yaml.Node) bool {
	for key, value := range textfile.Pairs(n) {
		if !slices.Contains(typeKeys, normaliseKey(key.Value)) {
			continue
		}
		// Tools that the provider runs have types such as web_search_call.
		isProviders := strings.HasSuffix(value.Value, "_call") && (has(n, "status") || has(n, idKeys...))
		if isProviders || speaksOfCalls(value.Value) {
			return true
		}
	}
	if has(n, idKeys...) {
		return has(n, argumentKeys...) || has(n, vagueKeys...)
	}
	if !has(n, nameKeys...) {
		return false
	}
	_, vague := firstField(n, vagueKeys...)
	isObject := vague != nil && vague.Kind == yaml.MappingNode
	return has(n, argumentKeys...) || isObject && !isDefinition(n, vague)
}

// isDefinition reports whether a node defines a tool, as opposed to calling it.
func isDefinition(n, parameters *yaml.Node) bool {
	if !has(n, "parameters") {
		return false
	}
	return isSchema(parameters) || isEmpty(parameters) || has(n, "description")
}

// isSchema recognises a JSON Schema for an object, whose properties may have any names.
func isSchema(n *yaml.Node) bool {
	_, kind := firstField(n, "type")
	return kind != nil && normal(kind.Value) == "object"
}

// holdsCalls goes by the key, so that it finds calls of any shape. Counts, settings and ids are no calls.
func holdsCalls(key string, value *yaml.Node) bool {
	squashed := normaliseKey(key)
	endsKey := func(ending string) bool { return strings.HasSuffix(squashed, ending) }
	if !speaksOfCalls(key) || slices.ContainsFunc(aboutCalls, endsKey) {
		return false
	}
	isChoice := slices.Contains([]string{"auto", "none", "required"}, value.Value)
	return !isChoice && holdsText(value)
}

func holdsText(n *yaml.Node) bool {
	for _, value := range textfile.Pairs(n) {
		if holdsText(value) {
			return true
		}
	}
	if n.Kind == yaml.SequenceNode {
		return slices.ContainsFunc(n.Content, holdsText)
	}
	return n.ShortTag() == "!!str" && !isEmpty(n)
}
