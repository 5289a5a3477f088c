package transcript

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// The items of OpenAI's Responses API that are neither messages, nor calls, nor their output.
var (
	silentItems = []string{
		"reasoning", "mcp_list_tools", "mcp_approval_response", "compaction_trigger", "configuration_update",
		"reasoning_deadline", "current_time_reminder",
	}
	// opaqueItems stand for earlier turns, which the log does not show.
	opaqueItems = []string{"compaction", "item_reference"}
)

// itemOutputs are where the call of a tool that the provider runs holds its output.
var itemOutputs = []string{"output", "outputs", "result", "results", "error"}

func isResponsesItem(n *yaml.Node) bool {
	kind := word(n, "type")
	return isCallItem(n) || isOutputItem(n) || slices.Contains(silentItems, kind) || slices.Contains(opaqueItems, kind)
}

func isCallItem(n *yaml.Node) bool {
	kind := word(n, "type")
	isCall := strings.HasSuffix(kind, "_call") || kind == "mcp_approval_request" || kind == "program"
	return isCall && has(n, "callid", "id", "status", "arguments")
}

func isOutputItem(n *yaml.Node) bool {
	kind := word(n, "type")
	return strings.HasSuffix(kind, "_call_output") || kind == "tool_search_output" || kind == "program_output"
}

func (r *reader) responsesItem(n *yaml.Node) error {
	kind, id := word(n, "type"), cmp.Or(word(n, "approvalrequestid"), word(n, "callid"), word(n, "id"))
	switch {
	case isCallItem(n):
		return r.callItem(n, kind, id)
	case isOutputItem(n):
		r.add(Event{Kind: Result, Line: n.Line, Text: outputText(field(n, "output", "result", "tools"))}, id)
	case slices.Contains(opaqueItems, kind):
		r.say(Attachment, n.Line, mediaText(kind, without(n, "encryptedcontent")))
	case kind == "reasoning":
		r.read[field(n, "summary")], r.read[field(n, "content")] = true, true
		return nil
	}
	r.read[n] = true
	return nil
}

func (r *reader) callItem(n *yaml.Node, kind, id string) error {
	r.read[n] = true
	call := n
	output := field(n, itemOutputs...)
	isBuiltIn := !has(n, "callid") && !has(n, "arguments")
	if isBuiltIn && r.builtIns.refersBack(n) {
		r.say(Attachment, n.Line, providersOutput(kind, output))
		return nil
	}
	if !has(n, "name") && !slices.Contains([]string{"function_call", "custom_tool_call", "mcp_call", "tool_call"}, kind) {
		// A built-in tool is named by the item's type, and each has its own place for the arguments.
		given := field(n, "arguments", "action", "operation")
		if given == nil || isScalar(given) && !has(n, "arguments") {
			given = without(n, append([]string{"type", "id", "callid", "status", "caller", "index"}, itemOutputs...)...)
		} else if has(given, "sources") {
			output = cmp.Or(output, field(given, "sources"))
			given = without(given, "sources")
		}
		call = with(with(n, "name", newText(n.Line, strings.TrimSuffix(kind, "_call"))), "arguments", given)
	}
	call = with(call, "call_id", newText(n.Line, id))
	// An approved call was decided when it was asked for.
	asked, _ := parseCall(call)
	if !has(n, "approvalrequestid") || !slices.ContainsFunc(r.entries, asked.isCopyOf) {
		if err := r.call(call); err != nil {
			return err
		}
	}
	if output != nil || isBuiltIn || kind == "mcp_call" {
		r.add(Event{Kind: Result, Line: n.Line, Text: providersOutput(kind, output)}, id)
	}
	return nil
}

func providersOutput(kind string, output *yaml.Node) string {
	text := outputText(output)
	if isEmpty(output) || isEncoded(text) {
		// The model has read it, though the log leaves it out.
		return "(output of " + kind + ")"
	}
	return text
}

// builtInCalls holds a file's calls of tools that the provider runs, by their item's id.
type builtInCalls map[string]*yaml.Node

// refersBack reports whether an item is an earlier one with fields left out, as when a request names
// an image to edit by its id. Otherwise it remembers the item.
func (calls builtInCalls) refersBack(item *yaml.Node) bool {
	id, fields := word(item, "id"), without(item, "status")
	if id == "" {
		return false
	}
	earlier := calls[id]
	isShorter := earlier != nil && len(fields.Content) < len(earlier.Content)
	for key, value := range textfile.Pairs(fields) {
		same := field(earlier, normaliseKey(key.Value))
		isShorter = isShorter && same != nil && asJSON(same) == asJSON(value)
	}
	if !isShorter {
		calls[id] = fields
	}
	return isShorter
}
