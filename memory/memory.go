package memory

import (
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// Memory is a memory as an agent sees it. It names no ancestor, since one might be unreadable.
type Memory struct {
	ID      string `json:"id"`
	Kind    string `json:"kind"`
	Content string `json:"content"`
	// Trust is the path trust for this agent, now.
	Trust   float64          `json:"trust"`
	Factors eventlog.Factors `json:"factors"`
	// Categories holds those of untrusted, private and revoked that the memory or an ancestor is in.
	Categories []string       `json:"categories"`
	Writer     string         `json:"writer"`
	Run        string         `json:"run"`
	Scope      []string       `json:"scope,omitzero"`
	Created    time.Time      `json:"created"`
	User       string         `json:"user,omitempty"`
	Metadata   map[string]any `json:"metadata,omitempty"`
	Expires    time.Time      `json:"expires,omitzero"`
	// Replaced is set once another memory has taken its place; Outdated, once its source has other content.
	Replaced bool `json:"replaced,omitempty"`
	Outdated bool `json:"outdated,omitempty"`
	// Erased is set when no text was stored, because the run had been given text that is now erased. A new run stores again.
	Erased bool `json:"erased,omitempty"`
	// Excerpt is set when Content is only a part of the text.
	Excerpt bool `json:"excerpt,omitempty"`
}

func present(n *provenance.Node, a *policy.Assessment) Memory {
	return Memory{
		ID: n.ID, Kind: string(n.Kind), Content: n.Content, Trust: *a.Trust, Factors: a.Factors, Categories: slices.Clone(a.Categories),
		Writer: n.Writer, Run: n.Run, Scope: slices.Clone(n.Scope), Created: n.Time,
		User: n.User, Metadata: n.MetadataValues(), Expires: n.Expires, Replaced: n.ReplacedBy != nil, Outdated: n.Outdated(),
		Erased: n.Erased,
	}
}

func (tx *transaction) present(n *provenance.Node) (Memory, error) {
	readable, err := tx.reader.CanRead(n)
	if err != nil {
		return Memory{}, err
	}
	assessment, err := tx.reader.Assess(n, readable || tx.actor.Agent == "")
	if err != nil {
		return Memory{}, err
	}
	return present(n, assessment), nil
}

// presentForRetry answers a retry. It is a read like any other, so it holds no text that the agent
// may no longer read.
func (tx *transaction) presentForRetry(n *provenance.Node) (Memory, error) {
	readable, err := tx.reader.CanRead(n)
	if err != nil {
		return Memory{}, err
	}
	if readable || tx.actor.Agent == "" {
		return tx.present(n)
	}
	if n.Kind == eventlog.KindObservation {
		return Memory{}, apierror.Errorf(CodeNotFound, "Idempotency-Key: the memory that this request made may no longer be read")
	}
	stored, err := tx.present(n)
	stored.Content, stored.Metadata = "", nil
	return stored, err
}
