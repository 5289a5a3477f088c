package review

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// namedIn returns what an agent had to be able to read for a request that is no search, and a word for the request.
func namedIn(g *provenance.Graph, entry *eventlog.Entry) (request string, ids []string) {
	switch {
	case entry.Agent == "":
		return "", nil
	case entry.Memory != nil:
		return namedInMemory(g, entry)
	case entry.Decision != nil:
		return "decide", checkedCitations(g, entry, entry.Decision.Cites)
	case entry.Verify != nil:
		return "verify", []string{entry.Verify.ID}
	case entry.Delete != nil:
		return "delete", []string{entry.Delete.ID}
	}
	return "", nil
}

func namedInMemory(g *provenance.Graph, entry *eventlog.Entry) (request string, ids []string) {
	m := entry.Memory
	switch m.Kind {
	case eventlog.KindObservation:
		// The agent did not ask to read a prompt: its host delivers it, in the record after the prompt's source.
		if source := g.Node(m.Cites[0]); source.Prompt && source.Rev == entry.Rev-1 {
			return "", nil
		}
		return "observe", m.Cites
	case eventlog.KindRelease:
		return "release", m.Cites
	}
	ids = checkedCitations(g, entry, m.Cites)
	if m.Replaces != "" && !entry.Operator && !slices.Contains(ids, m.Replaces) {
		ids = append(ids, m.Replaces)
	}
	return "write", ids
}

// checkedCitations leaves out what may be cited without being readable: by the operator, or once it was given.
func checkedCitations(g *provenance.Graph, entry *eventlog.Entry, cites []string) []string {
	if entry.Operator {
		return nil
	}
	session := g.Session(entry.Agent, entry.Run)
	return slices.DeleteFunc(slices.Clone(cites), func(id string) bool { return session.WasGiven(g.Node(id)) })
}
