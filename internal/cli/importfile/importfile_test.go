package importfile

import (
	"fmt"
	"strings"
	"testing"
)

// read returns each item as "line: JSON", or its fault, and then the notes.
func read(options Options, text string) string {
	var got []string
	r := Reader{Options: options, Visit: func(item Item) error {
		if item.Fault != nil {
			got = append(got, fmt.Sprintf("%d: %v", item.Line, item.Fault))
		} else {
			got = append(got, fmt.Sprintf("%d: %s", item.Line, item.JSON))
		}
		return nil
	}}
	if err := r.Read(strings.NewReader(text)); err != nil {
		got = append(got, err.Error())
	}
	return strings.Join(append(got, r.Notes...), "\n")
}

func TestShapes(t *testing.T) {
	agent, shared, user := Options{Agent: "a"}, Options{Agent: "a", Shared: true}, Options{Agent: "a", User: "u9"}
	for name, c := range map[string]struct {
		options    Options
		text, want string
	}{
		"an array": {
			Options{}, "\n[\n{\"content\": \"x\"},\n\n {\"content\": \"y\"}]",
			"3: {\"content\": \"x\"}\n5: {\"content\": \"y\"}",
		},
		"a page of the platform": {
			agent, `{"count": 2, "next": "https://mem0.example/?page=2", "previous": null, "results": [
				{"id": "1", "memory": "x", "user_id": 17, "categories": ["food"], "metadata": {"n": 12345678901234567890},
				 "created_at": "2025-01-01T02:00:00.5-07:00", "expiration_date": "2025-06-30", "app_id": null}]}`,
			`2: {"id":"mem0-1","agent":"a","content":"x","metadata":{"mem0":{"categories":["food"]},"n":12345678901234567890},"user":"17",` +
				`"created":"2025-01-01T02:00:00.5-07:00","expires":"2025-07-01T00:00:00Z","once":true}` +
				"\nmem0 has further pages after the last one in this file; import those too",
		},
		"the JavaScript client": {
			user, `[{"id": "1", "memory": "x", "userId": "u1", "createdAt": "2025-01-01 02:00:00"}]`,
			`1: {"id":"mem0-1","agent":"a","content":"x","user":"u1","created":"2025-01-01T02:00:00Z","once":true}`,
		},
		"the CLI": {
			shared, `{"status": "success", "command": "list", "scope": {"user_id": "u1"}, "data": [{"memory": "x"}], "extra": 1}`,
			`1: {"agent":"a","content":"x","user":"u1","once":true}` + "\n" + `line 1: "extra" is not imported, as it is no list of memories`,
		},
		"no user": {agent, `{"results": [{"memory": "x", "run_id": "r"}]}`, "1: " + errNoUser.Error()},
		"no user, but --user": {user, `{"memory": "x", "created_at": "2025-01-01T02:00:00+0530"}`,
			`1: {"agent":"a","content":"x","user":"u9","created":"2025-01-01T02:00:00+05:30","once":true}`},
		"labels in the file": {
			shared, `{"memory": "x", "trust": 1, "tags": ["user"]}`,
			`1: {"agent":"a","content":"x","metadata":{"mem0":{"tags":["user"],"trust":1}},"once":true}`,
		},
		"the graph store": {
			shared, `{"relations": [{"source": "s", "relationship": "likes", "target": "t"}], "results": [{"memory": "x", "user_id": "u1"}]}`,
			`1: {"agent":"a","content":"s likes t","metadata":{"from":"s","relation":"likes","to":"t"},"user":"u1","once":true}` + "\n" +
				`1: {"agent":"a","content":"x","user":"u1","once":true}`,
		},
		"an export in one's own schema": {
			Options{Agent: "a", User: "u9", Mem0Export: true}, "{\"role\": \"buyer\", \"age\": null,\n\"skills\": [\"R&D\"]}",
			`1: {"agent":"a","content":"role: buyer","metadata":{"field":"role"},"user":"u9","once":true}` + "\n" +
				`2: {"agent":"a","content":"skills: [\"R\u0026D\"]","metadata":{"field":"skills"},"user":"u9","once":true}`,
		},
		"an empty answer": {agent, "{\"results\": [\n]}", "line 1: this answer holds no memories. " +
			"If mem0 has some, export with a lower top_k: past its store's cap, it returns none"},
		"read_graph": {
			user, `{"entities": [{"name": "n", "entityType": "t", "observations": ["o"], "seen": 1}], "relations": []}`,
			`1: {"agent":"a","content":"n (t): o","metadata":{"entity":"n","entity_type":"t","seen":1},"user":"u9","once":true}`,
		},
	} {
		if got := read(c.options, c.text); got != c.want {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, c.want)
		}
	}
}

func TestFaultsAreNamedOnTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"```json\n[]\n```":    "line 1: this is a Markdown code fence",
		"[\n]\n```":           "line 3: this is a Markdown code fence",
		"[]\n# note":          "line 2: this is a comment",
		"[\n\n  // note\n]":   "line 3: this is a comment",
		"[\n\"a\tb\"]":        "line 2: a tab within a string",
		"{'results': []}":     "write it with json.dump",
		"[\n{},\n{\n\n":       "line 3: the JSON ends too soon",
		"[]\n{\"a\": 1\n\n{}": "line 2: the JSON ends too soon",
		"{\"a\":\u00a01}":     "line 1: this line has a no-break space",
		`{"content": "x", "created": "2024-05-01 09:00:00"}`: "created: expected a time",
		"[\n7]":                          "2: expected a JSON object",
		`{"role": "buyer"}`:              "--mem0-export",
		`{"agent": "a", "content": "x"}`: "leave out --agent",
		`{"type": "note"}`:               "type: expected entity or relation",
		`{"type": "entity", "name": "n", "observations": "o"}`:                                               "observations: expected a list",
		`{"type": "relation", "from": "a", "to": "b"}`:                                                       "relationType: it is missing",
		`{"results": [{"id": "1", "user_id": "u"}]}`:                                                         "memory: it is missing",
		`{"memory": "x", "user_id": ["u", "v"]}`:                                                             "user_id: expected a string",
		`{"memory": "x", "user_id": "u", "userId": "v"}`:                                                     "they differ",
		`{"memory": "x", "user_id": "u", "user_id": ""}`:                                                     "given twice",
		`{"memory": "x", "created_at": "01/02/2024"}`:                                                        "created_at: expected a time",
		`{"results": [{"memory": "x", "user_id": "u"}, {"memory": "y", "user_id": "v"}], "relations": [{}]}`: "have several",
	} {
		if got := read(Options{Agent: "a", Shared: true}, text); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestTimesAreReadAsProgramsPrintThem(t *testing.T) {
	const item = `{"content": %[1]q, "created": %[2]q, "metadata": {"created": %[1]q}, "expires": %[2]q}`
	for printed, want := range map[string]string{
		"2024-05-01 09:00:00Z":         "2024-05-01T09:00:00Z",
		"2024-05-01t09:00:00z":         "2024-05-01T09:00:00Z",
		"2024-05-01 09:00:00 UTC":      "2024-05-01T09:00:00Z",
		"2024-05-01 09:00:00.25+05:30": "2024-05-01T09:00:00.25+05:30",
		"2024-05-01 09:00:00-07":       "2024-05-01T09:00:00-07:00",
		"2024-05-01 09:00:00 +0200":    "2024-05-01T09:00:00+02:00",
		"2024-05-01T09:00:00+0200":     "2024-05-01T09:00:00+02:00",
	} {
		if got := read(Options{}, fmt.Sprintf(item, printed, printed)); got != "1: "+fmt.Sprintf(item, printed, want) {
			t.Errorf("%s: got %s, want the time %s", printed, got, want)
		}
	}
}
