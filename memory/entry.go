package memory

import (
	"context"

	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/space"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/review"
)

// Every operation enters its space through one of these functions. Each builds on the one before.

// enqueue runs an operation in a space, which need not exist, and returns once what it appended is durable.
func (e *Engine) enqueue(ctx context.Context, name string, run func(*transaction) error) error {
	if err := validate.Name("space", name); err != nil {
		return err
	}
	return e.spaces.Do(ctx, name, func(turn *space.Turn) error {
		tx := &transaction{Turn: turn, op: policy.NewOperation(ctx)}
		if err := tx.recordExpiry(); err != nil {
			return err
		}
		return run(tx)
	})
}

// inSpace runs an operation that needs no policy, in a space that must exist. It checks no permission.
func (e *Engine) inSpace(ctx context.Context, name string, run func(*transaction) error) error {
	return e.enqueue(ctx, name, func(tx *transaction) error {
		if tx.Graph.Head.Rev == 0 {
			return apierror.NoSpace(name)
		}
		return run(tx)
	})
}

// underPolicy is inSpace with the policy in force, and its deadline. It sets no actor.
func (e *Engine) underPolicy(ctx context.Context, name string, run func(*transaction) error) error {
	p, err := e.Policy(ctx)
	if err != nil {
		return err
	}
	return e.inSpace(ctx, name, func(tx *transaction) error {
		if tx.Judge == nil || tx.Judge.Policy != p {
			tx.Judge = p.On(tx.Graph).Using(tx.Corpus)
		}
		limit := e.options.EvaluationTime
		ctx, cancel := context.WithTimeoutCause(ctx, limit, apierror.Errorf(CodeLimit, "the policy ran past the limit on evaluation time, %v", limit))
		defer cancel()
		tx.op.Ctx = ctx
		return run(tx)
	})
}

// asOperator runs an operation under the policy, in the operator's own name.
func (e *Engine) asOperator(ctx context.Context, name string, run func(*transaction) error) error {
	return e.underPolicy(ctx, name, func(tx *transaction) error {
		tx.actFor(Actor{Space: name, Operator: true})
		return run(tx)
	})
}

// asAgent runs an operation on behalf of an agent of the space.
func (e *Engine) asAgent(ctx context.Context, actor Actor, run func(*transaction) error) error {
	if err := actor.check(); err != nil {
		return err
	}
	return e.underPolicy(ctx, actor.Space, func(tx *transaction) error {
		if err := tx.checkMember(actor.Agent, actor.Operator); err != nil {
			return err
		}
		tx.actor = tx.inPresentRun(actor)
		if err := tx.joinRun(); err != nil {
			return err
		}
		tx.actFor(tx.actor)
		return run(tx)
	})
}

// asAgentOrOperator is asAgent, and also lets the operator act in its own name, with no agent.
func (e *Engine) asAgentOrOperator(ctx context.Context, actor Actor, run func(*transaction) error) error {
	if actor.Operator && actor.Agent == "" {
		return e.asOperator(ctx, actor.Space, run)
	}
	return e.asAgent(ctx, actor, run)
}

func (tx *transaction) actFor(actor Actor) {
	tx.actor = actor
	tx.reader = tx.Judge.Reader(tx.op, actor.Agent, actor.Run)
}

func (e *Engine) checkSpace(ctx context.Context, space string) error {
	return e.inSpace(ctx, space, func(*transaction) error { return nil })
}

func (e *Engine) checkMember(ctx context.Context, space, agent string) error {
	return e.inSpace(ctx, space, func(tx *transaction) error { return tx.checkMember(agent, true) })
}

func (e *Engine) look(ctx context.Context, space string, look func(review.View) error) error {
	return e.inSpace(ctx, space, func(tx *transaction) error { return look(review.View{Graph: tx.Graph}) })
}

func (e *Engine) lookUnderPolicy(ctx context.Context, space string, look func(review.View) error) error {
	return e.asOperator(ctx, space, func(tx *transaction) error { return look(review.View{Graph: tx.Graph, Reader: tx.reader}) })
}
