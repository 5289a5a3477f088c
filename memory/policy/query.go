package policy

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"
	"github.com/open-policy-agent/opa/v1/storage"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/internal/deps"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// Operation is one request. All its evaluations share a deadline and one reading of the clock.
type Operation struct {
	Ctx context.Context
	Now time.Time
}

type clockKey struct{}

// At returns a context under which operations take place at a stated time, as in a scenario.
func At(ctx context.Context, now time.Time) context.Context {
	return context.WithValue(ctx, clockKey{}, now)
}

// NewOperation starts an operation now, or at the time that At has stated.
func NewOperation(ctx context.Context) *Operation {
	now, stated := ctx.Value(clockKey{}).(time.Time)
	if !stated {
		now = time.Now()
	}
	return &Operation{Ctx: ctx, Now: now.UTC()}
}

// Error is a policy that failed, ran out of time or gave no usable result. It never means yes.
type Error struct {
	Path  string
	Cause error
}

func (e *Error) Error() string { return fmt.Sprintf("policy %s: %v", e.Path, e.Cause) }
func (e *Error) Unwrap() error { return e.Cause }

// query is one rule of the policy, with what is known of the facts that it can read.
type query struct {
	ref      ast.Ref
	prepared rego.PreparedEvalQuery
	deps.Set
}

func newQuery(compiler *ast.Compiler, path string) (*query, error) {
	ref := ast.MustParseRef("data.mapgraph." + path)
	rules := compiler.GetRulesExact(ref)
	if len(rules) == 0 {
		return nil, fmt.Errorf("the policy has no rule %v: a bundle must hold mapgraph-opa's policies as well as its data", ref)
	}
	return &query{ref: ref, Set: deps.Of(compiler, rules...)}, nil
}

func (q *query) prepare(ctx context.Context, compiler *ast.Compiler, store storage.Store) (err error) {
	q.prepared, err = rego.New(
		rego.ParsedQuery(ast.NewBody(ast.NewExpr(ast.NewTerm(q.ref)))),
		rego.Compiler(compiler),
		rego.Store(store),
		// Otherwise a failing built-in is merely undefined, and a deny rule quietly does not apply.
		rego.StrictBuiltinErrors(true),
	).PrepareForEval(ctx)
	return err
}

// eval decodes the rule's value into result. An undefined rule is an error.
func (q *query) eval(op *Operation, binding *trustfn.Binding, input map[string]any, result any) error {
	if err := q.tryEval(op, binding, input, result); err != nil {
		if op.Ctx.Err() != nil {
			err = context.Cause(op.Ctx)
		} else if binding != nil && binding.Limit != nil {
			err = binding.Limit
		}
		return &Error{q.ref.String(), err}
	}
	return nil
}

func (q *query) tryEval(op *Operation, binding *trustfn.Binding, input map[string]any, result any) error {
	ctx := op.Ctx
	if err := ctx.Err(); err != nil {
		return err
	}
	if binding != nil {
		ctx = trustfn.Bind(ctx, binding)
	}
	parsed, err := ast.InterfaceToValue(input)
	if err != nil {
		return err
	}
	results, err := q.prepared.Eval(ctx, rego.EvalParsedInput(parsed), rego.EvalTime(op.Now))
	if err != nil {
		return err
	}
	if len(results) != 1 {
		return fmt.Errorf("the result is undefined")
	}
	encoded, err := json.Marshal(results[0].Expressions[0].Value)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(encoded, result); err != nil {
		return fmt.Errorf("the result has the wrong shape: %w", err)
	}
	return nil
}
