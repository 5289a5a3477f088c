package hooks

import (
	"encoding/json"
	"slices"
	"strings"
)

// longestLabel is what a dialog shows whole, on one line.
const longestLabel = 80

// asksUser is for a tool that puts the agent's question to the user.
func asksUser(e event) translation {
	used := plans(e)
	// The agent could fill in the answers itself.
	used.asksUser = e.Input["answers"] == nil && e.Input["annotations"] == nil && e.Input["response"] == nil
	return used
}

// usersAnswer returns what the user typed in answer to a question, and the short labels that they chose.
// The question, the descriptions and the other options stay the agent's words.
func (e event) usersAnswer() string {
	reply := asObject(e.Response)
	if inner := reply["llmContent"]; inner != nil {
		reply = asObject(inner)
	}
	if !e.ran() || reply["afkTimeoutMs"] != nil { // With that field, the dialog answered itself.
		return ""
	}
	answers := stringsIn([]any{reply["answers"], reply["response"], valuesUnder(reply["annotations"], "notes")}, nil)
	for _, label := range stringsIn(valuesUnder(e.Input, "label"), nil) {
		if len(label) > longestLabel || strings.ContainsAny(label, "\r\n") {
			answers = slices.DeleteFunc(answers, func(answer string) bool { return strings.Contains(answer, strings.TrimSpace(label)) })
		}
	}
	return strings.Join(answers, "\n")
}

// asObject also takes an object that is written out as JSON. It returns nil for anything else.
func asObject(value any) object {
	fields, _ := value.(object)
	if text, isText := value.(string); isText && json.Unmarshal([]byte(text), &fields) != nil {
		return nil
	}
	return fields
}
