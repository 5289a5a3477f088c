package trustfn

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// Evidence is what an action rests on, for one evaluation.
type Evidence struct {
	Session *provenance.Session
	Cites   []*provenance.Node
	Args    any
	// CanRead reports whether the acting agent may read a node.
	CanRead func(*provenance.Node) (bool, error)
	Now     time.Time
	// Retried is the decision that the same request got before, if any.
	Retried *provenance.Action
	// HistoryLost is set by an evaluation that needed arguments which the log no longer holds.
	HistoryLost bool
	// Buckets is set by an evaluation that compared some of Args with earlier actions'. It is for the decision's record.
	Buckets map[string]int
	// Listed collects the earlier calls whose arguments the evaluation was shown.
	Listed []*provenance.Action

	// traced is set by the first call of a tracing built-in.
	traced *tracing.Evidence
}

// Searched reports whether a built-in has looked into the texts.
func (e *Evidence) Searched() bool { return e.traced != nil }

// asNode returns a node that derives from all that the action rests on.
func (e *Evidence) asNode() *provenance.Node {
	return &provenance.Node{Index: -1, Type: provenance.TypeGiven, Writer: e.Session.Agent, Parents: slices.Concat(e.Session.Given, e.Cites)}
}

func actionBinding(ctx context.Context, node ast.Value) (*Binding, error) {
	binding, err := bindingFor(ctx, node)
	if err == nil && binding.Evidence == nil {
		return nil, errors.New(`this query is not about an action: call it from the gate, or give the inline node "given"`)
	}
	return binding, err
}
