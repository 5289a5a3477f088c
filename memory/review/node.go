package review

import (
	"encoding/json"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// Node is a node of any type, as the operator sees it.
type Node struct {
	ID   string              `json:"id"`
	Type provenance.NodeType `json:"type"`
	Ref  provenance.Ref      `json:"-"`
	// Name is that of an agent, user or tool, or the type of an action.
	Name        string         `json:"name,omitempty"`
	Kind        string         `json:"kind,omitempty"`
	Content     string         `json:"content,omitempty"`
	ContentHash string         `json:"content_hash,omitempty"`
	Writer      string         `json:"writer,omitempty"`
	Run         string         `json:"run,omitempty"`
	Owner       string         `json:"owner,omitempty"`
	User        string         `json:"user,omitempty"`
	Metadata    map[string]any `json:"metadata,omitempty"`
	Created     time.Time      `json:"created,omitzero"`
	Expires     time.Time      `json:"expires,omitzero"`
	Scope       []string       `json:"scope,omitzero"`
	Tags        []string       `json:"tags,omitempty"`

	// Path is a file's, unless the call that wrote it was erased.
	Path string `json:"path,omitempty"`
	// Call is the decision on the call that gave a tool's output, or wrote a file.
	Call string `json:"call,omitempty"`
	// CopiedFrom names the texts that it repeats word for word, without deriving from them.
	CopiedFrom []string `json:"copied_from,omitempty"`

	// Prompt is set on the user's own words, outside exports.
	Prompt bool `json:"prompt,omitempty"`

	// Trust is a source's stated trust, or a memory's path trust for an agent that may read it.
	Trust    *float64          `json:"trust,omitempty"`
	Factors  *eventlog.Factors `json:"factors,omitempty"`
	Verified *float64          `json:"verified,omitempty"`
	// Affected is true when the node or an ancestor is in one of Categories.
	Affected   *bool    `json:"affected,omitempty"`
	Categories []string `json:"categories,omitempty"`
	Revoked    bool     `json:"revoked,omitempty"`
	Erased     bool     `json:"erased,omitempty"`
	// Exposed holds the categories of what it was only exposed to. Unaccounted is set when it says
	// something that nothing given to its writer explains.
	Exposed     []string `json:"exposed,omitempty"`
	Unaccounted bool     `json:"unaccounted,omitempty"`
	// A memory that was replaced or deleted has left search.
	ReplacedBy string `json:"replaced_by,omitempty"`
	Deleted    bool   `json:"deleted,omitempty"`

	Decision string          `json:"decision,omitempty"`
	Args     json.RawMessage `json:"args,omitempty"`
}

func pathOf(n *provenance.Node) string {
	if n.File == nil {
		return ""
	}
	return n.File.Path
}

func describeNode(n *provenance.Node, a *policy.Assessment) Node {
	node := Node{
		ID: n.ID, Type: n.Type, Ref: n.Ref(), Name: n.Tool, Kind: trustfn.KindOf(n), Content: n.Content,
		Writer: n.Writer, Run: n.Run, Owner: n.Owner, Created: n.Time, Expires: n.Expires, Scope: n.Scope, Tags: n.Tags,
		Trust: a.Trust, Factors: &a.Factors, Affected: new(len(a.Categories) > 0), Categories: a.Categories,
		Revoked: n.Revoked, Erased: n.Erased, Path: pathOf(n),
		User: n.User, Metadata: n.MetadataValues(), Exposed: a.Exposed, Unaccounted: n.Unaccounted, Deleted: n.Deleted,
	}
	for _, original := range n.Copies {
		node.CopiedFrom = append(node.CopiedFrom, original.ID)
	}
	if n.Call != nil {
		node.Call = n.Call.ID
	}
	if n.ReplacedBy != nil {
		node.ReplacedBy = n.ReplacedBy.ID
	}
	if n.Type == provenance.TypeResource {
		node.Trust, node.Factors = n.Trust, nil
	}
	if n.Vouch != nil {
		node.Verified = &n.Vouch.Trust
	}
	return node
}
