package e2e

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/mapgraph-opa/mapgraph-opa/internal/httpapi"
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
