package memory

import (
	"context"
	"errors"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// Deletion is the answer to Delete.
type Deletion struct {
	ID      string `json:"id"`
	Deleted bool   `json:"deleted"`
}

// Delete takes a memory out of search. Its text stays in the operator's history, and nothing that
// derives from it changes. The operator may delete in its own name, with no agent.
func (e *Engine) Delete(ctx context.Context, actor Actor, id string) (Deletion, error) {
	if err := validate.Reference("id", id); err != nil {
		return Deletion{}, err
	}
	err := e.asAgentOrOperator(ctx, actor, func(tx *transaction) error {
		n, err := tx.retirable("id", id)
		if err != nil {
			return err
		}
		if err := tx.checkRetirement(n, nil); err != nil {
			return err
		}
		record := tx.record()
		record.Delete = &eventlog.DeleteEvent{ID: id}
		return tx.Append(record, nil)
	})
	if err != nil {
		return Deletion{}, err
	}
	return Deletion{ID: id, Deleted: true}, nil
}

// retirable returns a memory that the actor can see.
func (tx *transaction) retirable(field, id string) (*provenance.Node, error) {
	n, err := tx.named(field, id)
	if err != nil {
		return nil, err
	}
	if n.Type != provenance.TypeMemory || n.Deleted {
		return nil, apierror.NotFound(field, id)
	}
	// Later reads of the file would lose its lineage.
	if n.File != nil && tx.actor.Agent != "" {
		return nil, apierror.Errorf(CodeForbidden, "%s: this is a file's node, which only the operator may delete", field)
	}
	return n, nil
}

func (tx *transaction) replaceable(id string) (*provenance.Node, error) {
	n, err := tx.retirable("replaces", id)
	if err == nil && n.ReplacedBy != nil {
		return nil, apierror.Errorf(CodeConflict, "replaces: %q has been replaced already; recall the present memory, and replace that", id)
	}
	return n, err
}

func (tx *transaction) checkReplacement(old, successor *provenance.Node) error {
	terms, err := tx.Index.Terms(successor.Content)
	if err != nil {
		return err
	}
	held, err := tx.Index.Holding(terms, []int{old.Row})
	if err != nil {
		return err
	}
	shared := len(held[0])
	err = tx.checkRetirement(old, &policy.Successor{Draft: successor, SharedWords: shared, NewWords: len(terms) - shared})
	return tx.refusedAfterSearching("replaces", old, err)
}

func (tx *transaction) checkRetirement(n *provenance.Node, successor *policy.Successor) error {
	reasons, err := tx.reader.RetireRefusals(n, successor)
	if errors.Is(err, policy.ErrCannotRetire) {
		return forbiddenIf([]string{err.Error()}, nil)
	}
	return forbiddenIf(reasons, err)
}

// recordExpiry runs before every operation. It writes each expiry to the log, so that neither a
// cache nor a clock that is set back can undo it.
func (tx *transaction) recordExpiry() error {
	for _, n := range tx.Graph.Expired(tx.op.Now) {
		record := eventlog.Record{Time: tx.op.Now}
		if n.Type == provenance.TypeResource {
			record.Revoke = &eventlog.RevokeEvent{ID: n.ID, Expired: true}
		} else {
			record.Delete = &eventlog.DeleteEvent{ID: n.ID, Expired: true}
		}
		if err := tx.Append(record, nil); err != nil {
			return err
		}
	}
	return nil
}
