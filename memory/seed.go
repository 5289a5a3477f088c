package memory

import (
	"cmp"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// seedRun is the run of seeded memories that name none.
const seedRun = "seed"

// Seed is a memory that the operator adds, with the lineage that the operator states.
type Seed struct {
	// ID lets later seeds cite this one. Without it, one is made.
	ID    string `json:"id,omitempty"`
	Agent string `json:"agent,omitempty"`
	Run   string `json:"run,omitempty"`
	// Kind is note (the default), message or summary.
	Kind        string   `json:"kind,omitempty"`
	Content     string   `json:"content"`
	DerivedFrom []string `json:"derived_from,omitempty"`
	Scope       []string `json:"scope,omitzero"`
	Tags        []string `json:"tags,omitempty"`
	// Trust makes the memory count as a source of that trust.
	Trust *float64 `json:"trust,omitempty"`
	// Vector, if set, is used in place of an embedding. It must come from the server's model.
	Vector []float32 `json:"vector,omitempty"`

	Metadata map[string]any `json:"metadata,omitempty"`
	// User keeps it to the runs of one end user.
	User string `json:"user,omitempty"`
	// Created is when it was first written, if that was before the import.
	Created time.Time `json:"created,omitzero"`
}

func (seed Seed) draft() (draft, error) {
	kind, err := validate.OneOf("kind", seed.Kind, string(eventlog.KindNote), string(eventlog.KindMessage), string(eventlog.KindSummary))
	if seed.ID != "" {
		err = cmp.Or(err, validate.NewID("id", seed.ID))
	}
	d := draft{content: seed.Content, MemoryEvent: eventlog.MemoryEvent{
		ID: seed.ID, Kind: cmp.Or(eventlog.Kind(kind), eventlog.KindNote), Scope: seed.Scope, Tags: seed.Tags,
		User: seed.User, Created: seed.Created.UTC(),
	}}
	if seed.Trust != nil {
		d.Trust = new(*seed.Trust)
	}
	metadata, metadataErr := validate.Object("metadata", seed.Metadata)
	d.metadata = metadata
	return d, cmp.Or(err, metadataErr, validate.OptionalName("user", seed.User),
		validate.Name("agent", seed.Agent), validate.OptionalName("run", seed.Run),
		validate.Text("content", seed.Content, MaxTextBytes), validate.References("derived_from", seed.DerivedFrom),
		validate.Names("scope", seed.Scope), validate.Names("tags", seed.Tags), validate.Trust(seed.Trust, false))
}

func (tx *transaction) seed(seed Seed, d draft) (string, error) {
	if err := tx.checkMember(seed.Agent, true); err != nil {
		return "", err
	}
	if tx.Graph.Node(seed.ID) != nil {
		return "", apierror.Errorf(CodeConflict, "id: %q is taken by a memory that differs, and an import never replaces one: give it another id", seed.ID)
	}
	tx.actFor(Actor{Space: tx.Graph.Space, Agent: seed.Agent, Run: cmp.Or(seed.Run, seedRun), Operator: true})
	var err error
	if d.cites, err = tx.cited("derived_from", seed.DerivedFrom, true); err != nil {
		return "", err
	}
	record, n, err := tx.judgeDraft(d)
	if err != nil {
		return "", err
	}
	if d.replaces != nil {
		// It is the operator who replaces, and not the writer that the operator names.
		tx.actFor(Actor{Space: tx.Graph.Space, Operator: true})
		if err := tx.checkReplacement(d.replaces, n); err != nil {
			return "", err
		}
	}
	return record.Memory.ID, tx.appendMemory(record, n, d)
}
