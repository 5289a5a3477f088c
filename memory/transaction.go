package memory

import (
	"cmp"
	"encoding/json"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/space"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// transaction is one operation in its turn. An operation checks first and appends last, so that
// one that fails changes nothing, except that a read is recorded.
type transaction struct {
	*space.Turn
	op *policy.Operation

	// actor and reader are set for an operation on behalf of an agent.
	actor  Actor
	reader *policy.Reader
}

// record starts the record of this operation.
func (tx *transaction) record() eventlog.Record {
	return eventlog.Record{
		Rev: tx.Graph.Head.Rev + 1, Time: tx.op.Now,
		Agent: tx.actor.Agent, Run: tx.actor.Run, Operator: tx.actor.Operator || tx.actor.Agent == "", Host: tx.actor.Host,
	}
}

func (tx *transaction) checkMember(agent string, operator bool) error {
	switch {
	case tx.Graph.Agents.Has(agent):
		return nil
	case operator:
		return apierror.Errorf(CodeInvalid, "agent: %q is not an agent of this space; add it to the space's agents", agent)
	}
	return apierror.Errorf(CodeForbidden, "agent: %q is not an agent of this space", agent)
}

// readable returns a source or memory that the actor may read, and otherwise records the denial.
// One that does not exist is recorded too, or the next revision number would tell the two apart.
func (tx *transaction) readable(field, id string) (*provenance.Node, error) {
	read := &eventlog.ReadEvent{ByID: true}
	var denied []policy.DenyCount
	if n := tx.Graph.Node(id); n != nil {
		denial, err := tx.reader.Denial(n)
		if err != nil {
			return nil, err
		} else if denial == nil {
			return n, nil
		}
		read, denied = deniedRead(n, denial), denial.Tally(nil, n)
	}
	read.Field = field
	return nil, cmp.Or(tx.appendRead(read, denied, nil), apierror.NotFound(field, id))
}

// cited resolves citations, without repeats. Unless unrestricted, the actor may cite only what it
// may read or was already given in this run.
func (tx *transaction) cited(field string, ids []string, unrestricted bool) ([]*provenance.Node, error) {
	var nodes []*provenance.Node
	seen := map[string]bool{}
	for _, id := range ids {
		if seen[id] {
			continue
		}
		seen[id] = true
		n := tx.Graph.Node(id)
		if n == nil && unrestricted {
			return nil, apierror.NotFound(field, id)
		}
		if !unrestricted && !tx.Graph.Session(tx.actor.Agent, tx.actor.Run).WasGiven(n) {
			var err error
			if n, err = tx.readable(field, id); err != nil {
				return nil, err
			}
		}
		nodes = append(nodes, n)
	}
	return nodes, nil
}

// idempotency identifies a request that carries an idempotency key. Both digests are empty without one.
type idempotency struct{ key, request string }

func idempotencyOf(actor Actor, operation string, request any) idempotency {
	if actor.IdempotencyKey == "" {
		return idempotency{}
	}
	parts := []any{actor.Agent, actor.Operator, actor.IdempotencyKey}
	if actor.User != "" {
		parts = append(parts, actor.User)
	}
	// Requests hold only values that came from JSON or were checked, so they always encode.
	key, _ := json.Marshal(parts)
	encoded, _ := json.Marshal([]any{operation, actor.Run, request})
	return idempotency{eventlog.Digest(key)[:32], eventlog.Digest(encoded)}
}

// firstOutcome returns the outcome of the same request under the same key, if there was one.
func (tx *transaction) firstOutcome(a idempotency) (provenance.Retry, error) {
	retry, found := tx.Graph.Retry(a.key)
	if found && retry.Request != a.request {
		return retry, apierror.Errorf(CodeConflict, "Idempotency-Key: this key was used for another request, or its outcome was erased; use a new key")
	}
	return retry, nil
}

// auditID names the next record.
func (tx *transaction) auditID() string { return eventlog.AuditID(tx.Graph.Space, tx.Graph.Head.Rev+1) }
