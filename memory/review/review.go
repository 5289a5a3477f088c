// Package review answers the operator's questions about the past: lists, lineage, explanations, exports and the
// impact of another policy. Nothing in it changes what a space holds, and nothing checks who calls.
//
// It serves our own edges. Programs use the methods of the same names on memory.Engine, which are stable.
package review

import (
	"context"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// Access is what a Reviewer needs of the engine.
type Access struct {
	Store  *graphstore.Store
	Policy func(context.Context) (*policy.Policy, error)
	// EvaluationTime bounds the policy evaluations for one record.
	EvaluationTime time.Duration
	// Look runs a function on a space, between that space's operations.
	Look func(ctx context.Context, space string, look func(View) error) error
	// LookUnderPolicy is Look with View.Reader set.
	LookUnderPolicy func(ctx context.Context, space string, look func(View) error) error
}

// View is a space at one moment.
type View struct {
	Graph  *provenance.Graph
	Reader *policy.Reader
}

// Reviewer is safe for concurrent use.
type Reviewer struct{ access Access }

// New returns a reviewer.
func New(access Access) *Reviewer { return &Reviewer{access} }

// VerifyAudit checks the hash chain of every log and the stored graph, and returns the logs' heads.
// Damage is a [graphstore.DamageError].
func (r *Reviewer) VerifyAudit(ctx context.Context, earlier graphstore.Heads) (graphstore.Heads, error) {
	return r.access.Store.Verify(ctx, earlier)
}

// VerifySpace is VerifyAudit for one space.
func (r *Reviewer) VerifySpace(ctx context.Context, space string, earlier eventlog.Head) (graphstore.Heads, error) {
	return r.access.Store.VerifySpace(ctx, space, earlier)
}
