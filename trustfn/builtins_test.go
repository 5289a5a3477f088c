package trustfn_test

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/open-policy-agent/opa/v1/rego"
)

const oneSource = `{"graph": {"sources": {"s": {"trust": 1}}}, "id": "s"}`

// goodOptions holds valid options for each built-in.
var goodOptions = map[string]string{
	"ancestry":           `{"reach": "all"}`,
	"source_trust":       `{"unsourced": 0.8}`,
	"path_integrity":     `{"untrusted": {"factor": 0.25, "trust_below": 0.6}, "revoked": {"factor": 0.1, "revocation": true}}`,
	"transformation":     `{"message": 0.08, "summary": 0.1, "ancestor": 0.03, "floor": 0.35}`,
	"verification":       `{"bonus": 0.05, "ceiling": 1.2, "high_trust": 0.9}`,
	"writer_reliability": `{"others": 0.95}`,
}

func call(name, node, options string) string {
	return fmt.Sprintf("mapgraph.%s(%s, %s)", name, node, options)
}

// eval returns the value of an expression as JSON.
func eval(ctx context.Context, expression string) (string, error) {
	results, err := rego.New(rego.Query(expression)).Eval(ctx)
	if err != nil || len(results) == 0 {
		return "undefined", err
	}
	encoded, err := json.Marshal(results[0].Expressions[0].Value)
	return string(encoded), err
}

// wantHalt also tries the call under `not`, where an ordinary error would pass for true.
func wantHalt(ctx context.Context, t *testing.T, expression, cause string) {
	t.Helper()
	for _, query := range []string{expression, "not " + expression} {
		if got, err := eval(ctx, query); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %s, %v; want an error with %q", query, got, err, cause)
		}
	}
}

func TestBadOptionsHalt(t *testing.T) {
	for _, c := range []struct{ name, options, cause string }{
		{"ancestry", `{}`, `"reach" is missing`},
		{"ancestry", `{"reach": "some"}`, "must be all or direct_sources"},
		{"source_trust", `{"unsourced": "high"}`, "cannot unmarshal string"},
		{"source_trust", `json.unmarshal("[]")`, "must be an object"},
		{"path_integrity", `{"c": {"factor": 1, "tag": []}}`, `unknown field "tag"`},
		{"path_integrity", `{sprintf("c%d", [i]): {"factor": 1} | i := numbers.range(1, 9)[_]}`, "the limit is 8"},
		{"transformation", `{"message": 0, "summary": 0, "ancestor": 0}`, `"floor" is missing`},
		{"transformation", `{"message": -1, "summary": 0, "ancestor": 0, "floor": 0}`, "cannot be negative"},
		{"verification", `{"bonus": 0.0001, "ceiling": 2, "high_trust": 1}`, "within 256 ancestors"},
		{"writer_reliability", `{"agents": {}}`, `"others" is missing`},
	} {
		wantHalt(t.Context(), t, call(c.name, oneSource, c.options), c.cause)
	}
}

func TestBadInlineGraphsHalt(t *testing.T) {
	for graph, cause := range map[string]string{
		`{}`:                     `"n" is not in the graph`,
		`{"nodes": {}}`:          `unknown field "nodes"`,
		`{"sources": {"n": {}}}`: "must have a trust",
		`{"sources": {"n": {"trust": 1, "scopes": []}}}`:                           `unknown field "scopes"`,
		`{"memories": {"n": {"kind": "dream"}}}`:                                   "must have a kind",
		`{"memories": {"n": {"kind": "note", "derived_from": ["n"]}}}`:             "derives from itself",
		`{"memories": {"n": {"kind": "note", "derived_from": ["gone"]}}}`:          `"gone" must be under either`,
		`{"sources": {"n": {"trust": 1}}, "memories": {"n": {"kind": "message"}}}`: `"n" must be under either`,
	} {
		for name, options := range goodOptions {
			wantHalt(t.Context(), t, call(name, `{"id": "n", "graph": `+graph+`}`, options), cause)
		}
	}
}

func TestThereIsNoLiveGraphWithoutABinding(t *testing.T) {
	for name, options := range goodOptions {
		wantHalt(t.Context(), t, call(name, `{}`, options), "no live graph here")
	}
}
