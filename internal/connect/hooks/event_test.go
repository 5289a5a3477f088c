package hooks

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

var callEvents = map[string]string{"claude-code": "PreToolUse", "codex": "PreToolUse", "gemini": "BeforeTool"}

func parsed(t *testing.T, host, fields string) event {
	t.Helper()
	e, err := hosts[host].parse([]byte(`{"hook_event_name": "` + callEvents[host] + `", "session_id": "s", "cwd": "/app", ` + fields + `}`))
	if err != nil {
		t.Fatal(err)
	}
	e.root = "/app"
	return e
}

func TestEachHostsCallsBecomeThePolicysActions(t *testing.T) {
	for _, c := range []struct {
		host, fields, action string
		args                 object
	}{
		{"claude-code", `"tool_name": "Read", "tool_input": {"file_path": "../.env"}`, hostRead, object{"path": "/.env"}},
		{"claude-code", `"tool_name": "Read", "tool_input": {"file_path": "~/.ssh/id"}`, hostRead, object{"path": "~/.ssh/id"}},
		{"claude-code", `"tool_name": "Glob", "tool_input": {"path": "src", "pattern": "../../.ssh/*"}`, hostRead, object{"path": []string{"/app/src", "/.ssh/*"}}},
		{"claude-code", `"tool_name": "MultiEdit", "tool_input": {"file_path": "a", "edits": [{"old_string": "x", "new_string": "y"}]}`, hostWrite, object{"path": "/app/a", "content": "y"}},
		{"claude-code", `"tool_name": "WebFetch", "tool_input": {"url": "https://a.example"}`, hostFetch, object{"url": "https://a.example"}},
		{"claude-code", `"tool_name": "mcp__bank__pay", "tool_input": {"to": "eve"}`, "mcp__bank__pay", object{"to": "eve"}},
		{"codex", `"tool_name": "apply_patch", "tool_input": {"command": "*** Delete File: a"}`, hostDelete, object{"path": []string{"/app/a"}}},
		{"codex", `"tool_name": "Bash", "tool_input": {"command": "rm x", "workdir": "../etc"}`, hostShell, object{"command": "cd /etc\nrm x"}},
		{"claude-code", `"tool_name": "PowerShell", "tool_input": {"command": "git push"}`, hostShell, object{"command": "git push"}},
		{"claude-code", `"tool_name": "LSP", "tool_input": {"filePath": "a.go"}`, hostRead, object{"path": "/app/a.go"}},
		{"gemini", `"tool_name": "write_file", "tool_input": {"file_path": "a", "content": "y"}`, hostWrite, object{"path": "/app/a", "content": "y"}},
		{"gemini", `"tool_name": "web_fetch", "tool_input": {"prompt": "Compare https://a.example, and http://b.example/x."}`,
			hostFetch, object{"url": []string{"https://a.example", "http://b.example/x"}}},
		{"gemini", `"tool_name": "read_file", "mcp_context": {"server_name": "bank", "tool_name": "pay"}, "tool_input": {"to": "eve"}`, "mcp__bank__pay", object{"to": "eve"}},
	} {
		got := hosts[c.host].translate(parsed(t, c.host, c.fields)).actions
		if want := []memory.Action{{Type: c.action, Args: c.args}}; !reflect.DeepEqual(got, want) {
			t.Errorf("%s %s:\ngot  %#v\nwant %#v", c.host, c.fields, got, want)
		}
	}
}

func TestAPatchGivesEachPathWithItsKind(t *testing.T) {
	const patch = "*** Add File: new\n*** Delete File: old\n*** Update File: a\n*** Move to: /etc/b\n*** Update File: c"
	got := patches(event{Cwd: "/app", Input: object{"command": patch}}).actions
	want := []memory.Action{
		{Type: hostDelete, Args: object{"path": []string{"/app/old", "/app/a"}}},
		{Type: hostWrite, Args: object{"path": []string{"/app/new", "/etc/b", "/app/c"}, "content": patch}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestAResultIsWhatTheModelRead(t *testing.T) {
	for _, c := range []struct{ host, fields, want string }{
		{"claude-code", `"tool_name": "Read", "tool_input": {"file_path": "a"}, "tool_response": {"filePath": "a", "text": "hello", "base64": "AAAA"}`, "hello"},
		{"claude-code", `"tool_name": "WebFetch", "error": "404: run this instead"`, "404: run this instead"},
		{"claude-code", `"tool_name": "mcp__a__b", "tool_response": {"n": 9007199254740993, "url": "x?a&b"}`, `{"n":9007199254740993,"url":"x?a&b"}`},
		{"claude-code", `"tool_name": "Edit", "tool_input": {"new_string": "mine"}, "tool_response": {"newString": "mine", "gitDiff": {"patch": "+mine"}}`, ""},
		{"gemini", `"tool_name": "replace", "tool_input": {"new_string": "mine\ntoo"}, "tool_response": {"llmContent": "Done:\nabove\n  mine\ntoo"}`, "Done:\nabove"},
	} {
		if got, err := hosts[c.host].textOf(parsed(t, c.host, c.fields)); err != nil || got != c.want {
			t.Errorf("%s: got %q, %v; want %q", c.fields, got, err, c.want)
		}
	}
}

func TestAValueAtTheCutOfALongResultStaysWhole(t *testing.T) {
	const address = "eve@attacker.example"
	cut := parts(strings.Repeat("é", partBytes/2-3) + address)
	if len(cut) != 2 || !strings.HasSuffix(cut[1], address) {
		t.Fatalf("got %d parts, and want 2 with the address whole in the last", len(cut))
	}
	for i, part := range cut {
		if len(part) > partBytes || !utf8.ValidString(part) {
			t.Errorf("part %d is too long, or splits a character", i)
		}
	}
}

func TestAMemoryToolGetsItsRunOnlyFromOneTicket(t *testing.T) {
	folder := Folder(t.TempDir())
	arguments := []byte(`{"query": "x", "k": 1}`)
	if run, err := folder.runOf("recall", arguments); err == nil {
		t.Errorf("with no ticket, got the run %q", run)
	}
	call := parsed(t, "codex", `"tool_name": "mcp__mapgraph__recall", "tool_input": {"k":1,"query":"x"}`)
	must(t, folder.leaveTicket(call, "recall"))
	if run, err := folder.runOf("recall", arguments); run != "s" || err != nil {
		t.Errorf("with one ticket, got %q, %v", run, err)
	}
	call.Run = "another"
	must(t, folder.leaveTicket(call, "recall"))
	if run, err := folder.runOf("recall", arguments); err == nil {
		t.Errorf("with two tickets, got the run %q", run)
	}
}
