package provenance

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// Session is one agent's part in one run.
type Session struct {
	Agent string
	Run   *Run
	// Given lists what the agent has observed, retrieved or fetched, oldest first, without repeats.
	// They are memories, but for a source that the agent named and that was searched for it.
	Given []*Node
	// GivenAt holds the revision at which each of Given first was.
	GivenAt       []uint64
	LastRetrieval []*Node
	Actions       []*Action
	// Asked lists the actions that opened an approval.
	Asked []*Action
	// HoldsErased is set once something that was given has been erased.
	HoldsErased bool

	given map[*Node]struct{}
	// givenNode covers Given[:covered].
	givenNode *Node
	covered   int
}

// Run is one execution of a workflow.
type Run struct {
	Name       string
	User       string
	Attributes eventlog.Attributes
	Sessions   map[string]*Session
	// Messages lists the messages and summaries written in the run.
	Messages []*Node
	// Records holds the revisions of all that happened in the run, in order.
	Records []uint64

	// inUse keeps the run at hand past the next shelving.
	inUse bool
}

func (s *Session) give(n *Node, rev uint64) {
	if s.WasGiven(n) {
		return
	}
	if s.given == nil {
		s.given = map[*Node]struct{}{}
	}
	s.given[n], s.GivenAt = struct{}{}, append(s.GivenAt, rev)
	s.Given, s.HoldsErased = append(s.Given, n), s.HoldsErased || n.Erased
}

// draftGivenNode returns a node that covers all that the session has been given.
func (s *Session) draftGivenNode(id string) *Node {
	n := &Node{Index: -1, ID: id, Type: TypeGiven, Parents: slices.Clone(s.Given[s.covered:])}
	if s.givenNode != nil {
		n.Parents = append(n.Parents, s.givenNode)
	}
	for _, parent := range n.Parents {
		n.Scope = n.Scope.Intersect(parent.Scope)
	}
	n.DateByParents()
	return n
}

// GivenMemories returns Given without its sources.
func (s *Session) GivenMemories() []*Node {
	return slices.DeleteFunc(slices.Clone(s.Given), func(n *Node) bool { return n.Type == TypeResource })
}

// WasGiven reports whether n is among Given.
func (s *Session) WasGiven(n *Node) bool {
	_, given := s.given[n]
	return given
}
