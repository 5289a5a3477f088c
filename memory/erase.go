package memory

import (
	"context"
	"io"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// maxErasureIDs bounds the ids that an answer lists; the counts are whole.
const maxErasureIDs = 1000

// EraseRequest names one source or memory, one end user, or the whole space.
type EraseRequest struct {
	ID   string `json:"id,omitempty"`
	User string `json:"user,omitempty"`
	// Exposed also erases all that was only exposed to what is named.
	Exposed bool `json:"exposed,omitempty"`
	// All erases the whole space. It must be said outright, so that a missing id erases nothing.
	All    bool `json:"all,omitempty"`
	DryRun bool `json:"dry_run,omitempty"`
}

// Erasure is what an erasure reached, or would reach.
type Erasure struct {
	Sources  int `json:"sources"`
	Memories int `json:"memories"`
	// Actions counts the decisions whose arguments go.
	Actions int      `json:"actions"`
	IDs     []string `json:"ids"`
	DryRun  bool     `json:"dry_run"`
	// Exposed counts the memories that were only exposed to what is named, and that keep their text.
	Exposed int `json:"exposed,omitempty"`
}

// Erase removes the text, claims, vectors and recorded arguments of a node and all that derives
// from it, also from the files on disk. Their lineage stays as tombstones, which count as revoked.
func (e *Engine) Erase(ctx context.Context, space string, r EraseRequest) (Erasure, error) {
	result := Erasure{IDs: []string{}, DryRun: r.DryRun}
	named := slices.DeleteFunc([]bool{r.ID != "", r.User != "", r.All}, func(given bool) bool { return !given })
	if len(named) != 1 {
		return result, apierror.Errorf(CodeInvalid, "give either id, or user, or all: true for the whole space")
	}
	err := e.inSpace(ctx, space, func(tx *transaction) error {
		record := tx.record()
		record.Erase = &eventlog.EraseEvent{User: r.User, Exposed: r.Exposed}
		if r.ID != "" {
			n, err := validate.Existing(tx.Graph, "id", r.ID)
			if err != nil {
				return err
			}
			record.Erase.ID = n.WholeText().ID
			if !r.Exposed {
				result.Exposed = len(slices.DeleteFunc(tx.Graph.OnlyExposed(n.WholeText()), func(m *provenance.Node) bool { return m.Erased }))
			}
		}
		reach, err := tx.Graph.Erasure(record.Erase)
		if err != nil {
			return err
		}
		result.count(reach)
		if r.DryRun || len(reach.Nodes)+len(reach.Actions) == 0 {
			return nil
		}
		return tx.Append(record, nil)
	})
	if err != nil || r.DryRun {
		return result, err
	}
	if err := e.store.Scrub(context.WithoutCancel(ctx)); err != nil {
		return result, apierror.Errorf(CodeUnavailable, "%v. The server keeps trying; erase again to learn whether it is done", err)
	}
	return result, nil
}

func (e *Erasure) count(reach provenance.Erasure) {
	e.Actions = len(reach.Actions)
	for _, n := range reach.Nodes {
		if n.Type == provenance.TypeResource {
			e.Sources++
		} else {
			e.Memories++
		}
		if len(e.IDs) < maxErasureIDs {
			e.IDs = append(e.IDs, n.ID)
		}
	}
}

// Backup writes every space and the token hashes to w, while requests go on.
func (e *Engine) Backup(ctx context.Context, w io.Writer) error {
	return e.store.Logs(ctx).WriteBackup(w)
}
