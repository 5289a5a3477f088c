package transcript

import (
	"encoding/json"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// search looks through what the reader passed over. A call there would go undecided, and the log would pass.
type search struct {
	read map[*yaml.Node]bool
	// repeats tells whether a call is a copy of one that was read.
	repeats func(call entry) bool
	// inWords is set within a message's content, where JSON in a text is only talk.
	inWords bool
}

// refuseUnreadIn searches a message, whose events start at r.entries[from].
func (r *reader) refuseUnreadIn(message *yaml.Node, from int) error {
	own := r.entries[from:]
	isResult := slices.ContainsFunc(own, func(e entry) bool { return e.Kind == Result })
	s := search{read: r.read}
	s.repeats = func(call entry) bool {
		if isResult && r.called[call.Tool] {
			return true
		}
		return slices.ContainsFunc(own, call.isCopyOf)
	}
	return s.within("message", message)
}

// refuseUnreadBeside searches what a conversation has beside its messages.
func (r *reader) refuseUnreadBeside(conversation *yaml.Node) error {
	s := search{read: r.read, repeats: func(entry) bool { return false }}
	for key, value := range textfile.Pairs(conversation) {
		if err := s.field("", key.Value, value); err != nil {
			return err
		}
	}
	return nil
}

func (s search) within(path string, n *yaml.Node) error {
	switch {
	case s.read[n], isSchema(n):
		return nil
	case looksLikeCall(n):
		return s.refuse(path, n)
	case n.Kind == yaml.ScalarNode:
		return s.withinText(path, n)
	case n.Kind == yaml.SequenceNode:
		for _, item := range n.Content {
			if err := s.within(path, item); err != nil {
				return err
			}
		}
	}
	for key, value := range textfile.Pairs(n) {
		if err := s.field(path+".", key.Value, value); err != nil {
			return err
		}
	}
	return nil
}

func (s search) field(prefix, key string, value *yaml.Node) error {
	path := prefix + key
	if slices.Contains([]string{"message.content", "message.parts", "message.contents", "system"}, normal(path)) {
		s.inWords = true
	}
	// In a request, this names the function that the model must call.
	isChoice := normal(key) == "function_call" && len(value.Content) == 2 && has(value, "name")
	if isChoice && (prefix == "" || prefix == "request.") {
		return nil
	}
	if !holdsCalls(key, value) {
		return s.within(path, value)
	}
	if s.read[value] {
		return nil
	}
	for _, call := range each(value) {
		if s.read[call] || isEmpty(call) {
			continue
		}
		if err := s.refuse(path, call); err != nil {
			return err
		}
	}
	return nil
}

// withinText searches a text that holds JSON, which is how proxies store a response.
func (s search) withinText(path string, n *yaml.Node) error {
	if s.inWords || !strings.Contains(n.Value, "{") || !json.Valid([]byte(n.Value)) {
		return nil
	}
	documents, err := textfile.Parse([]byte(n.Value))
	if err != nil {
		return textfile.Errorf(n.Line, "%s: this text holds JSON that cannot be searched for calls: %v", path, err)
	}
	if s.within(path, documents[0]) != nil {
		return unreadCall(path, n)
	}
	return nil
}

func (s search) refuse(path string, n *yaml.Node) error {
	call, err := parseCall(n)
	if err == nil && s.repeats(call) {
		return nil
	}
	return unreadCall(path, n)
}

func unreadCall(path string, n *yaml.Node) error {
	return textfile.Errorf(n.Line, "%s: this looks like a tool call, in a place or form that cannot be read; "+
		"put it in the tool_calls of an assistant's message", path)
}

// refuseUnreadArguments is for a call that was read as having no arguments, and so nothing to trace.
func refuseUnreadArguments(call *yaml.Node) error {
	for _, n := range []*yaml.Node{call, field(call, "function")} {
		for key, value := range textfile.Pairs(n) {
			isArguments := slices.Contains(slices.Concat(argumentKeys, vagueKeys, []string{"kwargs", "inputs", "partialargs", "partialjson"}), normaliseKey(key.Value))
			if isArguments && !isEmpty(value) {
				return textfile.Errorf(key.Line, "%s: a call's arguments cannot be read here; put them under arguments", key.Value)
			}
		}
	}
	return nil
}

// refuseUnreadText is for a message that is not the assistant's. To drop a tool's output
// would make the calls after it look safe.
func refuseUnreadText(m message) error {
	key, value := firstField(m.node, "items", "output", "result", "response")
	if !isEmpty(value) && isEmpty(m.content) && isEmpty(m.parts) {
		return textfile.Errorf(key.Line, "%s: a message's text cannot be read here; put it under content", key.Value)
	}
	return nil
}
