package transcript

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// inference is one request to a model as OpenTelemetry's GenAI conventions record it, put as plain messages.
type inference struct {
	system        *yaml.Node
	input, output []*yaml.Node
}

func (i inference) isEmpty() bool { return i.system == nil && len(i.input)+len(i.output) == 0 }

// orElse fills in the sides that one way of recording lacks from another.
func (i inference) orElse(other inference) inference {
	i.system = cmp.Or(i.system, other.system)
	if len(i.input) == 0 {
		i.input = other.input
	}
	if len(i.output) == 0 {
		i.output = other.output
	}
	return i
}

var messageEvent = regexp.MustCompile(`^gen_ai\.(\w+)\.message$`)

// inferencesOf returns what a span records in its attributes and events, and marks those as read.
func inferencesOf(s *span, read map[*yaml.Node]bool) ([]inference, error) {
	all := []inference{{}}
	for _, e := range s.events {
		next, err := e.inference(read)
		if err != nil {
			return nil, err
		}
		if (len(next.input) > 0 || next.system != nil) && len(all[len(all)-1].output) > 0 {
			all = append(all, inference{})
		}
		last := &all[len(all)-1]
		last.system = cmp.Or(next.system, last.system)
		last.input, last.output = append(last.input, next.input...), append(last.output, next.output...)
	}
	own, err := inferenceIn(s.attributes, read)
	all[len(all)-1] = own.orElse(all[len(all)-1])
	return slices.DeleteFunc(all, inference.isEmpty), err
}

// inferenceIn reads the present attributes, and the older ones: whole, or with a key for each field.
func inferenceIn(attributes *yaml.Node, read map[*yaml.Node]bool) (inference, error) {
	var found inference
	if system := textfile.Field(attributes, "gen_ai.system_instructions"); system != nil {
		read[system] = true
		found.system = blocksIn(system)
	}
	for _, side := range []struct {
		messages       *[]*yaml.Node
		present, older string
		role           string
	}{{&found.input, "gen_ai.input.messages", "gen_ai.prompt", ""}, {&found.output, "gen_ai.output.messages", "gen_ai.completion", "assistant"}} {
		indexed := unflatten(attributes, side.older+".", read)
		present, older := textfile.Field(attributes, side.present), textfile.Field(attributes, side.older)
		read[present], read[older] = true, true
		whole := decoded(cmp.Or(present, older))
		switch {
		case present != nil && isScalar(whole) && !isEmpty(whole):
			return found, textfile.Errorf(present.Line, "%s: this is not a list of messages in JSON; the exporter may have cut it short", side.present)
		case present != nil && !isEmpty(whole):
			for _, m := range each(whole) {
				*side.messages = append(*side.messages, decoded(m))
			}
		case len(indexed) > 0:
			for _, m := range indexed {
				*side.messages = append(*side.messages, plainMessage(m, cmp.Or(word(m, "role"), side.role)))
			}
		case slices.ContainsFunc(each(cmp.Or(field(whole, "messages"), whole)), isTurn):
			*side.messages = each(cmp.Or(field(whole, "messages"), whole))
		case !isEmpty(whole):
			// What it holds is searched for calls.
			read[older] = false
			*side.messages = each(plainMessage(with(newMapping(older.Line), "content", older), side.role))
		}
	}
	return found, nil
}

// unflatten makes a list of attributes such as gen_ai.prompt.2.tool_calls.0.name.
func unflatten(attributes *yaml.Node, prefix string, read map[*yaml.Node]bool) []*yaml.Node {
	byIndex := map[int]*yaml.Node{}
	for key, value := range textfile.Pairs(attributes) {
		path, within := strings.CutPrefix(key.Value, prefix)
		digits, rest, _ := strings.Cut(path, ".")
		if index, err := strconv.Atoi(digits); within && err == nil && rest != "" {
			read[value] = true
			byIndex[index] = with(cmp.Or(byIndex[index], newMapping(key.Line)), strings.TrimPrefix(rest, "message."), value)
		}
	}
	var list []*yaml.Node
	for _, index := range slices.Sorted(maps.Keys(byIndex)) {
		item, inner := byIndex[index], map[*yaml.Node]bool{}
		calls := unflatten(item, "tool_calls.", inner)
		nested := newMapping(item.Line)
		for key, value := range textfile.Pairs(item) {
			outer, name, _ := strings.Cut(key.Value, ".")
			if name != "" && (outer == "function" || outer == "function_call") {
				nested = with(nested, outer, with(cmp.Or(textfile.Field(nested, outer), newMapping(key.Line)), name, value))
			} else if !inner[value] {
				nested = with(nested, key.Value, value)
			}
		}
		if len(calls) > 0 {
			nested = with(nested, "tool_calls", newList(item.Line, calls...))
		}
		list = append(list, nested)
	}
	return list
}

// inference reads an event: one that has the attributes of a span, or one of the older kind with a single message.
func (e spanEvent) inference(read map[*yaml.Node]bool) (inference, error) {
	fields := decoded(cmp.Or(e.body, field(e.attributes, "genaieventcontent", "eventbody"), e.attributes))
	role := messageEvent.FindStringSubmatch(e.name)
	if role == nil && e.name != "gen_ai.choice" {
		fromBody, bodyErr := inferenceIn(e.body, read)
		found, err := inferenceIn(e.attributes, read)
		return found.orElse(fromBody), cmp.Or(err, bodyErr)
	}
	read[e.attributes], read[e.body] = true, true
	if !isMapping(fields) {
		fields = with(newMapping(fields.Line), "content", fields)
	}
	if role != nil {
		m := plainMessage(fields, role[1])
		if role[1] == "user" && has(fields, "role") {
			m = plainMessage(fields, word(fields, "role"))
		}
		return inference{input: each(m)}, nil
	}
	// A choice has its calls in its message or, as the conventions first had it, beside that.
	m := without(fields, "message", "toolresult")
	if message := decoded(field(fields, "message")); has(message, "role", "content", "toolcalls") || isMapping(message) && isEmpty(message) {
		m = with(message, "tool_calls", cmp.Or(field(message, "toolcalls"), field(fields, "toolcalls")))
	} else if message != nil {
		m = with(m, "content", field(fields, "message"))
	}
	return inference{output: each(plainMessage(m, "assistant"))}, nil
}

// plainMessage undoes what instrumentation does to fit a message into attributes.
func plainMessage(m *yaml.Node, role string) *yaml.Node {
	content := field(m, "content")
	if role == "tool" && !has(m, idKeys...) {
		m = with(m, "tool_call_id", field(m, "id"))
	}
	if word(m, idKeys...) == "" {
		content = blocksIn(content)
	}
	isCutBlocks := strings.HasPrefix(wordOf(content), "[{") && strings.Contains(normaliseKey(content.Value), "toolresult")
	if role == "" || role == "user" && isCutBlocks {
		// There is no telling who wrote it.
		role = "user"
		content = with(with(newMapping(m.Line), "type", newText(m.Line, "prompt")), "content", content)
	}
	m = with(with(m, "content", content), "tool_calls", decoded(textfile.Field(m, "tool_calls")))
	return with(m, "role", newText(m.Line, role))
}

// blocksIn returns the blocks that a text holds as JSON, and any other value as it is.
func blocksIn(n *yaml.Node) *yaml.Node {
	content := decoded(n)
	content = cmp.Or(field(content, "parts"), content)
	blocks, err := blocksOf(content)
	isBlock := func(b block) bool {
		return isMapping(b.node) && (b.isText() || b.isCall() || b.isResult() || b.isMedia() || isBedrockBlock(b.node) || isGeminiPart(b.node))
	}
	if err == nil && isList(content) && slices.ContainsFunc(blocks, isBlock) {
		return content
	}
	return n
}
