package review

import (
	"context"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// MemoryFilter narrows a list of memories. A field that is not set lets all pass.
type MemoryFilter struct {
	Kind, Agent, Run, User string
	// Holding is a text that the content, or a file's path, holds, in any letter case.
	Holding      string
	Since, Until time.Time
	// Before is a revision, for the next page.
	Before uint64
}

// MemoryPage holds memories, the last stored first, with their content cut short.
type MemoryPage struct {
	Memories []Node `json:"memories"`
	// Next is the Before of the next page. A search for a text may stop early, even with an empty page.
	Next uint64 `json:"next,omitempty"`
}

// Memories returns a page of a space's memories, with those that have left search or were revoked.
func (r *Reviewer) Memories(ctx context.Context, space string, f MemoryFilter) (page MemoryPage, err error) {
	var kinds []string
	for _, kind := range eventlog.Kinds {
		kinds = append(kinds, string(kind))
	}
	if f.Kind, err = validate.OneOf("kind", f.Kind, kinds...); err != nil {
		return page, err
	}
	words := newSearch(f.Holding)
	err = r.access.LookUnderPolicy(ctx, space, func(v View) (err error) {
		memories, next := newestMatching(v.Graph.Memories, func(n *provenance.Node) uint64 { return n.Rev }, f.Before, words,
			func(n *provenance.Node) bool {
				return f.admits(n) && (f.Holding == "" || words.finds(n.Content) || (n.File != nil && words.finds(n.File.Path)))
			})
		page.Next = next
		page.Memories, err = v.excerpts(memories, 0, pageSize)
		return err
	})
	return page, err
}

func (f MemoryFilter) admits(n *provenance.Node) bool {
	return isAnyOr(f.Kind, string(n.Kind)) && isAnyOr(f.Agent, n.Writer) && isAnyOr(f.Run, n.Run) &&
		isAnyOr(f.User, n.User) && within(n.Time, f.Since, f.Until)
}
