package provenance

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// Erasure is what erasing a node, a user or a whole space, reaches.
type Erasure struct {
	// Nodes holds the sources and memories; Actions, the decisions that rested on them, or that quote those.
	Nodes   []*Node
	Actions []*Action
}

// Erasure returns what an erasure would newly reach.
func (g *Graph) Erasure(event *eventlog.EraseEvent) (Erasure, error) {
	var roots []*Node
	switch {
	case event.ID != "":
		var err error
		if roots, err = g.resolve(event.ID); err != nil {
			return Erasure{}, err
		}
	case event.User != "":
		roots = slices.DeleteFunc(slices.Clone(g.Nodes), func(n *Node) bool { return n.User != event.User })
	default:
		roots = g.Nodes
	}
	marks := g.Descendants(roots...)
	if event.Exposed {
		marks = g.DescendantsAndExposed(roots...)
	}
	var reach Erasure
	for _, n := range g.Nodes {
		if n.Type != TypeGiven && !n.Erased && marks.Has(n) {
			reach.Nodes = append(reach.Nodes, n)
		}
	}
	resting := map[*Action]bool{}
	for _, a := range g.RestingOn(marks) {
		resting[a] = true
	}
	wholeSpace := event.ID == "" && event.User == ""
	reached := func(a *Action) bool {
		return wholeSpace || resting[a] || marks.Any(a.Files) || (event.User != "" && a.Session.Run.User == event.User)
	}
	for _, a := range g.Actions {
		// A message quotes arguments and never another message, so this goes one step only.
		if !a.Erased && (reached(a) || slices.ContainsFunc(a.Quotes, reached)) {
			reach.Actions = append(reach.Actions, a)
		}
	}
	return reach, nil
}

// Revisions lists the records whose text and vectors the erasure removes.
func (e Erasure) Revisions() []uint64 {
	var revs []uint64
	for _, n := range e.Nodes {
		revs = append(append(revs, n.Rev), n.relabels...)
		revs = append(revs, n.denials...)
	}
	for _, a := range e.Actions {
		revs = append(revs, a.Rev)
		if grant := a.Grant(); grant != nil {
			revs = append(revs, grant.Rev)
		}
	}
	return revs
}

func (g *Graph) erase(event *eventlog.EraseEvent, rev uint64) error {
	reach, err := g.Erasure(event)
	if err != nil {
		return err
	}
	g.Erasures++
	if event.User != "" {
		g.userErased[event.User] = rev
	}
	for _, n := range reach.Nodes {
		n.tombstone()
		n.changes = append(n.changes, rev)
		delete(g.expiring, n)
		// A file that an erased text got into is still on the disk, so a read of it stays erased. One that
		// goes with its user or its space has nothing wrong with it.
		if event.ID == "" && n.File != nil && g.files[n.File.Key] == n {
			delete(g.files, n.File.Key)
		}
	}
	if len(reach.Nodes) > 0 {
		g.Relabelled = append(g.Relabelled, reach.Nodes[0])
	}
	for _, a := range reach.Actions {
		a.Erased, a.Args, a.Flow = true, nil, nil
		for _, file := range a.Files {
			file.forgetFile()
		}
		if grant := a.Grant(); grant != nil {
			grant.Values = nil
		}
	}
	g.dropErasedDigests()
	for _, run := range g.runs {
		for _, session := range run.Sessions {
			session.HoldsErased = AnyErased(session.Given)
		}
	}
	for key, retry := range g.retries {
		if (retry.Node != nil && retry.Node.Erased) || (retry.Action != nil && retry.Action.Erased) {
			retry.Request = ""
			g.retries[key] = retry
		}
	}
	return nil
}

// UserErasedAt returns the revision of a user's latest erasure, or 0.
func (g *Graph) UserErasedAt(user string) uint64 { return g.userErased[user] }

func (n *Node) tombstone() {
	n.Erased, n.Revoked = true, true
	n.Content, n.PrivateValues, n.Metadata = "", nil, nil
	if n.File != nil {
		n.forgetFile()
	}
}

// AnyErased reports whether one of the nodes is a tombstone.
func AnyErased(nodes []*Node) bool {
	return slices.ContainsFunc(nodes, func(n *Node) bool { return n.Erased })
}
