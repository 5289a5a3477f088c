package trustfn

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// Both folds here pass over most of an output's parents. It derives from every untrusted text of its run, so
// after one page all outputs would be others'.

// Whose says how much of others' text stands behind a node.
func (l *Lineage) Whose(n *provenance.Node) tracing.Whose {
	if l.whose == nil {
		l.whose = provenance.NewFold(l.graph, l.whoseOf)
	}
	return l.whose.At(n)
}

func (l *Lineage) whoseOf(n *provenance.Node) tracing.Whose {
	most := func(nodes []*provenance.Node) (whose tracing.Whose) {
		for _, above := range nodes {
			whose = max(whose, l.Whose(above))
		}
		return whose
	}
	switch {
	case n.Prompt:
		return tracing.Own
	case l.isFetched(n) || (n.Trust != nil && n.Kind != eventlog.KindToolOutput):
		return tracing.Others
	case n.Kind != eventlog.KindToolOutput:
		return most(n.ParentsAndCopies())
	case slices.ContainsFunc(n.SourceFiles(), l.wasDownloaded):
		return tracing.Others
	}
	return min(most(n.SourceFiles()), tracing.Mixed)
}

// isFetched reports whether a call brought a text from others, or a tool that is not the project's gave it.
func (l *Lineage) isFetched(n *provenance.Node) bool {
	if n.Outside || n.Kind != eventlog.KindToolOutput {
		return n.Outside
	}
	return (n.Call == nil || n.Call.Flow == nil) && !slices.Contains(l.tools.Project, n.Tool)
}

// wasDownloaded reports whether a file is a download, or was made from one, whoever has vouched for it since.
func (l *Lineage) wasDownloaded(file *provenance.Node) bool {
	if l.downloaded == nil {
		l.downloaded = provenance.NewFold(l.graph, func(n *provenance.Node) bool {
			return n.File != nil && (n.Outside || slices.ContainsFunc(n.SourceFiles(), l.wasDownloaded))
		})
	}
	return l.downloaded.At(file)
}

// outside says how much of a text is from outside, where a trusted source and what was verified are not.
type outside uint8

const (
	notOutside outside = iota
	// madeFromOutside is a file or a note that derives from such text.
	madeFromOutside
	// whollyOutside is a page, a download, a copy of one, or a read of either.
	whollyOutside
)

func (l *Lineage) newOutsideFold(untrusted category) (fold *provenance.Fold[outside]) {
	most := func(nodes []*provenance.Node) (level outside) {
		for _, above := range nodes {
			level = max(level, fold.At(above))
		}
		return level
	}
	marks := oneCategory{category: untrusted}.Marks
	fold = provenance.NewFold(l.graph, func(n *provenance.Node) outside {
		switch {
		case n.Vouch != nil && !marks(n.Vouch.Trust, nil):
			return notOutside
		case n.Vouch != nil || l.isFetched(n) || most(n.SourceFiles()) == whollyOutside:
			return whollyOutside
		case n.Kind == eventlog.KindToolOutput:
			return notOutside
		case n.Trust != nil && marks(*n.Trust, n.Tags):
			return whollyOutside
		}
		return min(most(n.ParentsAndCopies()), madeFromOutside)
	})
	return fold
}

func (c oneCategory) IsOutside(n *provenance.Node) bool { return c.outside.At(n) != notOutside }
