package provenance

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// Draft returns the node that a memory record would add, so that a policy can judge it first.
func (g *Graph) Draft(r *eventlog.Record, text eventlog.Text) (*Node, error) {
	m := r.Memory
	n := &Node{
		Index: -1, ID: m.ID, Type: TypeMemory, Kind: m.Kind, Cited: len(m.Cites), Rev: r.Rev, Time: cmp.Or(m.Created, r.Time),
		Writer: r.Agent, Run: r.Run, Tool: m.Tool, Authority: r.Authority(), Content: text.Content, Metadata: text.Metadata,
		Assessed: m.Assessed, Claims: m.Claims, Trust: m.Trust, Scope: m.Scope, Tags: m.Tags, User: m.User, Expires: m.Expires,
		Outside: m.Outside,
	}
	parents := m.Cites
	if m.Attribution != nil {
		parents = slices.Concat(parents, m.Attribution.Derived)
		n.Unaccounted = m.Attribution.Unaccounted
	}
	var err error
	if n.Parents, err = g.resolve(parents...); err != nil {
		return nil, err
	}
	if len(m.Copies) > 0 {
		if n.Copies, err = g.resolve(m.Copies...); err != nil {
			return nil, err
		}
	}
	if m.Call != "" {
		if n.Call = g.actions[m.Call]; n.Call == nil {
			return nil, fmt.Errorf("decision %q is unknown", m.Call)
		}
	}
	if m.Kind == eventlog.KindFile {
		if err := g.describeFile(n, m.File); err != nil {
			return nil, err
		}
	}
	if m.Kind == eventlog.KindObservation {
		if len(n.Parents) == 0 {
			return nil, errors.New("an observation names no source")
		}
		n.Content, n.TextLost = n.Parents[0].Content, n.Parents[0].TextLost
	}
	// What may repeat erased text is a tombstone from the start, so a late write cannot bring it back.
	session := g.Session(r.Agent, r.Run)
	if AnyErased(n.Parents) || (m.Inherits && session.HoldsErased) {
		n.tombstone()
	}
	if m.Inherits && m.Attribution != nil {
		n.Exposure = session.draftGivenNode(m.ID)
	} else if m.Inherits {
		n.Parents = append(n.Parents, session.draftGivenNode(m.ID))
	}
	n.DateByParents()
	return n, nil
}

func (g *Graph) addMemory(e *eventlog.Entry) error {
	n, err := g.Draft(&e.Record, e.TextOrEmpty())
	if err != nil {
		return err
	}
	if g.byID[n.ID] != nil {
		return fmt.Errorf("id %q is taken", n.ID)
	}
	n.TextLost = n.TextLost || e.TextLost()
	session := g.keepSession(e.Agent, e.Run)
	if given := n.GivenNode(); given != nil {
		g.attach(given)
		if len(session.Given) > session.covered {
			session.givenNode, session.covered = given, len(session.Given)
		}
	}
	g.attach(n)
	n.Row = len(g.Memories)
	g.Memories = append(g.Memories, n)
	g.watchExpiry(n)

	switch n.Kind {
	case eventlog.KindObservation, eventlog.KindToolOutput:
		session.give(n, e.Rev)
	case eventlog.KindMessage, eventlog.KindSummary:
		session.Run.Messages = append(session.Run.Messages, n)
	case eventlog.KindFile:
		n.Call.Files = append(n.Call.Files, n)
		g.PutFile(n)
	}
	if e.RetryKey != "" {
		g.retries[e.RetryKey] = Retry{Request: e.TextOrEmpty().Request, Node: n}
	}
	if e.Memory.Replaces != "" {
		return g.retire(e.Memory.Replaces, n, e.Rev)
	}
	return nil
}
