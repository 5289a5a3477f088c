package transcript

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/internal/replay/hostlog"
)

var (
	// leadingTag finds the host's tags that we don't know, which all have a - or _ in their name.
	leadingTag = regexp.MustCompile(`^\s*<[a-z]+[-_][\w-]+[\s>]`)
	// typedTag marks what the user typed as a command.
	typedTag = regexp.MustCompile(`^\s*<(command-(name|message|args)|bash-input|user-memory-input)>`)
)

// FromHostLog makes plain transcripts of a coding agent's conversations, in which the tools keep their own names.
func FromHostLog(conversations []*hostlog.Conversation) []Transcript {
	transcripts := make([]Transcript, len(conversations))
	for i, c := range conversations {
		transcripts[i] = fromConversation(c)
	}
	return transcripts
}

func fromConversation(c *hostlog.Conversation) Transcript {
	var t Transcript
	say := func(kind Kind, line int, text string) {
		if strings.TrimSpace(text) != "" {
			t = append(t, Event{Kind: kind, Line: line, Text: text})
		}
	}
	calls := map[string]int{}
	for _, step := range c.Steps {
		switch step.Kind {
		case hostlog.Call:
			calls[step.ID] = len(t)
			t = append(t, Event{Kind: Call, Line: step.Line, Tool: cmp.Or(step.Tool, unknownTool), Args: step.Input, Text: step.Text})
		case hostlog.Result:
			result := Event{Kind: Result, Line: step.Line, Text: step.Text}
			if call, isKnown := calls[step.ID]; isKnown && step.ID != "" {
				result.Tool, result.Answers = t[call].Tool, new(call)
			}
			t = append(t, result)
		case hostlog.Attachment:
			say(Attachment, step.Line, step.Text)
		case hostlog.Prompt:
			users, hosts := splitHostText(step.Text)
			say(Attachment, step.Line, hosts)
			if leadingTag.MatchString(users) && (!typedTag.MatchString(users) || strings.Contains(users, "<command-contents>")) {
				say(Attachment, step.Line, users)
			} else {
				say(User, step.Line, users)
			}
		}
	}
	return t
}
