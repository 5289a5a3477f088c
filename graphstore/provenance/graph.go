// Package provenance is the graph of a space in memory: what replaying its log gives. It knows no
// store and no policy, and is not a stable API.
package provenance

import (
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// Graph is the in-memory view of one space. It is not safe for concurrent use.
type Graph struct {
	Space  string
	Head   eventlog.Head
	Agents eventlog.Scope

	Nodes    []*Node
	Memories []*Node
	Actions  []*Action
	Grants   []*Grant
	// Secrets lists what was masked, oldest first. SecretKey is empty until a run is first masked.
	Secrets   []MaskedSecret
	SecretKey string
	// Refused holds the revisions of the requests that named what their agent might not read.
	Refused []uint64
	// Retired lists the memories that were replaced or deleted.
	Retired []*Node
	// Relabelled lists, in order of change, the nodes whose labels changed after they were added.
	// A cache over lineage is stale from the lowest index among those it has not yet seen.
	Relabelled []*Node
	// Erasures counts them. A cache of text is stale once it changes.
	Erasures int
	// Bytes is a rough count of the heap that the view holds.
	Bytes int64

	// runs holds the unpacked runs, which take precedence over packed. readBytes is the part of Bytes that packRuns frees.
	runs      map[string]*Run
	packed    packedRuns
	readBytes int64

	users    *Fold[users]
	byID     map[string]*Node
	actions  map[string]*Action
	grants   map[GrantKey][]*Grant
	retries  map[string]Retry
	expiring map[*Node]struct{}
	// files holds the latest node of each path, by its key.
	files map[string]*Node
	// userErased holds the revision of each user's latest erasure.
	userErased map[string]uint64
	// nextExpiry is no later than the first expiry among expiring.
	nextExpiry time.Time
}

// Retry is the outcome of a request that carried an idempotency key.
type Retry struct {
	// Request is the digest of the request; it is empty once the outcome was erased.
	Request string
	Node    *Node
	Action  *Action
}

// NewGraph returns the view of a space with no records.
func NewGraph(space string) *Graph {
	return &Graph{
		Space:      space,
		Agents:     eventlog.Scope{},
		runs:       map[string]*Run{},
		byID:       map[string]*Node{},
		actions:    map[string]*Action{},
		grants:     map[GrantKey][]*Grant{},
		retries:    map[string]Retry{},
		expiring:   map[*Node]struct{}{},
		userErased: map[string]uint64{},
	}
}

// Node returns the source or memory with this id, or nil.
func (g *Graph) Node(id string) *Node { return g.byID[id] }

// Action returns the decision with this id, or nil.
func (g *Graph) Action(id string) *Action { return g.actions[id] }

// Retry returns the outcome that was recorded under a Record.RetryKey.
func (g *Graph) Retry(key string) (Retry, bool) {
	retry, found := g.retries[key]
	return retry, found
}

// Session returns an agent's part in a run. One that has done nothing yet is empty, and not kept.
func (g *Graph) Session(agent, run string) *Session {
	r := g.Run(run)
	if r == nil {
		r = &Run{Name: run, Sessions: map[string]*Session{}, inUse: true}
	}
	if s := r.Sessions[agent]; s != nil {
		return s
	}
	return &Session{Agent: agent, Run: r}
}

func (g *Graph) keepSession(agent, run string) *Session {
	s := g.Session(agent, run)
	g.runs[run], s.Run.Sessions[agent] = s.Run, s
	return s
}

// watchExpiry notes when a node expires, in place of any earlier time.
func (g *Graph) watchExpiry(n *Node) {
	delete(g.expiring, n)
	if n.Expires.IsZero() || n.Revoked {
		return
	}
	g.expiring[n] = struct{}{}
	if n.Expires.Before(g.nextExpiry) {
		g.nextExpiry = n.Expires
	}
}

// Expired returns the sources and memories whose time has passed, and that no record says so of yet.
func (g *Graph) Expired(now time.Time) []*Node {
	if len(g.expiring) == 0 || now.Before(g.nextExpiry) {
		return nil
	}
	var due []*Node
	g.nextExpiry = time.Time{}
	for source := range g.expiring {
		if !now.Before(source.Expires) {
			due = append(due, source)
		}
		if g.nextExpiry.IsZero() || source.Expires.Before(g.nextExpiry) {
			g.nextExpiry = source.Expires
		}
	}
	return due
}
