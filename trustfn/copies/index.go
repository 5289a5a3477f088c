package copies

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// maxHolders bounds the texts that are kept for one passage, so that a search costs no more as the run grows.
// A copy still gets an edge to one of the first that stated it.
const maxHolders = 16

// index holds the passages of what one agent was given in one run, and of what it sent to tools.
type index struct {
	// first maps a passage to the position in Session.Given of its first holder, and later to those of the others.
	first map[passage]int32
	later map[passage][]int32
	// sent holds the identifiers in the session's calls, and each run of shortestSentence words.
	sent set
	// given and actions count how much of the session is indexed.
	given, actions int
}

func newIndex() *index {
	return &index{first: map[passage]int32{}, later: map[passage][]int32{}, sent: set{}}
}

func (x *index) size() int { return len(x.first) + 3*len(x.later) + len(x.sent) }

func (x *index) catchUp(session *provenance.Session) {
	for x.given < len(session.Given) {
		n := session.Given[x.given]
		x.addGiven(n, ReadNode(n))
	}
	for ; x.actions < len(session.Actions); x.actions++ {
		args := Read(string(session.Actions[x.actions].Args))
		x.sent.add(args.identifiers)
		x.sent.add(runsOf(args.words, shortestSentence))
	}
}

func (x *index) addGiven(n *provenance.Node, t *Text) {
	passages := t.passages()
	if isSource(n) {
		// A short argument is sought by its words.
		passages = append(passages, t.words...)
	}
	position := int32(x.given) //nolint:gosec // A session's texts are far fewer.
	for _, p := range passages {
		first, held := x.first[p]
		if !held {
			x.first[p] = position
		} else if later := x.later[p]; first != position && len(later) < maxHolders-1 && !slices.Contains(later, position) {
			x.later[p] = append(later, position)
		}
	}
	x.given++
}

// isSource reports whether a text is a source or a prompt, or an agent's observation of one.
func isSource(n *provenance.Node) bool {
	return n.Type == provenance.TypeResource || n.Kind == eventlog.KindObservation
}

// holders returns the given texts that hold a passage, oldest first.
func (x *index) holders(session *provenance.Session, p passage) []*provenance.Node {
	first, held := x.first[p]
	if !held {
		return nil
	}
	nodes := []*provenance.Node{session.Given[first]}
	for _, position := range x.later[p] {
		nodes = append(nodes, session.Given[position])
	}
	return nodes
}
