package memory_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func TestAnOperatorInWhereIsNamed(t *testing.T) {
	object := func(text string) (fields map[string]any) {
		must(json.Unmarshal([]byte(text), &fields))
		return fields
	}
	e, ann := openEngine(t, graphstore.Volatile(), defaultProfile), actor("ann", "r")
	value(e.Write(ctx, ann, memory.Note{Content: "Tea.", Metadata: object(`{"n": 3, "in": "May", "id": {"$oid": "a"}}`)}))
	value(e.Write(ctx, actor("bob", "r"), memory.Note{Content: "Tea.", Scope: []string{"bob"}, Metadata: object(`{"id": {"$oid": "b"}}`)}))
	for _, c := range []struct {
		where, operator string
		found           int
	}{
		{where: `{"n": {"gte": 2}}`, operator: "gte"},
		{where: `{"n": {"$in": [3, 4]}}`, operator: "$in"},
		{where: `{"n": {">": 2}}`, operator: ">"},
		{where: `{"metadata": {"n": {"$regex": "3"}}}`, operator: "$regex"},
		{where: `{"OR": [{"n": 3}, {"n": 4}]}`, operator: "OR"},
		{where: `{"n": 3, "$not": {"in": "June"}}`, operator: "$not"},
		// The answer says nothing of a memory that the agent may not read.
		{where: `{"id": {"$oid": "b"}}`, operator: "$oid"},
		{where: `{"id": {"$oid": "a"}}`, found: 1},
		{where: `{"in": "May"}`, found: 1},
		{where: `{"in": "June"}`},
		{where: `{"place": {"city": "Ghent"}}`},
	} {
		filter := memory.Filter{Where: object(c.where)}
		page, listErr := e.List(ctx, ann, memory.Listing{Filter: filter})
		retrieval, retrieveErr := e.Retrieve(ctx, ann, memory.Query{Text: "Tea.", Filter: filter})
		if len(page.Memories) != c.found || len(retrieval.Memories) != c.found {
			t.Errorf("%s: listed %d and retrieved %d, want %d", c.where, len(page.Memories), len(retrieval.Memories), c.found)
		}
		for _, err := range []error{listErr, retrieveErr} {
			refusal, is := errors.AsType[*memory.Error](err)
			named := is && refusal.Code == memory.CodeInvalid && strings.Contains(err.Error(), `"`+c.operator+`" is an operator`)
			if c.operator == "" && err != nil || c.operator != "" && !named {
				t.Errorf("%s: got %v, want the operator %q named", c.where, err, c.operator)
			}
		}
	}
}
