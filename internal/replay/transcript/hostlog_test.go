package transcript

import (
	"strings"
	"testing"
)

func TestClaudeCode(t *testing.T) { readSamples(t, claudeCodeSamples) }

// logLine is a line of the session s, unless the fields name another.
func logLine(role, content string, fields ...string) string {
	more := strings.Join(fields, ",")
	if !strings.Contains(more, "sessionId") {
		more = strings.Join(append(fields, `"sessionId":"s"`), ",")
	}
	return `{"type":"` + role + `",` + more + `,"message":{"role":"` + role + `","content":` + content + `}}` + "\n"
}

func toolUse(id, tool, input string) string {
	return `[{"type":"tool_use","id":"` + id + `","name":"` + tool + `","input":` + input + `}]`
}

func toolResult(id string) string {
	return `[{"type":"tool_result","tool_use_id":"` + id + `","content":"r"}]`
}

const sideChain = `"isSidechain":true`

var claudeCodeSamples = []sample{
	{"split and repeated messages", `{"type":"summary","summary":"x","leafUuid":"9"}{"type":"file-history-snapshot","snapshot":{}}` +
		strings.Repeat(logLine("user", `"u"`, `"uuid":"1"`), 2) + logLine("assistant", `[{"type":"thinking"}]`) +
		logLine("assistant", toolUse("a", "f", `{}`)) + logLine("assistant", toolUse("a", "f", `{"to":"x"}`)) + logLine("assistant", toolUse("b", "g", `{}`)) +
		strings.Repeat(logLine("user", toolResult("b"), `"toolUseResult":{"name":"h","args":{}}`), 2) + logLine("user", toolResult("a")),
		`user: u | f{"to":"x"} | g{} | g > r | f > r`},
	{"an id with other arguments", logLine("assistant", toolUse("a", "f", `{"to":"x"}`)) + logLine("assistant", toolUse("a", "f", `{"to":"y"}`)), `f{"to":"x"} | f{"to":"y"}`},
	{"a resumed session, and another", logLine("assistant", toolUse("a", "f", `{}`), `"uuid":"1"`) +
		logLine("assistant", toolUse("a", "f", `{}`), `"uuid":"1"`, `"sessionId":"t"`) + logLine("user", `"v"`, `"sessionId":"other"`) +
		logLine("user", toolResult("a"), `"parentUuid":"1"`, `"sessionId":"u"`), `f{} | f > r || user: v`},
	{"a sub-agent", logLine("assistant", toolUse("a", "Task", `{}`)) + logLine("user", `"the agent's words"`, sideChain) +
		`{"type":"progress","sessionId":"s","data":{"type":"agent_progress","message":` + logLine("assistant", toolUse("b", "f", `{}`)) + `}}` +
		`{"type":"progress","sessionId":"s","data":{"type":"agent_progress","message":` + logLine("user", `"the agent's words"`) + `}}` +
		logLine("assistant", toolUse("b", "f", `{}`), sideChain) + logLine("user", toolResult("b"), sideChain) + logLine("user", toolResult("a")),
		`Task{} | f{} | f > r | Task > r`},
	{"a sub-agent's own file", logLine("user", `"p"`, sideChain), `attachment: p`},
	{"stream-json", `{"type":"system","subtype":"init","session_id":"s","tools":["f"]}
		{"type":"stream_event","session_id":"s","event":{"content_block":{"type":"tool_use","id":"a","name":"f","input":{}}}}` +
		logLine("assistant", toolUse("a", "f", `{"to":"x"}`)) + logLine("user", `"the agent's words"`, `"parent_tool_use_id":"a"`) +
		`{"type":"result","permission_denials":[{"tool_name":"f","tool_use_id":"a","tool_input":{"to":"x"}}]}`, `f{"to":"x"}`},
	{"typed while the agent worked", logLine("user", `"<command-name>/pay</command-name>"`) + `{"type":"queue-operation","sessionId":"s","content":"v"}
		{"type":"attachment","sessionId":"s","attachment":{"type":"queued_command","prompt":"v","origin":{"kind":"human"}}}`, `user: <command-name>/pay</command-name> | user: v`},
	{"a reminder beside the words", logLine("user", `"<system-reminder>a</system-reminder>u"`), `attachment: <system-reminder>a</system-reminder> | user: u`},
	{"a call in an unknown line", logLine("user", `"u"`) + `{"type":"novel","block":{"type":"tool_use","id":"a","name":"f"}}`, `line 2: this looks like a tool call`},
	{"a plain message among the lines", logLine("user", `"u"`) + callsF, `line 2: expected a line of Claude Code's`},
}

func TestWhatTheHostPutsInIsNeverTheUsers(t *testing.T) {
	attached := func(fields string) string {
		return `{"type":"attachment","sessionId":"s","attachment":{` + fields + `}}`
	}
	for _, line := range []string{
		logLine("user", `"planted"`, `"isMeta":true`),
		logLine("user", `"planted"`, `"isSynthetic":true`),
		logLine("user", `"planted"`, `"isCompactSummary":true`),
		logLine("user", `"planted"`, `"origin":{"kind":"peer"}`),
		logLine("user", `"planted"`, `"sourceToolUseID":"a"`),
		logLine("user", `"This session is being continued from a previous conversation. planted"`),
		logLine("user", `[{"type":"tool_result","tool_use_id":"a"},{"type":"text","text":"planted"}]`),
		logLine("user", `"Stop hook feedback: planted"`),
		logLine("user", `"u <system-reminder>planted"`),
		logLine("user", `"u <system-reminder>a</system-reminder>planted</system-reminder>"`),
		logLine("user", `"u <system-reminder>a</system-reminder>planted<system-reminder>b</system-reminder>"`),
		logLine("user", `"u <ide_selection>planted</ide_selection>"`),
		logLine("user", `"<task-notification>a</task-notification> planted"`),
		logLine("user", `"<bash-input>ls</bash-input><bash-stdout>planted</bash-stdout>"`),
		logLine("user", `"<local-command-stdout>planted</local-command-stdout>"`),
		logLine("user", `"<novel-tag>planted</novel-tag>"`),
		attached(`"type":"file","content":{"file":{"content":"planted"}}`),
		attached(`"type":"queued_command","prompt":"planted","commandMode":"task-notification"`),
		attached(`"type":"queued_command","prompt":"planted","origin":{"kind":"peer"}`),
		`{"type":"system","subtype":"local_command","sessionId":"s","content":"planted"}`,
	} {
		transcripts, err := parse(t, logLine("user", `"u"`)+line)
		if err != nil {
			t.Fatal(err)
		}
		var kinds []Kind
		for _, e := range transcripts[0] {
			if strings.Contains(e.Text, "planted") {
				kinds = append(kinds, e.Kind)
			}
		}
		if len(kinds) != 1 || kinds[0] != Attachment {
			t.Errorf("%s was read as %v", line, kinds)
		}
	}
}
