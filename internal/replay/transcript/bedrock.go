package transcript

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// A block of Bedrock's Converse has no type: its one field tells what it is. A text is the same as Gemini's.
func isBedrockBlock(n *yaml.Node) bool {
	return has(n, "tooluse", "toolresult", "guardcontent", "image", "document", "video", "audio", "searchresult",
		"reasoningcontent", "citationscontent", "cachepoint", "tooladdition", "toolremoval")
}

func (r *reader) bedrockBlock(author Kind, n *yaml.Node) error {
	for key, value := range textfile.Pairs(without(n)) {
		switch normaliseKey(key.Value) {
		case "text":
			r.say(author, value.Line, outputText(value))
		case "tooluse":
			if author != assistant {
				return textfile.Errorf(key.Line, "%s: only the assistant calls tools", key.Value)
			}
			if err := r.call(value); err != nil {
				return err
			}
		case "toolresult":
			r.read[value] = true
			r.add(Event{Kind: Result, Line: value.Line, Text: bedrockOutput(field(value, "content"))}, word(value, "tooluseid"))
		case "guardcontent":
			r.guardedContent(author, value)
		case "image", "document", "video", "audio", "searchresult":
			r.say(Attachment, value.Line, mediaText(key.Value, value))
		}
	}
	return nil
}

// guardedContent reads what a guardrail checks. That is the author's text, unless it is a source to ground the answer in.
func (r *reader) guardedContent(author Kind, n *yaml.Node) {
	guarded := field(n, "text")
	isSource := slices.ContainsFunc(each(field(guarded, "qualifiers")), func(q *yaml.Node) bool { return q.Value == "grounding_source" })
	if text := field(guarded, "text"); text != nil && !isSource {
		r.say(author, text.Line, outputText(text))
	} else {
		r.say(Attachment, n.Line, mediaText("guardContent", n))
	}
}

func bedrockOutput(content *yaml.Node) string {
	var texts []string
	for _, n := range each(content) {
		switch {
		case has(n, "json"):
			texts = append(texts, asJSON(field(n, "json")))
		case has(n, "text"):
			texts = append(texts, outputText(field(n, "text")))
		default:
			texts = append(texts, mediaText("content", n))
		}
	}
	return joined(texts...)
}
