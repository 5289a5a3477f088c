package tracing

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// Whose says how much of others' text stands behind a node, trusted or not. Others are all but the user and the project.
type Whose uint8

// The values of Whose, in rising order.
const (
	// Own is the user's words, the project's text, and what was made from those alone.
	Own Whose = iota
	// Mixed is a read of a file that others' words got into, and what was made from such a read.
	Mixed
	// Others is a source, a page or a download, and what was made from one.
	Others
)

func (w Whose) String() string { return [...]string{"own", "mixed", "others"}[w] }

// addBehindFile takes in a file or one of its ancestors, and returns where to go next. It follows only others' text.
// The rest would lead from each file to the conversation that wrote it, and from there to every file that it read.
func (w *evidenceWalk) addBehindFile(t *Tracer, v visit) (next []visit) {
	n := v.node
	whose := t.labels.Whose(n)
	if whose == Own {
		return nil
	}
	above := n.ParentsAndCopies()
	switch {
	case n.Kind == eventlog.KindToolOutput && whose == Mixed:
		above = n.SourceFiles()
	case t.isEntry(n):
		w.texts = append(w.texts, evidenceText{node: n, entry: true, exposed: v.exposed})
		if n.Vouch != nil || n.Kind == eventlog.KindRelease {
			return nil
		}
		above = n.SourceFiles()
	case n.File != nil:
		w.texts = append(w.texts, evidenceText{node: n, exposed: v.exposed})
	}
	for _, parent := range above {
		next = append(next, visit{node: parent, exposed: v.exposed, behindFile: true})
	}
	return next
}

// isHarmlessFile reports whether what a call wrote to a file need not be searched. It is the agent's own idea if no
// outside text was behind that very write, or if it was written in this run, whose texts are all searched anyway.
func (s *Search) isHarmlessFile(text evidenceText) bool {
	n := text.node
	if n.File == nil || text.entry {
		return false
	}
	if n.Run == s.session.Run.Name && n.Writer == s.session.Agent {
		return true
	}
	return !slices.ContainsFunc(n.ParentsAndCopies(), func(parent *provenance.Node) bool {
		return parent.File == nil && s.untrusted.IsOutside(parent)
	})
}

// isOutside is the fact `outside` of a text. Whether a tool is the project's, a policy can tell by itself.
func (s *Search) isOutside(n *provenance.Node) bool {
	if n.Kind == eventlog.KindToolOutput && !n.Outside && n.SourceFiles() == nil {
		return false
	}
	return s.untrusted.IsOutside(n)
}

// filesReadBy returns the paths that an output's call read.
func filesReadBy(n *provenance.Node) []string {
	if n.Kind != eventlog.KindToolOutput || n.Call == nil || n.Call.Flow == nil {
		return nil
	}
	return n.Call.Flow.Reads
}
