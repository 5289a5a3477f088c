package provenance

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// NodeType is one of the paper's eight node types.
type NodeType string

// The node types.
const (
	TypeUser     NodeType = "User"
	TypeAgent    NodeType = "Agent"
	TypeTool     NodeType = "Tool"
	TypeResource NodeType = "Resource"
	// TypeGiven is the paper's Message: the prompt from which a memory was written, not a message between agents.
	TypeGiven  NodeType = "Message"
	TypeMemory NodeType = "Memory"
	TypeClaim  NodeType = "Claim"
	TypeAction NodeType = "Action"
)

// Node is a node that lineage passes through: a source, a memory, or a given node.
//
// A given node stands for all that a writer had been given when it wrote. Its parents are the
// session's previous given node and what was given since, which keeps a run's edges linear in number.
type Node struct {
	// Index is the position in Graph.Nodes, where parents come first. A draft has -1.
	Index int
	// Row is a memory's position in Graph.Memories.
	Row  int
	ID   string
	Type NodeType
	Kind eventlog.Kind
	// Parents are what the node derives from. The first Cited of them were named by its writer.
	Parents []*Node
	Cited   int
	// Copies are the other texts that it repeats word for word. Erasure and revocation travel from them, and trust does not.
	Copies []*Node
	// Exposure is the given node of a memory that derives from only some of what its writer was given.
	Exposure *Node
	// Unaccounted is set when such a memory says something that nothing given explains.
	Unaccounted bool
	Rev         uint64
	Time        time.Time
	// Oldest is the date of the oldest text that the node derives from, or its own. A source's is that of its present content.
	Oldest time.Time

	Writer, Run, Tool string
	Authority         eventlog.Authority
	// Call is the call that wrote a file, or that gave a tool's output if its reporter named one.
	Call *Action
	// File is set on a file. Outside is set on a file or an output that its call fetched from others.
	File    *File
	Outside bool
	// Prompt is set on a source that holds the user's words. It has one observation, whose id the host knows.
	Prompt        bool
	Content       string
	PrivateValues []string
	Assessed      float64
	Claims        int
	Metadata      json.RawMessage
	// TextLost is set when the log no longer holds the text, since a later record erases it.
	TextLost bool

	Owner string
	// User is the end user whose text this is, if any.
	User    string
	Trust   *float64
	Scope   eventlog.Scope
	Tags    []string
	Expires time.Time
	Revoked bool
	Erased  bool
	Vouch   *Vouch
	// A memory that was replaced or deleted has left search. Nothing else about it changes.
	ReplacedBy *Node
	Deleted    bool
	// Tightened is nil until the operator makes one of a source's labels stricter.
	Tightened *Tightened
	// DowngradedAt is the latest revision at which a label or a verification made the node worse. No later one undoes that.
	DowngradedAt uint64

	// relabels holds the revisions of a source's later versions, each of which has text.
	relabels []uint64
	// changes holds the revisions of the records that verified, revoked, deleted or erased it.
	changes []uint64
	// denials holds the revisions of the reads whose deny messages may quote the node.
	denials []uint64
}

// GivenNode returns the node that stands for what a memory's writer was given, or nil.
// For a given node it is the previous one.
func (n *Node) GivenNode() *Node {
	if last := len(n.Parents) - 1; last >= 0 && n.Parents[last].Type == TypeGiven {
		return n.Parents[last]
	}
	return n.Exposure
}

// ParentsAndExposure returns all that confidentiality travels from.
func (n *Node) ParentsAndExposure() []*Node {
	if n.Exposure == nil {
		return n.Parents
	}
	return append(slices.Clip(n.Parents), n.Exposure)
}

// ParentsAndCopies returns all that erasure and revocation travel from.
func (n *Node) ParentsAndCopies() []*Node {
	if n.Copies == nil {
		return n.Parents
	}
	return slices.Concat(n.Parents, n.Copies)
}

// DateByParents sets Oldest. It is done once, so that a source's new content makes no old memory young.
func (n *Node) DateByParents() {
	n.Oldest = n.Time
	for _, parent := range n.Parents {
		if n.Oldest.IsZero() || (!parent.Oldest.IsZero() && parent.Oldest.Before(n.Oldest)) {
			n.Oldest = parent.Oldest
		}
	}
}

// Retired reports whether a memory was replaced or deleted.
func (n *Node) Retired() bool { return n.Deleted || n.ReplacedBy != nil }

// Outdated reports whether an observation's source has other content by now.
func (n *Node) Outdated() bool {
	return n.Kind == eventlog.KindObservation && n.Content != "" && len(n.Parents) > 0 && n.Content != n.Parents[0].Content
}

// PutSince reports whether a source was put again after a revision.
func (n *Node) PutSince(rev uint64) bool {
	return len(n.relabels) > 0 && n.relabels[len(n.relabels)-1] > rev
}

// Vouch is a verifier's word for a node.
type Vouch struct {
	Trust float64
	Rev   uint64
	// By is the agent that vouched, and is empty for the operator.
	By string
}

// WholeText returns the node that stands for all of a text. The user's words lie in a source, and
// the host knows only the id of its observation.
func (n *Node) WholeText() *Node {
	if n.Kind == eventlog.KindObservation && n.Parents[0].Prompt {
		return n.Parents[0]
	}
	return n
}

// MetadataValues returns a copy of a memory's metadata, or nil.
func (n *Node) MetadataValues() map[string]any {
	if n.Metadata == nil {
		return nil
	}
	values, _ := eventlog.DecodeObject(n.Metadata) // It was encoded from an object.
	return values
}
