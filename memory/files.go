package memory

import (
	"slices"
	"strings"
	"sync"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/files"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/copies"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// addOutput stores a tool's output. If its call has a flow, the output derives from the files that the call read,
// and each file that the call wrote becomes a node.
func (tx *transaction) addOutput(d draft) (Memory, error) {
	call := tx.Graph.Action(d.Call)
	if call == nil || call.Flow == nil {
		return tx.addMemory(d)
	}
	read := files.Read(tx.Graph, call.Flow, d.content)
	d.cites, d.Outside = withoutRepeats(d.cites, read), call.Flow.Outside
	// A result that comes in parts, or twice, is still one write.
	var written []draft
	if len(call.Files) == 0 {
		var err error
		if written, err = tx.draftFiles(call, read); err != nil {
			return Memory{}, err
		}
	}
	output, err := tx.addMemory(d)
	if err != nil {
		return Memory{}, err
	}
	for _, file := range written {
		if file.Outside {
			// Nothing is known of a download but its call, for which the output stands.
			file.cites = append(file.cites, tx.Graph.Node(output.ID))
		}
		tx.actFor(tx.actor)
		// The output is appended already, so a failure here must undo the commit.
		if _, err := tx.addMemory(file); tx.AbortOn(err) != nil {
			return Memory{}, err
		}
	}
	return output, nil
}

// draftFiles runs before the output is stored, so that an output which repeats the written text does not explain it.
func (tx *transaction) draftFiles(call *provenance.Action, read []*provenance.Node) ([]draft, error) {
	paths := files.Written(call)
	if len(paths) == 0 {
		return nil, nil
	}
	common, err := tx.attributeFile(call)
	if err != nil {
		return nil, err
	}
	drafts := make([]draft, len(paths))
	for i, path := range paths {
		drafts[i] = common
		// Nothing shows that a write replaced all of a file, or even that it worked. So every write is an edit.
		drafts[i].File, drafts[i].cites = eventlog.PathKey(tx.Graph.Space, path), withoutRepeats(read, tx.Graph.FilesAt(path))
	}
	return drafts, nil
}

// attributeFile returns what all the files of one call have in common.
func (tx *transaction) attributeFile(call *provenance.Action) (draft, error) {
	d := draft{MemoryEvent: eventlog.MemoryEvent{Kind: eventlog.KindFile, Call: call.ID, Outside: call.Flow.Outside, Inherits: true}}
	if !tx.Judge.Attributes() {
		return d, nil
	}
	text := call.WrittenText()
	if strings.TrimSpace(text) == "" || !slices.ContainsFunc(call.Session.Given, tx.holdsOthersText) {
		// The policy would have nothing to choose from.
		d.Attribution, d.passages = &eventlog.Attribution{Unaccounted: true}, copies.Read("")
		return d, nil
	}
	d.passages = copies.Read(text)
	d.terms = sync.OnceValues(func() (noteTerms, error) { return readTerms(tx.op.Ctx, tx.Index, draft{content: text}) })
	record := tx.record()
	var err error
	d.Attribution, err = tx.attribute(d, record.Authority())
	return d, err
}

func (tx *transaction) holdsOthersText(n *provenance.Node) bool {
	return tx.Judge.Whose(n) != tracing.Own
}

// withoutProjectTexts leaves, of the holders of each passage, those with others' text behind them.
func (tx *transaction) withoutProjectTexts(held [][]*provenance.Node) (kept [][]*provenance.Node) {
	for _, holders := range held {
		if holders = slices.DeleteFunc(holders, func(n *provenance.Node) bool { return !tx.holdsOthersText(n) }); len(holders) > 0 {
			kept = append(kept, holders)
		}
	}
	return kept
}

// clearIfRevokedFile follows a verification. A revocation is for good, so the way to clear a file is to delete its node.
func (tx *transaction) clearIfRevokedFile(n *provenance.Node) error {
	if n.File == nil || n.Deleted || !tx.Judge.IsRevoked(n) {
		return nil
	}
	record := tx.record()
	record.Delete = &eventlog.DeleteEvent{ID: n.ID}
	return tx.Append(record, nil)
}

// withoutRepeats joins lists of nodes, oldest first.
func withoutRepeats(first, more []*provenance.Node) []*provenance.Node {
	all := slices.Concat(first, more)
	slices.SortFunc(all, func(a, b *provenance.Node) int { return a.Index - b.Index })
	return slices.Compact(all)
}
