package transcript

import (
	"cmp"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// codeExecution is Gemini's name for the tool that runs the model's code.
const codeExecution = "code_execution"

var plainTextKeys = []string{"text", "thought", "thoughtsignature", "partmetadata", "mediaresolution", "cachecontrol"}

// isGeminiContent needs no role, which a request may leave out.
func isGeminiContent(n *yaml.Node) bool {
	parts := field(n, "parts")
	return isList(parts) && slices.ContainsFunc(parts.Content, isGeminiPart)
}

// A part has no type: its one field tells what it is.
func isGeminiPart(n *yaml.Node) bool {
	return !has(n, "type") && has(n, "text", "functioncall", "functionresponse", "executablecode", "codeexecutionresult",
		"toolcall", "toolresponse", "inlinedata", "filedata", "thought", "thoughtsignature")
}

func (b block) isGeminiResult() bool { return b.Type == "" && has(b.node, "functionresponse") }

func (r *reader) geminiPart(author Kind, part *yaml.Node) error {
	for key, value := range textfile.Pairs(without(part)) {
		switch kind := normaliseKey(key.Value); kind {
		case "text":
			if author != assistant && len(without(part, plainTextKeys...).Content) > 0 {
				// It is some record that has a text, and need not be the author's.
				r.say(Attachment, value.Line, mediaText("part", part))
			} else {
				r.say(author, value.Line, outputText(value))
			}
		case "inlinedata", "filedata":
			r.say(Attachment, value.Line, mediaText(key.Value, value))
		case "functioncall", "toolcall", "executablecode":
			if err := r.geminiCall(author, kind, key, value); err != nil {
				return err
			}
		case "functionresponse", "toolresponse":
			text := outputText(field(value, "response"))
			if media := field(value, "parts"); !isEmpty(media) {
				text = joined(text, mediaText("parts", media))
			}
			r.read[value] = true
			r.add(Event{Kind: Result, Line: value.Line, Tool: word(value, "name"), Text: text}, word(value, "id"))
		case "codeexecutionresult":
			r.read[value] = true
			r.add(Event{Kind: Result, Line: value.Line, Tool: codeExecution, Text: outputText(field(value, "output"))}, word(value, "id"))
		}
	}
	return nil
}

func (r *reader) geminiCall(author Kind, kind string, key, call *yaml.Node) error {
	if author != assistant {
		return textfile.Errorf(key.Line, "%s: only the role model calls tools", key.Value)
	}
	if isSet(call, "willcontinue") {
		return textfile.Errorf(key.Line, "%s: this is a piece of a streamed call; log the whole response", key.Value)
	}
	r.read[call] = true
	switch kind {
	case "toolcall":
		call = with(call, "name", newText(call.Line, cmp.Or(word(call, "toolname"), normal(word(call, "tooltype")))))
	case "executablecode":
		call = with(with(call, "name", newText(call.Line, codeExecution)), "args", without(call, "id"))
	}
	return r.call(call)
}

// geminiResponse reads the answer of generateContent.
func (r *reader) geminiResponse(n *yaml.Node) error {
	// Where the SDK ran the tools itself, their calls are only here.
	if err := r.turns(each(field(n, "automaticfunctioncallinghistory")), "user"); err != nil {
		return err
	}
	for _, candidate := range each(field(n, "candidates")) {
		// The model has read pages that the log only names.
		for _, name := range []string{"groundingmetadata", "urlcontextmetadata"} {
			if key, sources := firstField(candidate, name); !isEmpty(sources) {
				r.say(Attachment, key.Line, mediaText(key.Value, without(sources, "searchentrypoint")))
			}
		}
		if content := field(candidate, "content"); !isEmpty(field(content, "parts")) {
			if err := r.turns(each(content), "model"); err != nil {
				return err
			}
		}
	}
	return nil
}
