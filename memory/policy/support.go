package policy

import (
	"maps"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// The ways in which a memory can come to support an action, besides eventlog.ViaContext.
const (
	viaGiven         = "given"
	viaLastRetrieval = "last_retrieval"
	viaCited         = "cited"
)

const maxSessions = 4096

// supportGroups groups possible support by how it came and how it was assessed, so that the gate's input
// stays small however much an agent was given.
type supportGroups struct {
	groups []*group
	byKey  map[groupKey]*group

	// given and messages count the memories that are grouped so far. The groups hold until an epoch changes.
	given, messages       int
	readEpoch, trustEpoch uint64
}

type groupKey struct {
	via      string
	readable bool
	cleared  bool
	labels   string
}

type group struct {
	eventlog.Support
	// cleared is set for context that was itself revoked or erased, and that the agent was never given.
	cleared bool
	exposed []string
	oldest  time.Time
	// causes maps each offending ancestor to the first member that descends from it.
	causes map[trustfn.Cause]*provenance.Node
	// owners holds the owner, or else the user, of each text that makes the group private.
	owners []string
}

func (t *supportGroups) add(r *Reader, via string, nodes ...*provenance.Node) error {
	for _, n := range nodes {
		readable, a, err := r.Judged(n)
		if err != nil {
			return err
		}
		cleared := via == eventlog.ViaContext && n.Revoked && !r.graph.Session(r.agent, r.run).WasGiven(n)
		key := groupKey{via, readable, cleared, a.labels}
		g := t.byKey[key]
		if g == nil {
			g = &group{Support: eventlog.Support{Via: via, Readable: readable, Categories: a.Categories, Tags: a.Tags}, cleared: cleared, exposed: a.Exposed}
			if t.byKey == nil {
				t.byKey = map[groupKey]*group{}
			}
			t.groups, t.byKey[key] = append(t.groups, g), g
		}
		g.Count++
		if g.Count == 1 || n.Oldest.Before(g.oldest) {
			g.oldest = n.Oldest
		}
		if g.Count == 1 || *a.Trust > g.Trust {
			g.ID, g.Trust, g.Factors = n.ID, *a.Trust, a.Factors
		}
		if len(a.Categories) > 0 && len(g.causes) <= trustfn.MaxOffenders {
			g.addCauses(r, n)
		}
		if slices.Contains(a.Categories, "private") {
			g.addOwners(r, n)
		}
	}
	return nil
}

func (g *group) addCauses(r *Reader, n *provenance.Node) {
	if g.causes == nil {
		g.causes = map[trustfn.Cause]*provenance.Node{}
	}
	for _, probe := range r.trusts.probes {
		trustfn.Causes(probe, n, func(o trustfn.Cause) {
			if g.causes[o] == nil {
				g.causes[o] = n
			}
		})
	}
}

func (g *group) addOwners(r *Reader, n *provenance.Node) {
	for _, probe := range r.trusts.probes {
		trustfn.Owners(probe, n, "private", func(owner string) {
			if len(g.owners) <= trustfn.MaxOwners && !slices.Contains(g.owners, owner) {
				g.owners = append(g.owners, owner)
			}
		})
	}
}

// privateTo returns the owners as the policy sees them. "" also stands for those beyond the limit.
func (g *group) privateTo() []string {
	owners := append([]string{}, g.owners...)
	if len(owners) > trustfn.MaxOwners {
		owners = append(owners, "")
	}
	slices.Sort(owners)
	return slices.Compact(owners)
}

// support returns all that might support an action of the session. Rego picks from it.
func (r *Reader) support(session *provenance.Session, cites []*provenance.Node) ([]*group, error) {
	cached, err := r.sessionGroups(session)
	if err != nil {
		return nil, err
	}
	var perAction supportGroups
	if err := perAction.add(r, viaLastRetrieval, session.LastRetrieval...); err != nil {
		return nil, err
	}
	if err := perAction.add(r, viaCited, cites...); err != nil {
		return nil, err
	}
	return slices.Concat(cached.groups, perAction.groups), nil
}

// sessionGroups adds what is new since the session's last action. After a label change it starts again.
func (r *Reader) sessionGroups(session *provenance.Session) (*supportGroups, error) {
	t := r.sessions[session]
	// The entry is put back only on success, so that a half-updated one is never reused.
	delete(r.sessions, session)
	if t == nil || t.readEpoch != r.reads.epoch || t.trustEpoch != r.trusts.epoch {
		t = &supportGroups{}
	}
	if err := t.add(r, viaGiven, session.Given[t.given:]...); err != nil {
		return nil, err
	}
	for _, message := range session.Run.Messages[t.messages:] {
		if message.Writer == session.Agent {
			continue
		}
		if err := t.add(r, eventlog.ViaContext, message); err != nil {
			return nil, err
		}
	}
	t.given, t.messages = len(session.Given), len(session.Run.Messages)
	t.readEpoch, t.trustEpoch = r.reads.epoch, r.trusts.epoch
	if len(r.sessions) >= maxSessions {
		clear(r.sessions)
	}
	r.sessions[session] = t
	return t, nil
}

// offenders names the ancestors that put the groups in their categories, oldest first.
func (r *Reader) offenders(groups []*group) (named []eventlog.Offender, more bool) {
	byNode := map[*provenance.Node]*eventlog.Offender{}
	for _, g := range groups {
		for cause, through := range g.causes {
			o := byNode[cause.Node]
			if o == nil {
				o = &eventlog.Offender{ID: cause.Node.ID, Through: through.ID}
				o.Trust, o.Tags = r.lineage.Labels(cause.Node)
				byNode[cause.Node] = o
			}
			if !slices.Contains(o.Categories, cause.Category) {
				o.Categories = append(o.Categories, cause.Category)
				slices.Sort(o.Categories)
			}
		}
	}
	nodes := slices.SortedFunc(maps.Keys(byNode), func(a, b *provenance.Node) int { return a.Index - b.Index })
	for _, n := range nodes[:min(len(nodes), trustfn.MaxOffenders)] {
		named = append(named, *byNode[n])
	}
	return named, len(nodes) > len(named)
}
