package space

import (
	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/copies"
)

// View is all that is held in memory for a space. It can always be rebuilt from the store.
type View struct {
	Graph *provenance.Graph
	Index *embedding.Index
	// Copies finds what a new memory repeats of the texts in its run.
	Copies copies.Finder
	// Judge holds the cached evaluations. Operations set it, and it is dropped with the view.
	Judge *policy.Judge

	model *model
	// unembedded is a row below which every memory has its vectors, or is skipped.
	unembedded  int
	backfilling bool
	checkpoint  checkpointState
}

func (v *View) replay(entry *eventlog.Entry) error {
	return v.applyWithIndex(entry, func() error { return v.Graph.Apply(entry) })
}

// applyWithIndex calls apply, which adds the entry to the graph, and then updates the index to match.
func (v *View) applyWithIndex(entry *eventlog.Entry, apply func() error) error {
	if err := apply(); err != nil {
		return err
	}
	if entry.Erase != nil {
		v.Copies.Forget()
		var rows []int
		for _, n := range v.Graph.Memories {
			if n.Erased {
				rows = append(rows, n.Row)
			}
		}
		return v.Index.Remove(rows...)
	}
	if entry.Memory != nil {
		n := v.Graph.Node(entry.Memory.ID)
		row := v.Index.AddTo(n.Run, searchedText(n))
		for _, vectors := range entry.Vectors {
			if vectors.Model == v.model.name {
				// Vectors that do not fit are left out, and so are made again.
				_ = v.Index.SetVectors(row, vectors.Windows)
			}
		}
	}
	return nil
}

// searchedText is empty for a file, which is never recalled.
func searchedText(n *provenance.Node) string {
	if n.File != nil {
		return ""
	}
	return n.Content
}

// HasEmbedder reports whether an embedding model is set, even one that is down.
func (v *View) HasEmbedder() bool { return v.model.embedder != nil }
