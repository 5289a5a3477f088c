package memory

import (
	"cmp"
	"context"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
)

// userTag marks a source as the user's own words.
const userTag = "user"

// defaultHostAnswerer is who answers through a host that names nobody.
const defaultHostAnswerer = "user"

// Prompt is what the user said.
type Prompt struct {
	Content string `json:"content"`
	// Scope lists who may read it, and so all that derives from it. Nil means every agent.
	Scope []string `json:"scope,omitzero"`
}

func (a Actor) checkHost() error {
	if !a.Host && !a.Operator {
		return apierror.Errorf(CodeForbidden, "only the host speaks for the user: use a host token")
	}
	return nil
}

// Prompt stores the user's words as a source of full trust, and has the agent observe it.
func (e *Engine) Prompt(ctx context.Context, actor Actor, p Prompt) (Memory, error) {
	id, source := "prompt-"+eventlog.RandomID(20), Source{Content: p.Content, Trust: new(1.0), Scope: p.Scope, Tags: []string{userTag}}
	if err := cmp.Or(actor.checkHost(), source.check(id)); err != nil {
		return Memory{}, err
	}
	if !eventlog.NewScope(p.Scope).Has(actor.Agent) {
		return Memory{}, apierror.Errorf(CodeInvalid, "scope: it must include the agent that is given the prompt")
	}
	masked, err := e.maskText(ctx, actor, &p.Content)
	if err != nil {
		return Memory{}, err
	}
	source.Content = p.Content
	d := draft{
		MemoryEvent: eventlog.MemoryEvent{Kind: eventlog.KindObservation},
		vectors:     e.spaces.Embed(ctx, p.Content), idempotency: idempotencyOf(actor, "prompt", p),
		prepared: prepared{keywords: e.analyse(p.Content)}, secrets: masked,
	}
	traced := e.prepareSource(ctx, source)
	return e.writeAsAgent(ctx, actor, func(tx *transaction) (Memory, error) {
		if retry, err := tx.firstOutcome(d.idempotency); err != nil || retry.Node != nil {
			return tx.addMemory(d)
		}
		source.User = tx.run().User
		if err := tx.putSource(id, source, time.Time{}); err != nil {
			return Memory{}, err
		}
		tx.actFor(tx.actor)
		d.cites = []*provenance.Node{tx.Graph.Node(id)}
		tx.Corpus.Add(d.cites[0], traced)
		// The source is appended already, so a failure here must undo the commit.
		given, err := tx.addMemory(d)
		return given, tx.AbortOn(err)
	})
}

// AnswerOwn is Answer for a host, which reaches only the approvals of its own agent and run.
func (e *Engine) AnswerOwn(ctx context.Context, actor Actor, id string, answer Answer) (Approval, error) {
	if err := cmp.Or(actor.checkHost(), answer.check()); err != nil {
		return Approval{}, err
	}
	entry, err := e.store.Entry(ctx, actor.Space, eventlog.RevisionOf(id, actor.Space))
	if err != nil {
		return Approval{}, err
	}
	answer.By = cmp.Or(answer.By, defaultHostAnswerer)
	var approval Approval
	err = e.asAgent(ctx, actor, func(tx *transaction) (err error) {
		asked := tx.Graph.Action(id)
		if asked == nil || entry == nil || asked.Session != tx.Graph.Session(tx.actor.Agent, tx.actor.Run) {
			return apierror.Errorf(CodeNotFound, "this agent and run have no decision with the id %.80q", id)
		}
		approval, err = tx.answer(asked, entry, answer)
		return err
	})
	return approval, err
}
