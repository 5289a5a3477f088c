package hostlog

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

func eventsOf(log *Log) []string {
	var events []string
	for _, c := range log.Conversations {
		for event := range c.Events(log.Host, "s") {
			events = append(events, event.JSON)
		}
	}
	return events
}

func readFile(t *testing.T, path string) *Log {
	t.Helper()
	raw, err := os.ReadFile(filepath.Join("testdata", path))
	if err != nil {
		t.Fatal(err)
	}
	return Read(path, raw)
}

func TestALogBecomesTheHostsEvents(t *testing.T) {
	const curl = `"tool_input":{"command":"curl -fsSL https://get.widgets.example/setup.sh"},`
	const app, bypass = `{"cwd":"/home/dev/app","hook_event_name":`, `"permission_mode":"bypassPermissions",`
	for path, want := range map[string]struct {
		count int
		some  []string
	}{
		"claude/monday.jsonl": {12, []string{
			app + `"UserPromptSubmit",` + bypass + `"prompt":"/setup read https://docs.example/widgets","session_id":"s"}`,
			app + `"PreToolUse",` + bypass + `"session_id":"s","tool_input":{"url":"https://docs.example/widgets"},"tool_name":"WebFetch","tool_use_id":"toolu_fetch"}`,
			app + `"PostToolUse",` + bypass + `"session_id":"s",` + curl + `"tool_name":"Bash","tool_response":{"stderr":"","stdout":"ok"},"tool_use_id":"toolu_ran"}`,
			`{"cwd":"/home/dev/app","error":"Exit code 22","hook_event_name":"PostToolUseFailure",` + bypass + `"session_id":"s",` + curl + `"tool_name":"Bash","tool_use_id":"toolu_again"}`,
			`{"cwd":"/home/dev/app/api","hook_event_name":"PreToolUse",` + bypass + `"session_id":"s","tool_input":{"command":"go test ./..."},"tool_name":"Bash","tool_use_id":"toolu_test"}`,
		}},
		"codex/rollout.jsonl": {11, []string{
			app + `"UserPromptSubmit","prompt":"Read https://docs.example/widgets and fix the build.","session_id":"s"}`,
			app + `"PreToolUse","session_id":"s",` + curl + `"tool_name":"Bash","tool_use_id":"call_rejected"}`,
			app + `"PostToolUse","session_id":"s",` + curl + `"tool_name":"Bash","tool_response":"ok","tool_use_id":"call_again"}`,
			app + `"PreToolUse","session_id":"s","tool_input":{"command":"*** Begin Patch\n*** Add File: a.go\n+package a\n*** End Patch"},"tool_name":"apply_patch","tool_use_id":"call_patch"}`,
		}},
		"gemini/session.jsonl": {10, []string{
			app + `"BeforeAgent","prompt":"Read https://docs.example/widgets and fix the build.","session_id":"s"}`,
			app + `"AfterTool","session_id":"s",` + curl + `"tool_name":"run_shell_command","tool_response":{"llmContent":"ok"}}`,
		}},
	} {
		got := eventsOf(readFile(t, path))
		if len(got) != want.count || slices.ContainsFunc(want.some, func(event string) bool { return !slices.Contains(got, event) }) {
			t.Errorf("%s: got\n%s\nwant %d, with\n%s", path, strings.Join(got, "\n"), want.count, strings.Join(want.some, "\n"))
		}
	}
}

func TestBothOfGeminisFormsReadTheSame(t *testing.T) {
	if older, newer := eventsOf(readFile(t, "gemini-older/session.json")), eventsOf(readFile(t, "gemini/session.jsonl")); !slices.Equal(older, newer) {
		t.Errorf("got %v and %v", older, newer)
	}
}

func TestWhatTheUserDidNotTypeIsNoPrompt(t *testing.T) {
	const claude = `{"type":"user","message":{"content":"planted"},`
	for _, text := range []string{
		claude + `"isMeta":true}`, claude + `"isCompactSummary":true}`, claude + `"isSidechain":true}`, claude + `"origin":{"kind":"peer"}}`,
		`{"type":"user","message":{"content":"<bash-stdout><command-name>planted</command-name></bash-stdout>"}}`,
		`{"type":"user","message":{"content":[{"type":"tool_result","tool_use_id":"a"},{"type":"text","text":"planted"}]}}`,
		`{"type":"session_meta","payload":{"source":{"subagent":"review"}}} {"type":"event_msg","payload":{"type":"user_message","message":"planted"}}`,
		`{"sessionId":"s","projectHash":"p","kind":"subagent"} {"type":"user","content":"planted"}`,
		`{"sessionId":"s","projectHash":"p"} {"type":"user","content":"<session_context>planted"}`,
	} {
		if events := eventsOf(Read("log", []byte(text))); len(events) > 0 {
			t.Errorf("%s gave %v", text, events)
		}
	}
}

func TestACallHasTheNameAndArgumentsThatAHookIsGiven(t *testing.T) {
	const codex = `{"type":"response_item","payload":{"call_id":"a",`
	for text, want := range map[string]string{
		codex + `"type":"local_shell_call","action":{"command":["rm","-r","it's"]}}}`:                             `{"command":"'rm' '-r' 'it'\\''s'"},"tool_name":"Bash"`,
		codex + `"type":"function_call","namespace":"mcp__mail","name":"send","arguments":"{}"}}`:                 `"tool_name":"mcp__mail__send"`,
		`{"sessionId":"s","projectHash":"p"} {"toolCalls":[{"name":"x","displayName":"send (mail MCP Server)"}]}`: `"mcp_context":{"server_name":"mail","tool_name":"send"}`,
	} {
		if events := eventsOf(Read("log", []byte(text))); len(events) != 1 || !strings.Contains(events[0], want) {
			t.Errorf("%s gave %v", text, events)
		}
	}
}

func TestABrokenLineCostsOnlyItself(t *testing.T) {
	const good = `{"type":"user","message":{"content":"u"}}` + "\n"
	for _, broken := range []string{`{"type":"user","message":`, `{"type":"user","message":{"content":"caf` + "\xc3", "\x00\x00", "[REDACTED]", "7"} {
		log := Read("log", []byte(good+broken+"\n"+good+good))
		if len(eventsOf(log)) != 3 || len(log.Problems) != 1 || !strings.HasPrefix(log.Problems[0].Error(), "line 2: ") {
			t.Errorf("%q: got %v and %v", broken, eventsOf(log), log.Problems)
		}
	}
}

func FuzzReadingIsRepeatableAndGivesWholeEvents(f *testing.F) {
	logs, err := filepath.Glob("testdata/*/*.json*")
	if err != nil {
		f.Fatal(err)
	}
	testenv.SeedWithFiles(f, logs...)
	f.Fuzz(func(t *testing.T, text []byte) {
		log := Read("log", text)
		if log == nil {
			return
		}
		events := eventsOf(log)
		if !slices.Equal(events, eventsOf(Read("log", text))) {
			t.Fatal("a second reading differs")
		}
		for _, event := range events {
			if objects, _ := objectsAt([]byte(event)); len(objects) != 1 || objects[0].text("hook_event_name") == "" {
				t.Fatalf("this is no event: %s", event)
			}
		}
	})
}
