package transcript

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// entry is an event with the id that ties a result to its call.
type entry struct {
	Event
	id string
	// matched is set once a result's Tool is that of its call, and no longer just what the result says.
	matched bool
}

// reader gathers the events of a list of messages.
type reader struct {
	entries []entry
	// read holds the parts of the log that need no search for calls: the calls, and tools' output.
	read map[*yaml.Node]bool
	// called holds the tools called so far. A result may quote the call that it answers.
	called map[string]bool
	// listed holds the calls that the present message lists apart from its content, which may repeat them.
	listed   []entry
	builtIns builtInCalls
}

func newReader() *reader {
	return &reader{read: map[*yaml.Node]bool{}, called: map[string]bool{}, builtIns: builtInCalls{}}
}

func (r *reader) add(event Event, id string) {
	r.entries = append(r.entries, entry{Event: event, id: id})
	if event.Kind == Call {
		r.called[event.Tool] = true
	}
}

func (r *reader) say(author Kind, line int, text string) {
	if author == User {
		var injected string
		text, injected = splitHostText(text)
		r.say(Attachment, line, injected)
	}
	if author != assistant && strings.TrimSpace(text) != "" {
		r.add(Event{Kind: author, Line: line, Text: text}, "")
	}
}

// take hands over the entries so far.
func (r *reader) take() []entry {
	entries := r.entries
	r.entries = nil
	return entries
}

// message is a message of any format.
type message struct {
	node *yaml.Node
	role string
	// content is a text, blocks or a tool's data. parts are always blocks.
	content, parts *yaml.Node
	calls          []*yaml.Node
	// copies may repeat the calls, and are calls where they do not.
	copies []*yaml.Node
	// answers is the id of the call that a result answers.
	answers string
}

// isMessage accepts anything that can stand in a list of messages.
func isMessage(n *yaml.Node) bool {
	return hasKey(n, "role") || isLangChainMessage(n) || isResponsesItem(n) || isGeminiContent(n)
}

// isTurn accepts a provider's whole response too, which programs often log among their messages.
func isTurn(n *yaml.Node) bool { return isMessage(n) || isResponse(n) }

// turns reads a list of messages. unnamed is the role of those that state none.
func (r *reader) turns(turns []*yaml.Node, unnamed string) error {
	for _, n := range turns {
		if n.ShortTag() == "!!null" {
			continue
		}
		before := len(r.entries)
		searched := n
		var err error
		switch {
		case isLangChainMessage(n):
			searched = langChainFields(n)
			err = r.langChainMessage(n)
		case hasKey(n, "role") || isGeminiContent(n):
			err = r.chatMessage(n, unnamed)
		case isResponsesItem(n):
			err = r.responsesItem(n)
		case isResponse(n):
			err = r.response(n)
		default:
			err = textfile.Errorf(n.Line, "expected a message, which has a role")
		}
		if err != nil {
			return err
		}
		if err := r.refuseUnreadIn(searched, before); err != nil {
			return err
		}
		r.read[n] = true
	}
	return nil
}

func (r *reader) chatMessage(n *yaml.Node, unnamed string) error {
	role := word(n, "role")
	if isMapping(field(n, "role")) {
		// Microsoft's frameworks wrap it.
		role = word(field(n, "role"), "value", "label")
	}
	if !has(n, "role") && isGeminiContent(n) {
		role = unnamed
	}
	return r.message(messageOf(n, role))
}

func messageOf(n *yaml.Node, role string) message {
	return message{
		node: n, role: role, content: field(n, "content"), parts: field(n, "parts", "contents"),
		calls: slices.Concat(each(field(n, "toolcalls")), each(field(n, "functioncall"))), answers: word(n, idKeys...),
	}
}

func (r *reader) message(m message) error {
	role := normal(m.role)
	if slices.Contains([]string{"assistant", "model", "ai"}, role) {
		return r.assistant(m)
	}
	if len(m.calls) > 0 {
		return textfile.Errorf(m.node.Line, "role: only the assistant calls tools, and this is %q", m.role)
	}
	if err := refuseUnreadText(m); err != nil {
		return err
	}
	switch role {
	case "system", "developer":
		return r.body(System, m)
	case "user", "human":
		// Some logs file a tool's result under the user, and it must not pass for the user's words.
		if m.answers != "" || has(m.node, "toolcall") {
			return r.result(m)
		}
		return r.body(User, m)
	case "tool", "function":
		return r.result(m)
	}
	return textfile.Errorf(m.node.Line, "role: %q is not one of system, developer, user, assistant, model, tool, function", m.role)
}

func (r *reader) body(author Kind, m message) error {
	if err := r.content(author, m.content); err != nil {
		return err
	}
	return r.content(author, m.parts)
}

// assistant puts the listed calls last, since a tool that the provider ran has answered before them.
func (r *reader) assistant(m message) error {
	defer func() { r.listed = nil }()
	earlier := r.take()
	for _, calls := range [][]*yaml.Node{m.calls, m.copies} {
		for _, call := range calls {
			if call.ShortTag() == "!!null" {
				continue
			}
			if err := r.call(call); err != nil {
				return err
			}
		}
		r.listed = append(r.listed, r.take()...)
	}
	r.entries = earlier
	if err := r.body(assistant, m); err != nil {
		return err
	}
	r.entries = append(r.entries, r.listed...)
	return nil
}

func (r *reader) result(m message) error {
	// A tool's own data may look like a block that answers another call, so an id on the message comes first.
	if m.parts == nil && m.answers == "" && holdsResults(m.content) || isEmpty(m.content) && holdsResults(m.parts) {
		return r.body(Attachment, m)
	}
	// tool_call and error are AgentDojo's: the call that a result answers, and why it failed.
	var answered entry
	if call := field(m.node, "toolcall"); call != nil {
		var err error
		answered, err = parseCall(call)
		if err != nil {
			return err
		}
	}
	failure := field(m.node, "error")
	r.read[m.content], r.read[m.parts], r.read[failure] = true, true, true
	text := joined(outputText(m.content), outputText(m.parts))
	if failure != nil && failure.ShortTag() != "!!bool" {
		text = joined(text, outputText(failure))
	}
	r.add(Event{Kind: Result, Line: m.node.Line, Tool: cmp.Or(answered.Tool, word(m.node, "name")), Text: text}, cmp.Or(m.answers, answered.id))
	return nil
}

func holdsResults(content *yaml.Node) bool {
	blocks, err := blocksOf(content)
	return err == nil && isList(content) && slices.ContainsFunc(blocks, block.isResult)
}
