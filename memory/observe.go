package memory

import (
	"cmp"
	"context"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/space"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// Observation is something that an agent sees: a source, or a tool's output.
type Observation struct {
	Source string `json:"source,omitempty"`

	Tool    string `json:"tool,omitempty"`
	Content string `json:"content,omitempty"`
	// Call is the decision_id of the call that gave the output: a decision of the same agent, run and tool.
	Call string `json:"call,omitempty"`
	// DerivedFrom declares what the tool's output was made from.
	DerivedFrom []string `json:"derived_from,omitempty"`
	Scope       []string `json:"scope,omitzero"`
	// Trust and Tags are the operator's to set. Without them the tool catalogue decides.
	Trust *float64 `json:"trust,omitempty"`
	Tags  []string `json:"tags,omitempty"`
}

// Observe stores what the agent sees as a memory, and records that it was given to the agent.
func (e *Engine) Observe(ctx context.Context, actor Actor, o Observation) (Memory, error) {
	switch {
	case (o.Source == "") == (o.Tool == ""):
		return Memory{}, apierror.Errorf(CodeInvalid, "give either source, or tool with content")
	case o.Tool != "":
		return e.observeTool(ctx, actor, o)
	case o.Content != "" || o.Call != "" || o.DerivedFrom != nil || o.Scope != nil || o.Trust != nil || o.Tags != nil:
		return Memory{}, apierror.Errorf(CodeInvalid, "content, call, derived_from, scope, trust and tags go with tool: a source has its own")
	}
	return e.observeSource(ctx, actor, o)
}

func (e *Engine) observeSource(ctx context.Context, actor Actor, o Observation) (Memory, error) {
	if err := validate.Reference("source", o.Source); err != nil {
		return Memory{}, err
	}
	d := draft{MemoryEvent: eventlog.MemoryEvent{Kind: eventlog.KindObservation}, idempotency: idempotencyOf(actor, "observe", o)}
	find := func(tx *transaction) error {
		source, err := tx.readable("source", o.Source)
		if err == nil && source.Type != provenance.TypeResource {
			err = apierror.NotFound("source", o.Source)
		}
		d.cites = []*provenance.Node{source}
		return err
	}
	// Work on the text is slow, so it happens between two steps. The second checks everything again.
	var content string
	var slow bool
	observed, err := e.writeAsAgent(ctx, actor, func(tx *transaction) (Memory, error) {
		if err := find(tx); err != nil {
			return Memory{}, err
		}
		content = d.cites[0].Content
		if slow = tx.HasEmbedder() || len(content) >= longText; slow {
			return Memory{}, nil
		}
		return tx.addMemory(d)
	})
	if err != nil || !slow {
		return observed, err
	}
	d.vectors, d.prepared.keywords = e.spaces.Embed(ctx, content), e.analyse(content)
	return e.writeAsAgent(ctx, actor, func(tx *transaction) (Memory, error) {
		if err := find(tx); err != nil {
			return Memory{}, err
		}
		if d.cites[0].Content != content {
			d.vectors = space.Embedding{}
		}
		return tx.addMemory(d)
	})
}

func (e *Engine) observeTool(ctx context.Context, actor Actor, o Observation) (Memory, error) {
	if !actor.Operator && (o.Trust != nil || o.Tags != nil) {
		return Memory{}, apierror.Errorf(CodeForbidden, "trust, tags: only the operator sets these; leave them out")
	}
	if err := cmp.Or(validate.Name("tool", o.Tool), checkOutput(o.Content), validate.Trust(o.Trust, false),
		validate.References("derived_from", o.DerivedFrom), validate.Names("scope", o.Scope), validate.Names("tags", o.Tags)); err != nil {
		return Memory{}, err
	}
	masked, err := e.maskText(ctx, actor, &o.Content)
	if err != nil {
		return Memory{}, err
	}
	d := draft{
		content: o.Content, secrets: masked, vectors: e.spaces.Embed(ctx, o.Content), idempotency: idempotencyOf(actor, "observe", o),
		MemoryEvent: eventlog.MemoryEvent{
			Kind: eventlog.KindToolOutput, Tool: o.Tool, Call: o.Call, Scope: o.Scope, Tags: o.Tags,
			// An agent can call any text a tool's output. Were that free of lineage, it could
			// publish what is private and clean what is poisoned.
			Inherits: !actor.Operator,
		},
	}
	if o.Trust != nil {
		d.Trust = new(*o.Trust)
	}
	d.prepared = e.prepare(ctx, &provenance.Node{Kind: d.Kind, Tool: d.Tool, Trust: d.Trust, Content: d.content})
	if actor.Host {
		d.passages = e.passagesOf(ctx, d)
	}
	return e.writeAsAgent(ctx, actor, func(tx *transaction) (_ Memory, err error) {
		if err := tx.checkCall(o.Call, o.Tool); err != nil {
			return Memory{}, err
		}
		if d.cites, err = tx.cited("derived_from", o.DerivedFrom, actor.Operator); err != nil {
			return Memory{}, err
		}
		return tx.addOutput(d)
	})
}

// checkCall lets an output name only the actor's own call of that tool. Another's decision looks like none at all.
func (tx *transaction) checkCall(id, tool string) error {
	if id == "" {
		return nil
	}
	call := tx.Graph.Action(id)
	if call == nil || call.Session != tx.Graph.Session(tx.actor.Agent, tx.actor.Run) {
		return apierror.Errorf(CodeInvalid, "call: this agent and run have no decision with the id %.80q", id)
	}
	if call.Type != tool {
		return apierror.Errorf(CodeInvalid, "call: that decision is on a call of %q, and the output is of %q", call.Type, tool)
	}
	return nil
}

// checkOutput lets an empty output pass, as many tools have nothing to say.
func checkOutput(content string) error {
	if len(content) <= MaxTextBytes && strings.TrimSpace(content) == "" {
		return nil
	}
	return validate.Text("content", content, MaxTextBytes)
}
