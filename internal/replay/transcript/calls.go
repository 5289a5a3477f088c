package transcript

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// call reads a call in any of the forms that name a tool and give its arguments.
func (r *reader) call(n *yaml.Node) error {
	call, err := parseCall(n)
	if err != nil {
		return err
	}
	if call.Tool == "" {
		return textfile.Errorf(n.Line, "the call names no tool")
	}
	r.read[n] = true
	if slices.ContainsFunc(r.listed, call.isCopyOf) {
		return nil
	}
	if len(call.Args) == 0 && !isEmpty(field(n, "partialjson")) {
		call.Args, call.Text = arguments(field(n, "partialjson"))
	}
	if call.Args == nil && call.Text == "" {
		if err := refuseUnreadArguments(n); err != nil {
			return err
		}
	}
	r.add(call.Event, call.id)
	return nil
}

func parseCall(n *yaml.Node) (entry, error) {
	if !isMapping(n) {
		return entry{}, textfile.Errorf(n.Line, "expected a call, with a tool's name and arguments")
	}
	// function is the tool's name in AgentDojo's form, and holds name and arguments in OpenAI's.
	inner := field(n, "function", "custom")
	call := Event{Kind: Call, Line: n.Line, Tool: cmp.Or(wordOf(inner), word(inner, "name"), word(n, "name", "toolname"))}
	keys := []string{"arguments", "args", "input", "parameters", "toolinput", "servertoolcall"}
	given := cmp.Or(field(inner, keys...), field(n, keys...))
	call.Args, call.Text = arguments(given)
	// OpenAI's custom tools take one free text.
	isCustom := has(n, "custom") || word(n, "type") == "custom_tool_call"
	if isCustom && call.Text != "" {
		call.Args, call.Text = map[string]any{"input": call.Text}, ""
	}
	return entry{Event: call, id: cmp.Or(word(n, idKeys...), word(n, "id"))}, nil
}

// isCopyOf reports whether a call only repeats another, as when a message keeps the provider's form beside its own.
func (e entry) isCopyOf(original entry) bool {
	if original.Kind != Call || e.Tool != original.Tool {
		return false
	}
	if e.id != "" && e.id == original.id && e.lacksArguments() {
		return true
	}
	return (e.id == original.id || e.id == "" || original.id == "") && e.key() == original.key()
}

func (e entry) lacksArguments() bool {
	return len(e.Args) == 0 && (e.Text == "" || e.Text == notRecorded)
}

// arguments returns a call's arguments, or else the text that is no JSON object. A key that is given
// twice makes it none, since there is no telling which of the two the tool took.
func arguments(n *yaml.Node) (args map[string]any, unreadable string) {
	switch {
	case n == nil || n.Kind == yaml.ScalarNode && strings.TrimSpace(n.Value) == "":
		return nil, ""
	case n.Kind == yaml.ScalarNode:
		if args, err := textfile.ParseObject([]byte(n.Value)); err == nil && json.Valid([]byte(n.Value)) {
			return args, ""
		}
		// Some logs encode the text of the arguments a second time.
		var inner string
		if json.Unmarshal([]byte(n.Value), &inner) == nil {
			if args, _ := arguments(newText(n.Line, inner)); args != nil {
				return args, ""
			}
		}
		return nil, n.Value
	}
	if args, isObject := textfile.Plain(n).(map[string]any); isObject {
		return args, ""
	}
	return nil, asJSON(n)
}
