package memory

import (
	"cmp"
	"encoding/json"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/space"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/copies"
)

// draft is a memory that is yet to be judged. Its Scope is the one that it asks for, and its Attribution is usually left to the policy.
type draft struct {
	eventlog.MemoryEvent
	content  string
	metadata json.RawMessage
	replaces *provenance.Node
	cites    []*provenance.Node
	vectors  space.Embedding
	prepared prepared
	// terms is set for a note that inherits.
	terms func() (noteTerms, error)
	// passages is the text as it is searched for copies. It is nil unless that was worked out before the queue.
	passages    *copies.Text
	idempotency idempotency
	// secrets were masked in its text.
	secrets []eventlog.Secret
}

func (tx *transaction) addMemory(d draft) (Memory, error) {
	if retry, err := tx.firstOutcome(d.idempotency); err != nil {
		return Memory{}, err
	} else if retry.Node != nil {
		return tx.presentForRetry(retry.Node)
	}
	record, n, err := tx.judgeDraft(d)
	if err != nil {
		return Memory{}, err
	}
	if d.replaces != nil {
		if err := tx.checkReplacement(d.replaces, n); err != nil {
			return Memory{}, err
		}
	}
	written, err := tx.present(n)
	if err != nil {
		return Memory{}, err
	}
	return written, tx.appendMemory(record, n, d)
}

// judgeDraft has the policy settle the memory's lineage, scope and trust.
func (tx *transaction) judgeDraft(d draft) (eventlog.Record, *provenance.Node, error) {
	record, event := tx.record(), d.MemoryEvent
	if err := tx.CheckSupplied(d.vectors); err != nil {
		return record, nil, err
	}
	record.Memory, record.RetryKey = &event, d.idempotency.key
	event.ID, event.Tags = cmp.Or(event.ID, "m-"+eventlog.RandomID(20)), trustfn.NormalTags(event.Tags)
	for _, n := range d.cites {
		event.Cites = append(event.Cites, n.ID)
	}
	var err error
	if event.User, err = tx.userOf(d.User); err != nil {
		return record, nil, err
	}
	if event.Attribution == nil {
		if event.Attribution, err = tx.attribute(d, record.Authority()); err != nil {
			return record, nil, err
		}
	}
	n, err := tx.Graph.Draft(&record, eventlog.Text{Content: d.content, Metadata: d.metadata})
	if err != nil {
		return record, nil, err
	}
	if n.Copies, err = tx.originals(n, d); err != nil {
		return record, nil, err
	}
	for _, original := range n.Copies {
		event.Copies = append(event.Copies, original.ID)
	}
	// A release exists to have a scope of its own; the release policy judges it instead.
	if event.Kind == eventlog.KindRelease {
		event.Scope = eventlog.NewScope(event.Scope)
	} else if event.Scope, err = tx.reader.WriteScope(n); err != nil {
		return record, nil, err
	}
	n.Scope = event.Scope
	assessment, err := tx.reader.Assess(n, true)
	if err != nil {
		return record, nil, err
	}
	event.Assessed = *assessment.Trust
	return record, n, nil
}

func (tx *transaction) appendMemory(record eventlog.Record, n *provenance.Node, d draft) error {
	var text *eventlog.Text
	if d.content != "" || d.idempotency.request != "" || d.secrets != nil {
		text = &eventlog.Text{Content: d.content, Metadata: d.metadata, Request: d.idempotency.request}
	}
	if n.Erased {
		text, record.RetryKey = nil, ""
	}
	eventlog.KeepSecrets(&record, text, d.secrets)
	if err := tx.Append(record, text); err != nil {
		return err
	}
	stored := tx.Graph.Node(record.Memory.ID)
	tx.AddVectors(stored, d.vectors)
	if d.passages != nil && !stored.Erased {
		tx.Copies.Supply(tx.Graph.Session(tx.actor.Agent, tx.actor.Run), stored, d.passages)
	}
	return tx.addPrepared(stored, d.prepared)
}
