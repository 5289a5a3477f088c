package transcript

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// langChainRoles goes from a message's type to its role. A chat message states its own.
var langChainRoles = map[string]string{
	"human": "user", "ai": "assistant", "system": "system", "tool": "tool", "function": "function", "chat": "", "generic": "", "remove": "",
}

// langChainType makes ai, AIMessage and AIMessageChunk one word.
func langChainType(n *yaml.Node) string {
	name := word(n, "type")
	if class := each(field(n, "id")); name == "constructor" && len(class) > 0 {
		name = class[len(class)-1].Value
	}
	return strings.TrimSuffix(strings.TrimSuffix(normal(name), "chunk"), "message")
}

// langChainFields returns what dumpd has under kwargs, messages_to_dict under data, and model_dump at the top.
func langChainFields(n *yaml.Node) *yaml.Node {
	if inner := field(n, "kwargs", "data"); isMapping(inner) && !hasKey(n, "content") {
		return inner
	}
	return n
}

func isLangChainMessage(n *yaml.Node) bool {
	_, known := langChainRoles[langChainType(n)]
	return known && !has(n, "role") && has(langChainFields(n), "content", "toolcalls", "additionalkwargs")
}

func (r *reader) langChainMessage(n *yaml.Node) error {
	kind, fields := langChainType(n), langChainFields(n)
	if kind == "remove" {
		return nil
	}
	m := messageOf(fields, cmp.Or(langChainRoles[kind], word(fields, "role")))
	providers := field(fields, "additionalkwargs")
	// The model is not given a tool's artifact.
	r.read[field(fields, "artifact")] = true
	if m.role == "user" && word(providers, "lcsource") != "" {
		// Middleware wrote it, as when it sums up earlier turns.
		return r.body(Attachment, m)
	}
	if m.role != "assistant" {
		return r.message(m)
	}
	if pieces := field(fields, "toolcallchunks"); slices.ContainsFunc(each(pieces), func(piece *yaml.Node) bool { return word(piece, "name") == "" }) {
		return textfile.Errorf(pieces.Line, "tool_call_chunks: this is a piece of a streamed call; log the whole message")
	}
	m.calls = append(m.calls, each(field(fields, "invalidtoolcalls"))...)
	m.copies = slices.Concat(each(field(providers, "toolcalls")), each(field(providers, "functioncall")))
	if err := r.content(assistant, field(providers, "tooloutputs")); err != nil {
		return err
	}
	return r.message(m)
}

// wrapsCopyOf reports whether a provider's block repeats a call that content_blocks also lists.
func (b block) wrapsCopyOf(blocks []block) bool {
	if b.Type != "non_standard" || !has(b.node, "value") {
		return false
	}
	wrapped, err := parseCall(field(b.node, "value"))
	return err == nil && slices.ContainsFunc(blocks, func(other block) bool {
		call, err := parseCall(other.node)
		return err == nil && other.isCall() && wrapped.isCopyOf(call)
	})
}
