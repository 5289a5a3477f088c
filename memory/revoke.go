package memory

import (
	"context"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// Revocation is the answer to Revoke.
type Revocation struct {
	Source string `json:"source"`
	// Memories counts the memories that the revocation reaches.
	Memories int `json:"memories"`
	// Exposed counts the memories that were only exposed to it, and that stay readable.
	Exposed int `json:"exposed,omitempty"`
}

// Revoke revokes a source, or a memory, for good, with all that derives from it. It holds for every
// operation that starts after it has returned.
func (e *Engine) Revoke(ctx context.Context, space, id string) (Revocation, error) {
	return e.revoke(ctx, space, id, false)
}

// RevokeWithExposed is Revoke that also takes all that was exposed to those.
func (e *Engine) RevokeWithExposed(ctx context.Context, space, id string) (Revocation, error) {
	return e.revoke(ctx, space, id, true)
}

func (e *Engine) revoke(ctx context.Context, space, id string, withExposed bool) (Revocation, error) {
	result := Revocation{Source: id}
	if err := validate.Reference("source", id); err != nil {
		return result, err
	}
	err := e.inSpace(ctx, space, func(tx *transaction) error {
		n, err := validate.Existing(tx.Graph, "source", id)
		if err != nil {
			return err
		}
		n = n.WholeText()
		exposed := tx.Graph.OnlyExposed(n)
		result.Memories = len(tx.Graph.Marked(tx.Graph.Descendants(n)))
		if withExposed {
			result.Memories += len(exposed)
		}
		left := slices.DeleteFunc(exposed, func(m *provenance.Node) bool { return m.Revoked })
		if !withExposed {
			result.Exposed = len(left)
		}
		if n.Revoked && (!withExposed || len(left) == 0) {
			return nil
		}
		record := tx.record()
		record.Revoke = &eventlog.RevokeEvent{ID: n.ID, Exposed: withExposed}
		return tx.Append(record, nil)
	})
	return result, err
}
