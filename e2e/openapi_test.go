package e2e

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/mapgraph-opa/mapgraph-opa/internal/server/httpapi"
)

// fitsOpenAPI checks a real request and its answer against the served description.
func fitsOpenAPI(t *testing.T, s *server, route, request string, got answer) {
	t.Helper()
	method, path, _ := strings.Cut(route, " ")
	operation := []any{"paths", httpapi.Prefix + path, strings.ToLower(method)}
	description := s.with("").send("GET", httpapi.Prefix+"/openapi.json", nil).ok()
	if description.field(operation...) == nil {
		t.Errorf("%s is not described", route)
	}
	for body, place := range map[string][]any{request: {"requestBody"}, got.raw: {"responses", "200"}} {
		declared := description.field(append(append(operation, place...), "content", "application/json", "schema")...)
		if declared == nil {
			continue
		}
		encoded, err := json.Marshal(declared)
		check(t, err)
		var schema jsonschema.Schema
		check(t, json.Unmarshal(encoded, &schema))
		// No field at the top may be left undescribed.
		schema.AdditionalProperties = &jsonschema.Schema{Not: &jsonschema.Schema{}}
		resolved, err := schema.Resolve(nil)
		check(t, err)
		if err := resolved.Validate(answer{raw: body}.field()); err != nil {
			t.Errorf("%s %v: %v", route, place, err)
		}
	}
}

func TestOpenAPIAndTheServerAgreeOnUnknownFields(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator := s.space("s", "a")
	description := s.with("").send("GET", httpapi.Prefix+"/openapi.json", nil).ok()
	fill := strings.NewReplacer("{space}", "s", "{run}", "r", "{id}", "x")
	checked := 0
	for _, route := range httpapi.Routes {
		path := httpapi.Prefix + route.Path
		schema, has := description.field("paths", path, strings.ToLower(route.Method), "requestBody", "content", "application/json", "schema").(object)
		if !has {
			continue
		}
		checked++
		operator.send(route.Method, fill.Replace(path), object{"misspelt": 1}).is(400, "unknown field")
		equal(t, route.Path+" admits further fields", schema["additionalProperties"], false)
	}
	if checked == 0 {
		t.Error("no route takes a body")
	}
}

func TestOpenAPIListsIdempotencyKeyWhereItIsHeeded(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator := s.space("s", "a")
	for _, id := range []string{"one", "two"} {
		operator.source(id, object{"content": "Some text.", "trust": 0.95})
	}
	description := s.with("").send("GET", httpapi.Prefix+"/openapi.json", nil).ok()
	for path, body := range map[string]string{
		"/observe":  `{"agent": "a", "source": "WORD"}`,
		"/memories": `{"agent": "a", "content": "WORD"}`,
		"/prompts":  `{"agent": "a", "content": "WORD"}`,
		"/retrieve": `{"agent": "a", "query": "WORD"}`,
		"/decide":   `{"agent": "a", "action": {"type": "WORD"}}`,
		"/verify":   `{"id": "WORD", "trust": 0.9}`,
		"/release":  `{"id": "WORD", "content": "Text."}`,
		"/mcp":      `{"agent": "a", "jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "remember", "arguments": {"content": "WORD"}}}`,
	} {
		// A key that is heeded cannot be used for two different requests.
		operator.key = path
		operator.do("POST", path, strings.ReplaceAll(body, "WORD", "one")).ok()
		second := operator.do("POST", path, strings.ReplaceAll(body, "WORD", "two"))
		heeded := strings.Contains(second.raw, "Idempotency-Key")
		parameters := description.json("paths", httpapi.Prefix+"/spaces/{space}"+path, "post", "parameters")
		equal(t, path+" lists the header", strings.Contains(parameters, "Idempotency-Key"), heeded)
	}
}
