package provenance

import (
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// EdgeType is one of the paper's ten edge types, or one of ours.
type EdgeType string

// The edge types.
const (
	AuthorizedBy   EdgeType = "authorized_by"
	ObservedFrom   EdgeType = "observed_from"
	ForwardedTo    EdgeType = "forwarded_to"
	DerivedFrom    EdgeType = "derived_from"
	SummarizedFrom EdgeType = "summarized_from"
	WrittenBy      EdgeType = "written_by"
	ReadBy         EdgeType = "read_by"
	VerifiedBy     EdgeType = "verified_by"
	InvalidatedBy  EdgeType = "invalidated_by"
	UsedForAction  EdgeType = "used_for_action"

	// ExposedTo leads from a memory to the node for all that its writer was given, when it derives from only some.
	ExposedTo  EdgeType = "exposed_to"
	ReplacedBy EdgeType = "replaced_by"
	DeletedBy  EdgeType = "deleted_by"
	// ReturnedBy leads from a tool's output or a file to the call that gave it.
	ReturnedBy EdgeType = "returned_by"
	// CopiedFrom leads from a memory to a text that it repeats, and from a decision to a call that its messages quote.
	CopiedFrom EdgeType = "copied_from"
)

// Ref names a node of any type within a space.
type Ref struct {
	Type NodeType
	Name string
}

// ReservedPrefix starts the ids of nodes that are neither sources nor memories.
const ReservedPrefix = "@/"

// ID is unique within the space. Sources and memories keep the ids that callers know.
func (r Ref) ID() string {
	if r.Type == TypeResource || r.Type == TypeMemory {
		return r.Name
	}
	return ReservedPrefix + strings.ToLower(string(r.Type)) + "/" + r.Name
}

// Ref returns the node's name.
func (n *Node) Ref() Ref { return Ref{n.Type, n.ID} }

// Edge is a typed edge. Hit carries the scores of a read_by edge.
type Edge struct {
	From Ref
	Type EdgeType
	To   Ref
	Hit  *eventlog.Hit
}

// Subgraph is what one record adds to the typed graph. Agents, users and tools may be named again.
type Subgraph struct {
	Nodes []Ref
	Edges []Edge
}

func (s *Subgraph) node(kind NodeType, name string) Ref {
	s.Nodes = append(s.Nodes, Ref{kind, name})
	return Ref{kind, name}
}

func (s *Subgraph) link(from Ref, kind EdgeType, to Ref) {
	s.Edges = append(s.Edges, Edge{From: from, Type: kind, To: to})
}

func (s *Subgraph) actor(r *eventlog.Record) Ref {
	if r.Agent == "" {
		return s.node(TypeUser, "operator")
	}
	return Ref{TypeAgent, r.Agent}
}

// Subgraph returns the nodes and edges of r, which must be the record that was applied last.
func (g *Graph) Subgraph(r *eventlog.Record) Subgraph {
	var s Subgraph
	switch {
	case r.Space != nil:
		for _, agent := range r.Space.Agents {
			s.node(TypeAgent, agent)
		}
	case r.Source != nil:
		source := s.node(TypeResource, r.Source.ID)
		if r.Source.Owner != "" {
			s.link(source, AuthorizedBy, s.node(TypeUser, r.Source.Owner))
		}
	case r.Memory != nil:
		s.addMemory(g.byID[r.Memory.ID], s.actor(r))
		if r.Memory.Replaces != "" {
			s.link(Ref{TypeMemory, r.Memory.Replaces}, ReplacedBy, Ref{TypeMemory, r.Memory.ID})
		}
	case r.Delete != nil:
		s.link(Ref{TypeMemory, r.Delete.ID}, DeletedBy, s.actor(r))
	case r.Read != nil:
		for i, hit := range r.Read.Hits {
			s.addRead(g.byID[hit.ID], s.actor(r), &r.Read.Hits[i])
		}
	case r.Decision != nil:
		s.addAction(g.actions[r.Decision.ID], r.Decision.Approval)
	case r.Revoke != nil:
		s.link(g.byID[r.Revoke.ID].Ref(), InvalidatedBy, s.actor(r))
	case r.Erase != nil && r.Erase.ID != "":
		s.link(g.byID[r.Erase.ID].Ref(), InvalidatedBy, s.actor(r))
	case r.Verify != nil:
		s.link(g.byID[r.Verify.ID].Ref(), VerifiedBy, s.actor(r))
	case r.Answer != nil:
		kind := InvalidatedBy
		if r.Answer.Granted {
			kind = AuthorizedBy
		}
		s.link(Ref{TypeAction, r.Answer.Decision}, kind, s.node(TypeUser, r.Answer.By))
	}
	return s
}

func (s *Subgraph) addMemory(n *Node, writer Ref) {
	memory := s.node(TypeMemory, n.ID)
	s.link(memory, WrittenBy, writer)
	derived := DerivedFrom
	if n.Kind == eventlog.KindSummary {
		derived = SummarizedFrom
	}
	for _, parent := range n.Parents {
		if parent.Type == TypeGiven {
			s.addMessage(parent, memory, derived)
		} else {
			s.link(memory, derived, parent.Ref())
		}
	}
	if n.Exposure != nil {
		given := s.node(TypeGiven, n.ID)
		s.link(memory, ExposedTo, given)
		for _, parent := range n.Exposure.Parents {
			s.link(given, DerivedFrom, parent.Ref())
		}
	}
	switch n.Kind {
	case eventlog.KindObservation:
		s.link(writer, ObservedFrom, n.Parents[0].Ref())
	case eventlog.KindToolOutput:
		s.link(memory, ObservedFrom, s.node(TypeTool, n.Tool))
	case eventlog.KindRelease:
		s.link(memory, AuthorizedBy, writer)
	}
	for _, original := range n.Copies {
		s.link(memory, CopiedFrom, original.Ref())
	}
	if n.Call != nil {
		s.link(memory, ReturnedBy, Ref{TypeAction, n.Call.ID})
	}
	for i := range n.Claims {
		s.link(s.node(TypeClaim, claimName(n.ID, i)), DerivedFrom, memory)
	}
}

// addMessage links the memory straight to what is new in the message, and to the rest through it.
func (s *Subgraph) addMessage(n *Node, memory Ref, derived EdgeType) {
	message := s.node(TypeGiven, n.ID)
	s.link(memory, DerivedFrom, message)
	for _, given := range n.Parents {
		s.link(message, DerivedFrom, given.Ref())
		if given.Type != TypeGiven {
			s.link(memory, derived, given.Ref())
		}
	}
}

func (s *Subgraph) addRead(n *Node, reader Ref, hit *eventlog.Hit) {
	s.Edges = append(s.Edges, Edge{From: n.Ref(), Type: ReadBy, To: reader, Hit: hit})
	if message := n.GivenNode(); message != nil && n.Writer != reader.Name {
		s.link(message.Ref(), ForwardedTo, reader)
	}
}

// addAction links what was given since the session's previous action, and the rest through that action.
func (s *Subgraph) addAction(a *Action, approval string) {
	action := s.node(TypeAction, a.ID)
	s.link(action, AuthorizedBy, Ref{TypeAgent, a.Session.Agent})
	linked := 0
	if count := len(a.Session.Actions); count > 1 {
		previous := a.Session.Actions[count-2]
		linked = previous.Given
		s.link(action, DerivedFrom, Ref{TypeAction, previous.ID})
	}
	for _, quoted := range a.Quotes {
		s.link(action, CopiedFrom, Ref{TypeAction, quoted.ID})
	}
	if approval != "" {
		s.link(action, AuthorizedBy, Ref{TypeAction, approval})
	}
	for _, support := range [][]*Node{a.Session.Given[linked:a.Given], a.Cites, a.Context} {
		for _, n := range support {
			s.link(n.Ref(), UsedForAction, action)
		}
	}
}
