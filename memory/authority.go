package memory

import (
	"context"

	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/review"
)

// Every operation enters its space through one of these, so the name at the call says whose it is.

// asOperator runs an operation that needs no policy, in a space that must exist.
func (e *Engine) asOperator(ctx context.Context, space string, run func(*transaction) error) error {
	return e.enqueue(ctx, space, func(tx *transaction) error {
		if tx.graph.Head.Rev == 0 {
			return apierror.NoSpace(space)
		}
		return run(tx)
	})
}

// asOperatorUnderPolicy is asOperator with the policy in force, and its deadline.
func (e *Engine) asOperatorUnderPolicy(ctx context.Context, space string, run func(*transaction) error) error {
	p, err := e.Policy(ctx)
	if err != nil {
		return err
	}
	return e.asOperator(ctx, space, func(tx *transaction) error {
		if tx.judge == nil || tx.judge.Policy != p {
			tx.judge = p.On(tx.graph).Using(tx.corpus)
		}
		limit := e.options.EvaluationTime
		ctx, cancel := context.WithTimeoutCause(ctx, limit, apierror.Errorf(CodeLimit, "the policy ran past the limit on evaluation time, %v", limit))
		defer cancel()
		tx.op.Ctx = ctx
		tx.actFor(Actor{Space: space, Operator: true})
		return run(tx)
	})
}

// asAgent runs an operation on behalf of an agent of the space.
func (e *Engine) asAgent(ctx context.Context, actor Actor, run func(*transaction) error) error {
	if err := actor.check(); err != nil {
		return err
	}
	return e.asOperatorUnderPolicy(ctx, actor.Space, func(tx *transaction) error {
		if err := tx.checkMember(actor.Agent, actor.Operator); err != nil {
			return err
		}
		tx.actor = actor
		if err := tx.joinRun(); err != nil {
			return err
		}
		tx.actFor(actor)
		return run(tx)
	})
}

// asAgentOrOperator is asAgent, and also lets the operator act in its own name, with no agent.
func (e *Engine) asAgentOrOperator(ctx context.Context, actor Actor, run func(*transaction) error) error {
	if actor.Operator && actor.Agent == "" {
		return e.asOperatorUnderPolicy(ctx, actor.Space, run)
	}
	return e.asAgent(ctx, actor, run)
}

func (tx *transaction) actFor(actor Actor) {
	tx.actor = actor
	tx.reader = tx.judge.Reader(tx.op, actor.Agent, actor.Run)
}

func (e *Engine) checkSpace(ctx context.Context, space string) error {
	return e.asOperator(ctx, space, func(*transaction) error { return nil })
}

func (e *Engine) checkMember(ctx context.Context, space, agent string) error {
	return e.asOperator(ctx, space, func(tx *transaction) error { return tx.checkMember(agent, true) })
}

func (e *Engine) look(ctx context.Context, space string, look func(review.View) error) error {
	return e.asOperator(ctx, space, func(tx *transaction) error { return look(review.View{Graph: tx.graph}) })
}

func (e *Engine) lookUnderPolicy(ctx context.Context, space string, look func(review.View) error) error {
	return e.asOperatorUnderPolicy(ctx, space, func(tx *transaction) error { return look(review.View{Graph: tx.graph, Reader: tx.reader}) })
}
