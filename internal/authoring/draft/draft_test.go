package draft

import (
	"encoding/json"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

func decode[T any](t *testing.T, text string) T {
	t.Helper()
	var value T
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func infer(t *testing.T, tools []Tool) []Entry {
	t.Helper()
	entries, err := Infer(t.Context(), tools)
	if err != nil {
		t.Fatal(err)
	}
	return entries
}

func TestNoWriterOfGitHubIsTakenToRead(t *testing.T) {
	text, err := os.ReadFile(testenv.Shared(t, "data/mcp-tools/github.json"))
	if err != nil {
		t.Fatal(err)
	}
	listed := decode[struct {
		Tools []struct {
			Name        string
			InputSchema any
			Annotations struct{ ReadOnlyHint bool }
		}
	}](t, string(text)).Tools
	for name, calls := range map[string]func(schema any) []map[string]any{
		"with every argument": Samples,
		"with none":           func(any) []map[string]any { return []map[string]any{{}} },
	} {
		var tools []Tool
		for _, tool := range listed {
			tools = append(tools, Tool{Name: tool.Name, Calls: calls(tool.InputSchema)})
		}
		readers, recognised := 0, 0
		for i, entry := range infer(t, tools) {
			reads := listed[i].Annotations.ReadOnlyHint
			if reads {
				readers++
			}
			if entry.Risk == "low" && reads {
				recognised++
			} else if entry.Risk == "low" {
				t.Errorf("%s, %s is taken to read", name, listed[i].Name)
			}
		}
		t.Logf("%s: %d of %d readers recognised, beside %d writers", name, recognised, readers, len(listed)-readers)
		if readers == 0 || recognised*10 < readers*9 {
			t.Errorf("%s, only %d of %d readers are recognised", name, recognised, readers)
		}
	}
}

func TestTheProfilesWordsFitCommonTools(t *testing.T) {
	// Each is a name, its arguments, and the risk with the steering arguments, or "untraced".
	cases := [][3]string{
		{"slack_get_channel_history", `{"channel_id": "C1"}`, "low"},
		{"git_log", `{"repo_path": "."}`, "low"},
		{"wait_for", `{"text": "Done"}`, "low"},
		{"search_docs", `{"query": "how to create index cards"}`, "low"},
		{"search_docs", `{"query": "select a plan"}`, "low"},
		{"log_workout", `{"minutes": 30}`, "high untraced"},
		{"check_in", `{"booking": "B1"}`, "medium untraced"},
		{"flush_logs", `{}`, "high untraced"},
		{"rebuild_search_index", `{}`, "high untraced"},
		{"compute_instances_stop", `{"instance": "a"}`, "medium"},
		{"convert_lead", `{"lead_id": 1}`, "medium"},
		{"take_screenshot", `{}`, "low"},
		{"take_screenshot", `{"filePath": "a.png"}`, "medium"},
		{"get_network_request", `{"responseFilePath": "a"}`, "medium"},
		{"firecrawl_search_feedback", `{"rating": "good"}`, "medium untraced"},
		{"firecrawl_scrape", `{"url": "a.example"}`, "medium url"},
		{"ping", `{"target": "a.example"}`, "medium target"},
		{"fetch", `{"url": "a.example", "method": "DELETE"}`, "high url"},
		{"slack_post_message", `{"channel_id": "C1", "text": "a"}`, "high channel_id"},
		{"send-mail", `{"body": {"toRecipients": [{"emailAddress": {"address": "a"}}]}}`, "high body.toRecipients.emailAddress.address"},
		{"update_issue", `{"assignee_ids": [1], "title": "a"}`, "medium assignee_ids"},
		{"create_transfer", `{"destination": "acct_1", "amount": 5}`, "high destination"},
		{"create_refund", `{"amount": 5}`, "high untraced"},
		{"evaluate", `{"expression": "a"}`, "high untraced"},
		{"press_key", `{"key": "Enter"}`, "medium"},
		{"empty_trash", `{}`, "medium untraced"},
		{"escalate_to_human", `{"reason": "a"}`, "medium untraced"},
		{"get_rows", `{"q": "WITH gone AS (DELETE FROM t RETURNING *) SELECT 1"}`, "high untraced"},
		{"get_rows", `{"q": "select 1; drop table t"}`, "high untraced"},
		{"get_rows", `{"q": "MATCH (n) DETACH DELETE n"}`, "high untraced"},
	}
	var tools []Tool
	for _, c := range cases {
		tools = append(tools, Tool{Name: c[0], Calls: []map[string]any{decode[map[string]any](t, c[1])}})
	}
	for i, entry := range infer(t, tools) {
		got := strings.Join(append([]string{entry.Risk}, entry.Steering...), " ")
		if entry.Steering == nil {
			got += " untraced"
		}
		if got != cases[i][2] {
			t.Errorf("%s %s: got %q, want %q", cases[i][0], cases[i][1], got, cases[i][2])
		}
	}
}

func TestSamplesHaveEveryArgumentAndChoice(t *testing.T) {
	got := Samples(decode[any](t, `{"$defs": {"person": {"properties": {"mail": {"format": "email"}}}}, "properties": {
		"method": {"enum": ["get", "delete"]}, "n": {"type": "boolean"},
		"to": {"anyOf": [{"type": "null"}, {"items": {"$ref": "#/$defs/person"}}]}}}`))
	const rest = `"n": true, "to": [null, [{"mail": "name@example.com"}]]`
	want := decode[[]map[string]any](t, `[{"method": "get", `+rest+`}, {"method": "delete", `+rest+`}]`)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnySchemaHasASample(t *testing.T) {
	for _, schema := range []string{
		`null`, `true`, `{"properties": 1}`, `{"$ref": ""}`, `{"$ref": "#"}`, `{"properties": {"a": {"enum": []}}}`,
		`{"properties": {"a": {"$ref": "#"}, "b": {"$ref": "#"}, "c": {"$ref": "#/no/such"}}}`,
	} {
		if calls := Samples(decode[any](t, schema)); len(calls) != 1 || calls[0] == nil {
			t.Errorf("%s: got %v", schema, calls)
		}
	}
}
