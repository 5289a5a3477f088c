package memory

import (
	"cmp"
	"context"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
)

const defaultPageSize = 50

// Listing asks for a page of the memories that an agent may read.
type Listing struct {
	Filter
	// Limit is how many to return at most. Zero means 50.
	Limit int
	// Cursor is the Next of the page before.
	Cursor string
}

// Page holds memories, newest first.
type Page struct {
	Memories []Memory `json:"memories"`
	// Next is set when there are more.
	Next string `json:"next,omitempty"`
	// ID names the audit record.
	ID string `json:"decision_id"`
}

// List returns a page of memories, and records that they were given to the agent.
func (e *Engine) List(ctx context.Context, actor Actor, listing Listing) (Page, error) {
	if err := listing.check(); err != nil {
		return Page{}, err
	}
	event := newEvent("list", actor)
	var page Page
	err := e.asAgent(ctx, actor, func(tx *transaction) error {
		event.setPolicy(tx.Judge.Policy)
		admitted, err := tx.reader.Admitted()
		if err != nil {
			return err
		}
		event.Filtered = admitted.Filtered
		rows, err := tx.narrow(admitted.Rows, listing.Filter)
		if err != nil {
			return err
		}
		if page, err = tx.page(listing, rows); err != nil {
			return err
		}
		read := &eventlog.ReadEvent{Filtered: event.Filtered}
		for _, m := range page.Memories {
			read.Hits = append(read.Hits, eventlog.Hit{ID: m.ID, Trust: m.Trust})
		}
		err = tx.appendRead(read, admitted.Denied, event)
		page.ID = read.ID
		return err
	})
	e.report(ctx, event, page, err)
	if err != nil {
		return Page{}, err
	}
	return page, nil
}

func (l Listing) check() error {
	switch {
	case l.Limit < 0:
		return apierror.Errorf(CodeInvalid, "limit: must be 1 or more")
	case l.Limit > MaxK:
		return apierror.Errorf(CodeLimit, "limit: %d is past the limit of %d", l.Limit, MaxK)
	}
	return l.Filter.check()
}

func newestFirst(a, b *provenance.Node) int { return cmp.Or(b.Time.Compare(a.Time), b.Index-a.Index) }

func (tx *transaction) page(listing Listing, rows []bool) (Page, error) {
	var last *provenance.Node
	if listing.Cursor != "" {
		found, err := tx.cited("cursor", []string{listing.Cursor}, false)
		if err != nil {
			return Page{}, err
		}
		last = found[0]
	}
	var nodes []*provenance.Node
	for row, listed := range slices.Backward(rows) {
		if n := tx.Graph.Memories[row]; listed && (last == nil || newestFirst(last, n) < 0) {
			nodes = append(nodes, n)
		}
	}
	slices.SortFunc(nodes, newestFirst)

	var page Page
	if limit := cmp.Or(listing.Limit, defaultPageSize); len(nodes) > limit {
		nodes = nodes[:limit]
		page.Next = nodes[limit-1].ID
	}
	page.Memories = make([]Memory, len(nodes))
	texts := make([]*Memory, len(nodes))
	for i, n := range nodes {
		assessment, err := tx.reader.Assess(n, true)
		if err != nil {
			return Page{}, err
		}
		page.Memories[i] = present(n, assessment)
		texts[i] = &page.Memories[i]
	}
	tx.shorten(texts, "", listing.MaxBytes)
	return page, nil
}
