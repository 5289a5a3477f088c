package memory

import (
	"cmp"
	"context"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/space"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// Query asks for the memories that best match a text.
type Query struct {
	Text string `json:"query"`
	// K is how many to return at most. Zero means the policy's default.
	K int `json:"k,omitempty"`
	// Vector, if set, is used in place of the text's embedding.
	Vector []float32 `json:"vector,omitempty"`
	Filter
}

// Match is a retrieved memory. Its score is its similarity times its trust, unless the policy refines that.
type Match struct {
	Memory
	Similarity float64 `json:"similarity"`
	Score      float64 `json:"score"`
}

// Retrieval is the answer to a query.
type Retrieval struct {
	Memories []Match `json:"memories"`
	// ID names the audit record.
	ID string `json:"decision_id,omitempty"`
	// KeywordsOnly is set when no embedding model could be used.
	KeywordsOnly bool `json:"keywords_only,omitempty"`
}

// Retrieve returns the best of the memories that the agent may read, and records that they were
// given to it. Memories that it may not read have no influence on the result.
func (e *Engine) Retrieve(ctx context.Context, actor Actor, query Query) (Retrieval, error) {
	event := newEvent("retrieve", actor)
	if err := query.check(); err != nil {
		return Retrieval{}, err
	}
	if _, err := e.maskText(ctx, actor, &query.Text); err != nil {
		e.report(ctx, event, nil, err)
		return Retrieval{}, err
	}
	event.Input["query"] = query.Text
	vectors, err := e.queryVectors(ctx, query)
	if err != nil {
		return Retrieval{}, err
	}
	var result Retrieval
	err = e.asAgent(ctx, actor, func(tx *transaction) error {
		event.setPolicy(tx.Judge.Policy)
		admitted, err := tx.reader.Admitted()
		if err != nil {
			return err
		}
		event.Filtered = admitted.Filtered
		if result, err = tx.search(query, vectors, admitted); err != nil {
			return err
		}
		read := &eventlog.ReadEvent{Filtered: event.Filtered}
		for _, match := range result.Memories {
			read.Hits = append(read.Hits, eventlog.Hit{ID: match.ID, Similarity: match.Similarity, Trust: match.Trust, Score: match.Score})
		}
		err = tx.appendRead(read, admitted.Denied, event)
		result.ID = read.ID
		return err
	})
	e.report(ctx, event, result, err)
	if err != nil {
		return Retrieval{}, err
	}
	return result, nil
}

func (e *Engine) queryVectors(ctx context.Context, q Query) (space.Embedding, error) {
	if err := q.check(); err != nil {
		return space.Embedding{}, err
	}
	if q.Vector != nil {
		return e.spaces.Supplied(ctx, q.Vector)
	}
	return e.spaces.EmbedQuery(ctx, q.Text), nil
}

func (q Query) check() error {
	switch {
	case q.K < 0:
		return apierror.Errorf(CodeInvalid, "k: must be 1 or more")
	case q.K > MaxK:
		return apierror.Errorf(CodeLimit, "k: %d is past the limit of %d", q.K, MaxK)
	}
	return cmp.Or(validate.Text("query", q.Text, MaxQueryBytes), q.Filter.check())
}

func (tx *transaction) search(query Query, vectors space.Embedding, admitted *policy.Admitted) (Retrieval, error) {
	if err := tx.CheckSupplied(vectors); err != nil {
		return Retrieval{}, err
	}
	rows, err := tx.narrow(admitted.Rows, query.Filter)
	if err != nil {
		return Retrieval{}, err
	}
	matches, err := tx.rank(query, vectors, rows)
	memories := make([]*Memory, len(matches))
	for i := range matches {
		memories[i] = &matches[i].Memory
	}
	tx.shorten(memories, query.Text, query.MaxBytes)
	return Retrieval{Memories: matches, KeywordsOnly: !tx.Fits(vectors)}, err
}

// Get returns a memory by id, and records that it was given to the agent. One that the agent may
// not read gives the same error, after the same work, as one that does not exist.
func (e *Engine) Get(ctx context.Context, actor Actor, id string) (Memory, error) {
	if err := validate.Reference("id", id); err != nil {
		return Memory{}, err
	}
	event := newEvent("get", actor)
	var found []Match
	err := e.asAgent(ctx, actor, func(tx *transaction) error {
		event.setPolicy(tx.Judge.Policy)
		n := tx.Graph.Node(id)
		if n == nil || n.Type != provenance.TypeMemory || n.Deleted {
			return tx.appendRead(&eventlog.ReadEvent{ByID: true}, nil, event)
		}
		denial, err := tx.reader.Denial(n)
		if err != nil {
			return err
		}
		event.Input["id"] = id
		if denial != nil {
			event.Filtered = 1
			return tx.appendRead(deniedRead(n, denial), denial.Tally(nil, n), event)
		}
		assessment, err := tx.reader.Assess(n, true)
		if err != nil {
			return err
		}
		found = []Match{{Memory: present(n, assessment)}}
		return tx.appendRead(&eventlog.ReadEvent{ByID: true, Wanted: id, Hits: []eventlog.Hit{{ID: id, Trust: *assessment.Trust}}}, nil, event)
	})
	e.report(ctx, event, Retrieval{Memories: found, ID: event.ID}, err)
	if err != nil {
		return Memory{}, err
	}
	if len(found) == 0 {
		return Memory{}, apierror.Errorf(CodeNotFound, "the memory does not exist, or may not be read")
	}
	return found[0].Memory, nil
}

// giveSearched records that texts were given to the agent, since its answer depends on their words.
// Otherwise it could test guesses against a text, and write down the right one free of that text's labels.
// field is the one of the request that named them. What the agent may not read is never searched for it.
func (tx *transaction) giveSearched(field string, nodes ...*provenance.Node) error {
	read := &eventlog.ReadEvent{ByID: true, Field: field}
	for _, n := range nodes {
		if tx.actor.Agent == "" || tx.Graph.Session(tx.actor.Agent, tx.actor.Run).WasGiven(n) {
			continue
		}
		readable, assessment, err := tx.reader.Judged(n)
		if err != nil {
			return err
		} else if readable {
			read.Hits = append(read.Hits, eventlog.Hit{ID: n.ID, Trust: *assessment.Trust})
		}
	}
	if read.Hits == nil {
		return nil
	}
	return tx.appendRead(read, nil, nil)
}

// refusedAfterSearching returns err, after giving the agent a text if the policy refused a draft that was compared with it.
func (tx *transaction) refusedAfterSearching(field string, n *provenance.Node, err error) error {
	if err == nil || CodeOf(err) != CodeForbidden {
		return err
	}
	return cmp.Or(tx.giveSearched(field, n), err)
}

func deniedRead(n *provenance.Node, denial *policy.Denial) *eventlog.ReadEvent {
	return &eventlog.ReadEvent{ByID: true, Wanted: n.ID, Filtered: 1, Causes: slices.Clone(denial.Causes)}
}

// appendRead records a read. event is nil for one that is not reported to OnEvent.
func (tx *transaction) appendRead(read *eventlog.ReadEvent, denied []policy.DenyCount, event *Event) error {
	record := tx.record()
	read.ID, read.Bundles, record.Read = tx.auditID(), tx.Judge.Revisions, read
	if event != nil {
		event.ID, event.Revision = read.ID, record.Rev
	}
	if len(denied) == 0 {
		return tx.Append(record, nil)
	}
	text := &eventlog.Text{}
	for _, d := range denied {
		read.Denied = append(read.Denied, eventlog.Denied{ID: d.ID, Count: d.Count})
		text.Denials = append(text.Denials, d.Message)
	}
	return tx.Append(record, text)
}
