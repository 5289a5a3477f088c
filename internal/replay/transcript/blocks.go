package transcript

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// block is one part of a message's content.
type block struct {
	node    *yaml.Node
	Type    string     `json:"type"`
	Text    *yaml.Node `json:"text"`
	Content *yaml.Node `json:"content"`
}

func blocksOf(content *yaml.Node) ([]block, error) {
	if content == nil {
		return nil, nil
	}
	parts := []*yaml.Node{content}
	if content.Kind == yaml.SequenceNode {
		parts = content.Content
	}
	blocks := make([]block, len(parts))
	for i, part := range parts {
		b := &blocks[i]
		b.node = part
		if part.Kind == yaml.ScalarNode {
			b.Type = "text"
			b.Text = part
		} else if err := textfile.BindKnown(part, b); err != nil {
			return nil, err
		}
		b.Type = normal(b.Type)
	}
	return blocks, nil
}

// The endings take in tools that the provider runs, as in server_tool_use and web_search_tool_result.
func (b block) isCall() bool { return b.endsIn("tooluse", "toolcall", "toolcallchunk", "functioncall") }

func (b block) isResult() bool {
	return b.endsIn("toolresult", "toolcallresponse", "functionresult") || b.Type == "" && has(b.node, "toolresult", "functionresponse")
}

func (b block) endsIn(endings ...string) bool {
	kind := normaliseKey(b.Type)
	return slices.ContainsFunc(endings, func(ending string) bool { return strings.HasSuffix(kind, ending) })
}

func (b block) isText() bool {
	return slices.Contains([]string{"text", "input_text", "output_text"}, b.Type)
}

// isAside reports whether a block is the assistant's speech or reasoning, or the provider's bookkeeping.
func (b block) isAside() bool {
	return slices.Contains([]string{
		"thinking", "redacted_thinking", "reasoning", "reasoning_content", "text_reasoning", "refusal", "usage", "step-start",
		"fallback", "mcp_tool_listing", "mcp_list_tools",
	}, b.Type)
}

func (b block) isMedia() bool {
	return slices.Contains([]string{"image", "image_url", "input_image", "input_file", "document", "search_result", "web_search_result"}, b.Type)
}

// isAttached reports whether a block brings in text from elsewhere, even in an assistant's message.
// A compaction is a summary of earlier turns, tools' output among them.
func (b block) isAttached() bool {
	return b.isMedia() || slices.Contains([]string{"compaction", "container_upload", "audio", "video", "file", "blob", "uri", "text-plain"}, b.Type)
}

func (b block) text() string {
	if b.isText() {
		return outputText(cmp.Or(b.Text, b.Content))
	}
	return mediaText(b.Type, b.node)
}

// content reads a message's blocks. Of these, only plain text is the author's own.
func (r *reader) content(author Kind, content *yaml.Node) error {
	blocks, err := blocksOf(content)
	if err != nil {
		return err
	}
	if author == User && slices.ContainsFunc(blocks, block.isGeminiResult) {
		// Gemini's clients put the rest of a tool's output in the parts beside its response.
		author = Attachment
	}
	for _, b := range blocks {
		if b.wrapsCopyOf(blocks) {
			r.read[b.node] = true
		} else if err := r.block(author, b); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) block(author Kind, b block) error {
	isAssistants := author == assistant
	switch {
	case b.Type == "" && isBedrockBlock(b.node):
		return r.bedrockBlock(author, b.node)
	case b.Type == "" && isGeminiPart(b.node):
		return r.geminiPart(author, b.node)
	case b.Type == "non_standard" && has(b.node, "value"):
		// LangChain wraps the provider's blocks that it has no name for.
		return r.content(author, field(b.node, "value"))
	case b.isText():
		r.say(author, b.node.Line, b.text())
	case b.isResult():
		r.resultBlock(b.node)
	case isAssistants && b.isCall():
		return r.call(b.node)
	case isAssistants && b.isAside():
	case isAssistants && !b.isAttached() && isResponsesItem(b.node):
		return r.responsesItem(b.node)
	case isAssistants && !b.isAttached():
		// It may be a call in a form that we don't know, which must not go undecided.
		return textfile.Errorf(b.node.Line, "type: an assistant's block of type %q cannot be read", b.Type)
	default:
		r.say(Attachment, b.node.Line, b.text())
	}
	return nil
}

func (r *reader) resultBlock(n *yaml.Node) {
	r.read[n] = true
	output := field(n, "content", "response", "result", "output", "servertoolcallresponse")
	if output == nil {
		// It has none, or has it under a key that we don't know.
		output = newText(n.Line, joined(readable(without(n, "type", "id", "callid", "toolcallid", "tooluseid", "iserror", "name", "cachecontrol"))...))
	}
	text := joined(outputText(output), outputText(field(n, "exception")))
	r.add(Event{Kind: Result, Line: n.Line, Tool: word(n, "toolname"), Text: text}, cmp.Or(word(n, idKeys...), word(n, "id")))
}
