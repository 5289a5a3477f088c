package memory

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// PutSpace creates a space, or replaces its list of agents. An agent that is taken off the list
// can do nothing more; what it wrote stays.
func (e *Engine) PutSpace(ctx context.Context, space string, agents []string) error {
	if len(agents) == 0 {
		return apierror.Errorf(CodeInvalid, "agents: list at least one agent")
	}
	if err := validate.Names("agents", agents); err != nil {
		return err
	}
	return e.enqueue(ctx, space, func(tx *transaction) error {
		listed := eventlog.NewScope(agents)
		if listed.Equal(tx.Graph.Agents) {
			return nil
		}
		record := tx.record()
		record.Space = &eventlog.SpaceEvent{Agents: listed}
		return tx.Append(record, nil)
	})
}

// Source is content from outside, with the operator's word on it.
type Source struct {
	Content string `json:"content"`
	// Trust is required, from 0 to 1.
	Trust *float64 `json:"trust"`
	Owner string   `json:"owner,omitempty"`
	// Scope lists the agents that may read. Nil means all of them, and empty means none.
	Scope []string `json:"scope,omitzero"`
	Tags  []string `json:"tags,omitempty"`
	// PrivateValues are the parts of the content that no released copy may hold.
	PrivateValues []string `json:"private_values,omitempty"`
	// Expires, if set, is when the source is revoked.
	Expires time.Time `json:"expires,omitzero"`
	// User keeps the source to the runs of one end user.
	User string `json:"user,omitempty"`
}

// SourceStatus is the answer to PutSource.
type SourceStatus struct {
	ID string `json:"id"`
	// Revoked stays true whatever is put later.
	Revoked bool `json:"revoked"`
}

// PutSource adds a source or replaces its content and labels. New labels hold for all that
// derives from it at once.
func (e *Engine) PutSource(ctx context.Context, space, id string, source Source) (SourceStatus, error) {
	status := SourceStatus{ID: id}
	if err := source.check(id); err != nil {
		return status, err
	}
	traced := e.prepareSource(ctx, source)
	err := e.inSpace(ctx, space, func(tx *transaction) error {
		if err := cmp.Or(tx.putSource(id, source, time.Time{}), tx.recordExpiry()); err != nil {
			return err
		}
		tx.Corpus.Add(tx.Graph.Node(id), traced)
		status.Revoked = tx.Graph.Node(id).Revoked
		return nil
	})
	return status, err
}

func (source Source) check(id string) error {
	return cmp.Or(validate.NewID("source", id), validate.Text("content", source.Content, MaxTextBytes), validate.Trust(source.Trust, true),
		validate.OptionalName("owner", source.Owner), validate.Names("scope", source.Scope), validate.Names("tags", source.Tags),
		validate.OptionalName("user", source.User), validate.Names("private_values", source.PrivateValues))
}

func (tx *transaction) checkSourceID(id, user string) error {
	switch n := tx.Graph.Node(id); {
	case n == nil:
	case n.Type != provenance.TypeResource || n.Erased:
		return apierror.Errorf(CodeConflict, "source: %q names a memory or an erased source; choose another id", id)
	case n.User != "" && n.User != user:
		// Its earlier text would escape the erasure of its user.
		return apierror.Errorf(CodeConflict, "user: the source %q is for %q; name that user, or choose another id", id, n.User)
	}
	return nil
}

// putSource appends a source unless it is unchanged. created is the date that an import states, or the zero time.
func (tx *transaction) putSource(id string, source Source, created time.Time) error {
	if err := tx.checkSourceID(id, source.User); err != nil {
		return err
	}
	event := &eventlog.SourceEvent{
		ID: id, Owner: source.Owner, Trust: *source.Trust, Scope: eventlog.NewScope(source.Scope),
		Tags: trustfn.NormalTags(source.Tags), Expires: source.Expires.UTC(), User: source.User, Created: created.UTC(),
	}
	// Putting the same source again is common, and must not void a verification or any cache.
	if n := tx.Graph.Node(id); n != nil && n.Content == source.Content && n.Owner == event.Owner && *n.Trust == event.Trust &&
		n.Scope.Equal(event.Scope) && slices.Equal(n.Tags, event.Tags) && n.Expires.Equal(event.Expires) &&
		n.User == event.User && slices.Equal(n.PrivateValues, source.PrivateValues) {
		return nil
	}
	record := tx.record()
	record.Source = event
	return tx.Append(record, &eventlog.Text{Content: source.Content, PrivateValues: slices.Clone(source.PrivateValues)})
}
