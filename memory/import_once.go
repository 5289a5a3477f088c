package memory

import (
	"bytes"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// usersText identifies a memory that has no id. A digest as its id would confirm a guess at it after its erasure.
type usersText struct{ user, content string }

// importedTexts holds, for a batch's items that have no id, the memories that the operator has already added.
type importedTexts map[usersText]*provenance.Node

func importedAlready(g *provenance.Graph, items []Item) importedTexts {
	known := importedTexts{}
	for _, item := range items {
		if item.Once && item.ID == "" {
			known[usersText{item.User, item.Content}] = nil
		}
	}
	if len(known) > 0 {
		for _, n := range g.Memories {
			known.add(n)
		}
	}
	return known
}

func (known importedTexts) add(n *provenance.Node) {
	text := usersText{n.User, n.Content}
	if _, wanted := known[text]; wanted && wasImported(n) {
		known[text] = n
	}
}

func wasImported(n *provenance.Node) bool {
	return n.Type == provenance.TypeMemory && n.Kind == eventlog.KindNote
}

// importOnce stores a memory unless it is there. One that has changed under its id replaces its latest version.
func (tx *transaction) importOnce(item Item, d draft, known importedTexts, result *Imported) (string, error) {
	earlier := tx.Graph.Node(item.ID)
	if item.ID == "" {
		earlier = known[usersText{item.User, item.Content}]
	}
	if earlier == nil {
		id, err := tx.seed(item.Seed, d)
		if err == nil {
			known.add(tx.Graph.Node(id))
		}
		return id, err
	}
	if !wasImported(earlier) || !sameLabels(earlier, d) {
		return "", apierror.Errorf(CodeConflict, "it is stored already as %q, with another user, trust, scope or tags, which an import never changes", earlier.ID)
	}
	latest := earlier
	for n := earlier; n != nil; n = n.ReplacedBy {
		// What was revoked or erased stays so, whatever the file now says.
		if item.ID == "" || n.Revoked || (n.Content == d.content && bytes.Equal(n.Metadata, d.metadata) && n.Expires.Equal(d.Expires)) {
			result.Present++
			return n.ID, nil
		}
		latest = n
	}
	item.ID, d.ID, d.Replaces, d.replaces = "", "", latest.ID, latest
	id, err := tx.seed(item.Seed, d)
	if err == nil {
		result.Updated++
	}
	return id, err
}

func sameLabels(n *provenance.Node, d draft) bool {
	sameTrust := (n.Trust == nil) == (d.Trust == nil) && (n.Trust == nil || *n.Trust == *d.Trust)
	// The stored scope may have been narrowed by lineage.
	withinScope := n.Scope.Intersect(eventlog.NewScope(d.Scope)).Equal(n.Scope)
	return sameTrust && withinScope && n.User == d.User && slices.Equal(n.Tags, trustfn.NormalTags(d.Tags))
}
