package hostlog

import (
	"cmp"
	"iter"
	"maps"
)

// unknownRoot stands for the folder of a log that names none.
const unknownRoot = "/project"

// eventNames are those under which each host calls its hooks.
var eventNames = map[string]map[Kind]string{
	ClaudeCode: {Prompt: "UserPromptSubmit", Call: "PreToolUse", Result: "PostToolUse"},
	Codex:      {Prompt: "UserPromptSubmit", Call: "PreToolUse", Result: "PostToolUse"},
	Gemini:     {Prompt: "BeforeAgent", Call: "BeforeTool", Result: "AfterTool"},
}

// Event is what a host sends its hook for one step.
type Event struct {
	Step Step
	JSON string
	// Ran is set on a call that the log shows to have run.
	Ran bool
}

// Events returns what the host sent its hooks in this conversation, or would have.
func (c *Conversation) Events(host, session string) iter.Seq[Event] {
	return func(yield func(Event) bool) {
		awaited := map[string]object{}
		for position, step := range c.Steps {
			if step.Event == nil || step.Kind == Result && awaited[step.ID] == nil {
				continue
			}
			fields := object{"hook_event_name": eventNames[host][step.Kind], "session_id": session, "cwd": cmp.Or(step.Cwd, c.Root, unknownRoot)}
			if step.PermissionMode != "" {
				fields["permission_mode"] = step.PermissionMode
			}
			if step.ID != "" && host != Gemini {
				fields["tool_use_id"] = step.ID
			}
			if step.Failed {
				fields["hook_event_name"] = "PostToolUseFailure"
			}
			switch step.Kind {
			case Call:
				awaited[step.ID] = step.Event
			case Result:
				maps.Copy(fields, awaited[step.ID])
				delete(awaited, step.ID)
			}
			maps.Copy(fields, step.Event)
			if !yield(Event{Step: step, JSON: encode(fields), Ran: step.Kind == Call && c.ran(position)}) {
				return
			}
		}
	}
}
