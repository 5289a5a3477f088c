package memory

import (
	"cmp"
	"context"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/space"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// Note is text that an agent writes.
type Note struct {
	Content string `json:"content"`
	// Kind is message (the default) or summary.
	Kind string `json:"kind,omitempty"`
	// DerivedFrom cites further sources and memories. What the agent was given counts anyway.
	DerivedFrom []string `json:"derived_from,omitempty"`
	// Scope can narrow the scope that the memory inherits.
	Scope []string `json:"scope,omitzero"`
	// Vector is the operator's to set, in place of an embedding. It must come from the server's model.
	Vector []float32 `json:"vector,omitempty"`

	// Replaces names a memory that leaves search in favour of this one.
	Replaces string `json:"replaces,omitempty"`
	// Metadata is kept with the text, for filters. No policy sees it.
	Metadata map[string]any `json:"metadata,omitempty"`
	// Expires, if set, is when the memory is deleted.
	Expires time.Time `json:"expires,omitzero"`
	// Isolated is a host's or the operator's word that the text was made from its citations alone.
	Isolated bool `json:"isolated,omitempty"`
}

// Write stores a memory. It derives from what it cites, and from all that the agent was given in
// the run or, under a policy that attributes, from the part of that which it uses.
func (e *Engine) Write(ctx context.Context, actor Actor, note Note) (Memory, error) {
	d, err := note.draft(actor)
	if err != nil {
		return Memory{}, err
	}
	if err := e.maskNote(ctx, actor, &note, &d); err != nil {
		return Memory{}, err
	}
	if d.vectors, err = e.vectorsFor(ctx, note.Content, note.Vector); err != nil {
		return Memory{}, err
	}
	d.prepared, d.terms = e.prepare(ctx, &provenance.Node{Content: note.Content}), e.termsOf(ctx, d)
	d.passages = e.passagesOf(ctx, d)
	var written Memory
	missing := func(tx *transaction) *tracing.Missing { return tx.missingForNote(d) }
	err = e.asAgentWithTexts(ctx, actor, missing, func(tx *transaction) (err error) {
		written, err = tx.addNote(note, d)
		return err
	})
	if err != nil {
		return Memory{}, err
	}
	return written, nil
}

func (tx *transaction) addNote(note Note, d draft) (_ Memory, err error) {
	if retry, err := tx.firstOutcome(d.idempotency); err != nil || retry.Node != nil {
		return tx.addMemory(d)
	}
	if d.cites, err = tx.cited("derived_from", note.DerivedFrom, false); err != nil {
		return Memory{}, err
	}
	if note.Replaces != "" {
		if d.replaces, err = tx.replaceable(note.Replaces); err != nil {
			return Memory{}, err
		}
	}
	return tx.addMemory(d)
}

func (note Note) draft(actor Actor) (draft, error) {
	kind, err := validate.OneOf("kind", note.Kind, string(eventlog.KindMessage), string(eventlog.KindSummary))
	if err := cmp.Or(err, validate.Text("content", note.Content, MaxTextBytes),
		validate.References("derived_from", note.DerivedFrom), validate.Names("scope", note.Scope)); err != nil {
		return draft{}, err
	}
	if note.Vector != nil && !actor.Operator {
		return draft{}, apierror.Errorf(CodeForbidden, "vector: only the operator sets it; leave it out")
	}
	if note.Isolated && !actor.Operator && !actor.Host {
		return draft{}, apierror.Errorf(CodeForbidden, "isolated: only a host or the operator can say what the writer saw; leave it out")
	}
	metadata, err := validate.Object("metadata", note.Metadata)
	return draft{
		content: note.Content, metadata: metadata, idempotency: idempotencyOf(actor, "write", note),
		MemoryEvent: eventlog.MemoryEvent{
			Kind: cmp.Or(eventlog.Kind(kind), eventlog.KindMessage), Inherits: !note.Isolated, Scope: note.Scope,
			Claims: len(provenance.Claims(note.Content)), Replaces: note.Replaces, Expires: note.Expires.UTC(),
		},
	}, err
}

// writeAsAgent runs an operation that yields a memory, and returns none unless it is durable.
func (e *Engine) writeAsAgent(ctx context.Context, actor Actor, run func(*transaction) (Memory, error)) (Memory, error) {
	var written Memory
	err := e.asAgent(ctx, actor, func(tx *transaction) (err error) {
		written, err = run(tx)
		return err
	})
	if err != nil {
		return Memory{}, err
	}
	return written, nil
}

// vectorsFor returns the vector that the caller supplied, or else embeds the text.
func (e *Engine) vectorsFor(ctx context.Context, text string, vector []float32) (space.Embedding, error) {
	if vector == nil {
		return e.spaces.Embed(ctx, text), nil
	}
	return e.spaces.Supplied(ctx, vector)
}
