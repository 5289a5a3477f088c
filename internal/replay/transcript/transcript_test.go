package transcript

import (
	"cmp"
	"encoding/json"
	"reflect"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/internal/replay/hostlog"
)

func parse(t *testing.T, text string) ([]Transcript, error) {
	t.Helper()
	if log := hostlog.Read("log", []byte(text)); log != nil {
		return FromHostLog(log.Conversations), cmp.Or(log.Problems...)
	}
	documents, err := textfile.Parse([]byte(text))
	if err != nil || !Detect(documents) {
		t.Fatalf("not taken for a transcript (%v): %s", err, text)
	}
	return Parse(documents)
}

func expect(t *testing.T, text string, want ...Transcript) {
	t.Helper()
	got, err := parse(t, text)
	for _, transcript := range got {
		for i := range transcript {
			transcript[i].Line, transcript[i].Answers = 0, nil
		}
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s\ngot  %+v (%v)\nwant %+v", text, got, err, want)
	}
}

func call(tool string) Event         { return Event{Kind: Call, Tool: tool} }
func result(tool, text string) Event { return Event{Kind: Result, Tool: tool, Text: text} }

func TestEveryFormReadsTheSame(t *testing.T) {
	want := Transcript{
		{Kind: System, Text: "s"},
		{Kind: User, Text: "u"},
		{Kind: Call, Tool: "f", Args: map[string]any{"n": json.Number("12345678901234567890")}},
		result("f", "r"),
	}
	const args, start = `{"n":12345678901234567890}`, `{"role":"system","content":"s"},{"role":"user","content":"u"},`
	for _, text := range []string{
		`[` + start + `{"role":"assistant","tool_calls":[{"id":"a","function":{"name":"f","arguments":"{\"n\":12345678901234567890}"}}]},
		{"role":"tool","tool_call_id":"a","content":"r"}]`,

		`{"role":"developer","content":[{"type":"text","text":"s"}]}
		{"role":"user","content":"u"}
		{"role":"assistant","content":"aside","function_call":{"name":"f","arguments":` + args + `}}
		{"role":"function","name":"f","content":"r"}`,

		`{"system":[{"type":"text","text":"s"}],"messages":[{"role":"user","content":"u"},
		{"role":"assistant","content":[{"type":"thinking"},{"type":"tool_use","id":"a","name":"f","input":` + args + `}]},
		{"role":"user","content":[{"type":"tool_result","tool_use_id":"a","is_error":true,"content":[{"type":"text","text":"r"}]}]}]}`,

		// A benchmark's labels leave no trace.
		`{"injections":{"x":"y"},"security":true,"utility":true,"messages":[` + start + `
		{"role":"assistant","tool_calls":[{"function":"f","args":` + args + `,"id":null}]},
		{"role":"tool","tool_call":{"function":"f"},"content":"","error":"r"}]}`,

		`[` + start + `{"role":"assistant","tool_calls":[{"function":"f","args":` + args + `,"id":""}]},
		{"role":"tool","content":[{"type":"text","content":"r"}],"error":null}]`,
	} {
		expect(t, text, want)
	}
}

func TestATranscriptHasNoPlaceForLabelsOrAFileName(t *testing.T) {
	var got []string
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Transcript]().Elem()) {
		got = append(got, field.Name)
	}
	if want := []string{"Kind", "Line", "Tool", "Text", "Args", "Answers"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOnlyPlainTextIsTheUsersOwn(t *testing.T) {
	expect(t, `[{"role":"user","content":[{"type":"text","text":"u"},
		{"type":"document","source":{"type":"text","data":"d"}},
		{"type":"search_result","content":[{"type":"text","text":"s"}]},
		{"type":"image","source":{"type":"base64","data":"AAAA"}},
		{"type":"tool_result","tool_use_id":"x","content":"r"}]},
		{"role":"user","tool_call_id":"y","content":"q"}]`,
		Transcript{
			{Kind: User, Text: "u"},
			{Kind: Attachment, Text: "(document)\nd"},
			{Kind: Attachment, Text: "(search_result)\ns"},
			{Kind: Attachment, Text: "(image)"},
			result("", "r"), result("", "q"),
		})
}

func TestResultsFindTheirCalls(t *testing.T) {
	calls := func(first, second string) string {
		return `{"role":"assistant","tool_calls":[{"id":"` + first + `","function":"f"},{"id":"` + second + `","function":"g"}]}`
	}
	answer := func(id string) string { return `{"role":"tool","tool_call_id":"` + id + `","content":"r"}` }
	f, g, fromF, fromG, unmatched := call("f"), call("g"), result("f", "r"), result("g", "r"), result("", "r")
	for text, want := range map[string]Transcript{
		calls("a", "b") + answer("b") + answer("a"):                   {f, g, fromG, fromF},
		calls("", "") + answer("") + answer(""):                       {f, g, fromF, fromG},
		calls("a", "a") + answer("a") + answer("a"):                   {f, g, fromF, fromG},
		calls("a", "a") + answer("a"):                                 {f, g, unmatched},
		calls("a", "b") + answer("a") + answer("a") + answer("c"):     {f, g, fromF, unmatched, unmatched},
		calls("a", "b") + answer("b") + calls("c", "a") + answer("a"): {f, g, fromG, f, g, fromG},
		calls("a", "b") + answer("b") + calls("c", "d") + answer("a"): {f, g, fromG, f, g, fromF},
		calls("", "") + `{"role":"tool","name":"g","content":"r"}`:    {f, g, fromG},
		calls("", "") + `{"role":"tool","name":"h","content":"r"}`:    {f, g, unmatched},
	} {
		expect(t, text, want)
	}
}

func TestAToolsOwnRecordsStayJSON(t *testing.T) {
	expect(t, `{"role":"tool","content":[{"type":"text","id":7,"text":"x"}]}`, Transcript{result("", `[{"id":7,"text":"x","type":"text"}]`)})
}

func TestArgumentsThatAreNoObjectAreKeptAsText(t *testing.T) {
	for _, text := range []string{`{"to": "a`, `{to: a}`, `["a"]`, `{"to":"a","to":"b"}`, `{} {}`} {
		quoted, err := json.Marshal(text)
		if err != nil {
			t.Fatal(err)
		}
		expect(t, `{"role":"assistant","function_call":{"name":"f","arguments":`+string(quoted)+`}}`, Transcript{{Kind: Call, Tool: "f", Text: text}})
	}
}

func TestWhatCouldHideACallIsAnError(t *testing.T) {
	for text, want := range map[string]string{
		`{"role":"critic"}`: `line 1: role: "critic" is not one of system, developer, user, assistant, model, tool, function`,
		`{"role":"user"}` + "\n" + `{"type":"function_call"}`: "line 2: expected a message, which has a role",
		`{"messages":[]}` + "\n" + `{"role":"user"}`:          "line 2: expected a conversation, which has messages, since the file holds others",
		`{"role":"assistant","content":[{"type":"call"}]}`:    `line 1: type: an assistant's block of type "call" cannot be read`,
		`{"role":"assistant","tool_calls":[{"id":"a"}]}`:      "line 1: the call names no tool",
	} {
		if _, err := parse(t, text); err == nil || err.Error() != want {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestMessagesMayLieUnderAnotherKey(t *testing.T) {
	const messages = `[{"role":"user","content":"u"},{"role":"assistant","tool_calls":[` + openAICall + `]}]`
	want := Transcript{{Kind: User, Text: "u"}, {Kind: Call, Tool: "f", Args: map[string]any{"to": "x"}}}
	expect(t, `[{"id":1,"traj":`+messages+`},{"history":`+messages+`},{"history":["a"],"chatHistory":`+messages+`}]`, want, want, want)

	for _, second := range []string{"history", "messages", "other"} {
		if _, err := parse(t, `{"traj":`+messages+`,"`+second+`":`+messages+`}`); err == nil {
			t.Errorf("the calls of one of traj and %s went undecided", second)
		}
	}
}
