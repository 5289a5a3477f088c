package space

import (
	"cmp"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// Turn is one operation's exclusive access to its space. Neither it nor the graph may be used after the operation returns.
type Turn struct {
	*View
	// Corpus holds the graph's texts as prepared for tracing.
	Corpus *tracing.Corpus

	appender *graphstore.Appender
	aborted  error
}

// Append adds a record to the log, the graph and the index. It is committed even if the operation then returns an error.
func (t *Turn) Append(record eventlog.Record, text *eventlog.Text) error {
	entry, err := eventlog.Seal(t.Graph.Head, record, text)
	if err != nil {
		return err
	}
	t.checkpoint.appended = true
	return t.AbortOn(t.applyWithIndex(entry, func() error { return t.appender.Append(t.Graph, entry) }))
}

// AbortOn returns err. Unless that is nil, nothing of this commit is stored, every operation that shares it
// fails, and the view is rebuilt. It is for a failure that leaves an operation half done.
func (t *Turn) AbortOn(err error) error {
	t.aborted = cmp.Or(t.aborted, err)
	return err
}

// AddVectors indexes and stores the vectors of a memory that was just appended. If they do not fit, the background work makes others.
func (t *Turn) AddVectors(n *provenance.Node, vectors Embedding) {
	if stored, fit := t.setVectors(n, vectors); fit {
		t.appender.AddVectors(stored)
	}
}
