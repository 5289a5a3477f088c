package httpapi

import (
	"encoding/json"
	"fmt"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// openAPIPath needs no token: the description is the same on every server.
const openAPIPath = Prefix + "/openapi.json"

type object = map[string]any

func serveOpenAPI(w http.ResponseWriter, r *http.Request) {
	c := &call{w: w, r: r}
	if description, err := openAPI(); err != nil {
		c.reply(http.StatusInternalServerError, memory.Error{Code: memory.CodeInternal, Message: err.Error()})
	} else {
		c.reply(http.StatusOK, description)
	}
}

var openAPI = sync.OnceValues(func() (object, error) {
	paths := map[string]object{}
	for _, route := range Routes {
		described, err := describe(route)
		if err != nil {
			return nil, fmt.Errorf("%s %s: %w", route.Method, route.Path, err)
		}
		if paths[Prefix+route.Path] == nil {
			paths[Prefix+route.Path] = object{}
		}
		paths[Prefix+route.Path][strings.ToLower(route.Method)] = described
	}
	failure, err := answerContent(memory.Error{})
	return object{
		"openapi": "3.1.0",
		"info": object{
			"title": "mapgraph-opa", "version": "1", "license": object{"name": "Apache-2.0", "identifier": "Apache-2.0"},
			"description": "Shared memory for LLM agents, governed by provenance. Answers may gain fields in later releases.",
		},
		"paths": paths, "security": []object{{"bearer": []string{}}},
		"components": object{
			"securitySchemes": object{"bearer": object{"type": "http", "scheme": "bearer"}},
			"responses":       object{"Error": object{"description": "Nothing was read or allowed", "content": failure}},
		},
	}, err
})

var (
	pathParameter = regexp.MustCompile(`\{(\w+)\}`)
	// Generated clients are named after the tags, so a route that auditors share stays the operator's.
	accessTags = map[Access]string{OperatorOnly: "operator", Agents: "agent", Hosts: "host", Auditors: "operator"}
	// idempotent holds the ids of the operations that heed an Idempotency-Key.
	idempotent = []string{"observe", "write", "prompt", "release", "decide"}
)

func describe(route Route) (object, error) {
	op, known := operations[route.Method+" "+route.Path]
	if !known {
		return nil, fmt.Errorf("the route is not described")
	}
	parameters := []object{}
	add := func(in, name string) {
		parameters = append(parameters, object{"in": in, "name": name, "required": in == "path", "schema": object{"type": "string"}})
	}
	for _, match := range pathParameter.FindAllStringSubmatch(route.Path, -1) {
		add("path", match[1])
	}
	for _, name := range op.query {
		add("query", name)
	}
	if slices.Contains(idempotent, op.id) {
		add("header", "Idempotency-Key")
	}
	answer, err := answerContent(op.answer)
	responses := object{"200": object{"description": "Done", "content": answer}, "default": object{"$ref": "#/components/responses/Error"}}
	if op.id == "mcp" {
		responses["202"] = object{"description": "A notification was taken"}
	}
	described := object{
		"operationId": op.id, "summary": op.summary, "tags": []string{accessTags[route.Access]}, "parameters": parameters,
		"responses": responses,
	}
	if route.Access == Auditors {
		described["description"] = "An auditor's token opens this too, for its own space."
	}
	if err != nil || op.request == nil {
		return described, err
	}
	request, err := requestContent(op.request, route.Access.forAgents())
	described["requestBody"] = object{"required": true, "content": request}
	return described, err
}

// requestContent admits no unknown field, just as the server does not.
func requestContent(example any, withActor bool) (object, error) {
	return content(example, func(schema *jsonschema.Schema) {
		if withActor {
			schema.Properties["agent"] = &jsonschema.Schema{Type: "string", Description: "The agent that the operator acts for"}
			schema.Properties["run"] = &jsonschema.Schema{Type: "string", Description: "By default the token's run, or else default"}
		}
	})
}

func answerContent(example any) (object, error) { return content(example, leaveOpen) }

func content(example any, adjust func(*jsonschema.Schema)) (object, error) {
	if _, is := example.(foreign); is {
		return object{"*/*": object{}}, nil
	}
	schema, err := jsonschema.ForType(reflect.TypeOf(example), &jsonschema.ForOptions{TypeSchemas: map[reflect.Type]*jsonschema.Schema{
		reflect.TypeFor[json.RawMessage]():   {},
		reflect.TypeFor[memory.Attributes](): {Type: "object"},
		reflect.TypeFor[[]byte]():            {Type: "string", ContentEncoding: "base64"},
	}})
	if err != nil {
		return nil, err
	}
	adjust(schema)
	return object{"application/json": object{"schema": schema}}, nil
}

// leaveOpen lets an answer have further fields, so that a generated client outlives this release.
func leaveOpen(schema *jsonschema.Schema) {
	if schema == nil {
		return
	}
	if schema.Properties != nil {
		schema.AdditionalProperties = nil
	}
	for _, property := range schema.Properties {
		leaveOpen(property)
	}
	leaveOpen(schema.Items)
	leaveOpen(schema.AdditionalProperties)
}
