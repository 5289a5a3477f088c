package memory

import (
	"cmp"
	"context"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// Verification vouches for a source or a memory: the way forward from reverify.
type Verification struct {
	ID    string   `json:"id"`
	Trust *float64 `json:"trust"`
}

// Verify records a verifier's word. Its trust then stands for all that flows through that node,
// and no other. The operator may verify in its own name, with no agent.
func (e *Engine) Verify(ctx context.Context, actor Actor, v Verification) error {
	if err := cmp.Or(validate.Reference("id", v.ID), validate.Trust(v.Trust, true)); err != nil {
		return err
	}
	return e.asAgentOrOperator(ctx, actor, func(tx *transaction) error {
		n, err := tx.named("id", v.ID)
		if err != nil {
			return err
		}
		if err := forbiddenIf(tx.reader.VerifyRefusals(n, *v.Trust)); err != nil {
			return err
		}
		record := tx.record()
		record.Verify = &eventlog.VerifyEvent{ID: v.ID, Trust: *v.Trust}
		if err := tx.Append(record, nil); err != nil {
			return err
		}
		return tx.clearIfRevokedFile(n)
	})
}

// Release is a redacted copy of a source or a memory: the way forward from redact.
type Release struct {
	ID      string `json:"id"`
	Content string `json:"content"`
	// Scope is the copy's own, however narrow the original's. Nil means every agent.
	Scope []string `json:"scope,omitzero"`
}

// Release stores a copy that is no longer private. Revocation still reaches it, and what was
// untrusted stays so. The operator may release in its own name, with no agent.
func (e *Engine) Release(ctx context.Context, actor Actor, r Release) (Memory, error) {
	if err := cmp.Or(validate.Reference("id", r.ID), validate.Text("content", r.Content, MaxTextBytes), validate.Names("scope", r.Scope)); err != nil {
		return Memory{}, err
	}
	masked, err := e.maskText(ctx, actor, &r.Content)
	if err != nil {
		return Memory{}, err
	}
	d := draft{
		content: r.Content, secrets: masked, vectors: e.spaces.Embed(ctx, r.Content), idempotency: idempotencyOf(actor, "release", r),
		// An agent could put anything that it was given in the copy, so all of that is judged with it.
		MemoryEvent: eventlog.MemoryEvent{Kind: eventlog.KindRelease, Inherits: actor.Agent != "", Scope: r.Scope},
	}
	d.prepared = e.prepare(ctx, &provenance.Node{Content: r.Content})
	var released Memory
	err = e.asAgentOrOperator(ctx, actor, func(tx *transaction) error {
		original, err := tx.named("id", r.ID)
		if err != nil {
			return err
		}
		d.cites = []*provenance.Node{original}
		_, copied, err := tx.judgeDraft(d)
		if err != nil {
			return err
		}
		if err := forbiddenIf(tx.reader.ReleaseRefusals(original, copied)); err != nil {
			return tx.refusedAfterSearching("id", original, err)
		}
		released, err = tx.addMemory(d)
		return err
	})
	if err != nil {
		return Memory{}, err
	}
	return released, nil
}

// named returns a node that the operator names, or that the agent names and may read.
func (tx *transaction) named(field, id string) (*provenance.Node, error) {
	if tx.actor.Agent == "" {
		return validate.Existing(tx.Graph, field, id)
	}
	return tx.readable(field, id)
}

// forbiddenIf turns the policy's reasons against an operation, if there are any, into an error.
func forbiddenIf(reasons []string, err error) error {
	if err == nil && len(reasons) > 0 {
		return apierror.Errorf(CodeForbidden, "the policy refuses: %s", strings.Join(reasons, "; "))
	}
	return err
}
