package review

import (
	"context"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// Explanation is a decision or a read, with the facts as they stood then. It is for the operator and auditors.
type Explanation struct {
	ID         string              `json:"decision_id"`
	Space      string              `json:"space"`
	Agent      string              `json:"agent"`
	Run        string              `json:"run"`
	User       string              `json:"user,omitempty"`
	Attributes eventlog.Attributes `json:"attributes,omitempty"`
	Time       time.Time           `json:"time"`
	Revision   uint64              `json:"revision"`
	Bundles    map[string]string   `json:"bundles"`

	// Read and Denials are for a read, and the rest for a decision.
	Read     *eventlog.ReadEvent `json:"read,omitempty"`
	Denials  []policy.DenyCount  `json:"denials,omitempty"`
	Action   *policy.Action      `json:"action,omitempty"`
	Decision *policy.Decision    `json:"result,omitempty"`
	// Why is the decision's reason in words.
	Why string `json:"why,omitempty"`
	// Support has one entry for each way of arriving and each assessment, with the six factors.
	Support   []eventlog.Support `json:"support,omitempty"`
	Offenders []Offender         `json:"offenders,omitempty"`
	// MoreOffenders is set when there were more than are listed.
	MoreOffenders bool `json:"more_offenders,omitempty"`
	// Histories is for those of the support, or of the read's hits, that have exposure or have left search.
	Histories []History `json:"histories,omitempty"`
	// Answers holds what people said: to the approval that it opened or used, and in the remembered grants that let a value pass.
	Answers []Answer `json:"answers,omitempty"`
}

// Offender is an ancestor that put the support in a category.
type Offender struct {
	eventlog.Offender
	// Path leads from a supporting memory to the offender.
	Path []Hop `json:"path"`
}

// Hop is a node on a path.
type Hop struct {
	ID     string `json:"id"`
	Kind   string `json:"kind"`
	Writer string `json:"writer,omitempty"`
	Tool   string `json:"tool,omitempty"`
	Path   string `json:"path,omitempty"`
	// Exposed is set when the hop before was only exposed to this one, and does not derive from it.
	Exposed bool `json:"exposed,omitempty"`
}

// Explain returns what was recorded under a decision id.
func (r *Reviewer) Explain(ctx context.Context, id string) (Explanation, error) {
	space, entry, err := r.Find(ctx, id)
	if err != nil {
		return Explanation{}, err
	}
	return r.explain(ctx, space, id, entry)
}

// ExplainIn is Explain for one space. An id of another space is not found.
func (r *Reviewer) ExplainIn(ctx context.Context, space, id string) (Explanation, error) {
	_, entry, err := r.findAmong(ctx, []string{space}, id)
	if err != nil {
		return Explanation{}, err
	}
	return r.explain(ctx, space, id, entry)
}

func (r *Reviewer) explain(ctx context.Context, space, id string, entry *eventlog.Entry) (Explanation, error) {
	x := Explanation{ID: id, Space: space, Agent: entry.Agent, Run: entry.Run, Time: entry.Time, Revision: entry.Rev}
	if entry.Read != nil {
		x.Read, x.Bundles, x.Denials = entry.Read, entry.Read.Bundles, denialsOf(entry)
	} else if err := x.addDecision(entry); err != nil {
		return x, err
	}
	// A decision can be explained while no policy is in force.
	inForce, _ := r.access.Policy(ctx)
	var quotes policy.Quotes
	var answers []uint64
	err := r.access.Look(ctx, space, func(v View) error {
		if x.Decision != nil {
			quotes = inForce.Quotes(v.Graph, v.Graph.Action(id), x.Decision.Arguments)
			answers = answersBehind(v.Graph, entry.Decision, x.Decision.Arguments)
		}
		run := v.Graph.Session(entry.Agent, entry.Run).Run
		x.User, x.Attributes = run.User, run.Attributes
		x.Histories = historiesOf(v.Graph, x.memoryIDs())
		for i, offender := range x.Offenders {
			x.Offenders[i].Path = pathTo(v.Graph, offender.Offender, entry.Rev)
		}
		return nil
	})
	if err != nil || x.Decision == nil {
		return x, err
	}
	*x.Decision = phrasing.ForPerson(*x.Decision, x.Action.Type, quotes)
	x.Why = phrasing.Why(*x.Decision, len(x.Support) > 0)
	err = r.access.Store.Entries(ctx, space, answers, func(answer *eventlog.Entry) error {
		x.Answers = append(x.Answers, answerIn(answer))
		return nil
	})
	return x, err
}

func (x *Explanation) addDecision(entry *eventlog.Entry) error {
	args, remarks, err := policy.TextOf(entry)
	if err != nil {
		return err
	}
	d := entry.Decision
	x.Bundles, x.Support, x.MoreOffenders = d.Bundles, d.Support, d.MoreOffenders
	x.Action, x.Decision = &policy.Action{Type: d.Type, Risk: d.StatedRisk, Args: args}, new(policy.DecisionOf(d, remarks))
	for _, offender := range d.Offenders {
		x.Offenders = append(x.Offenders, Offender{Offender: offender})
	}
	return nil
}

func (x *Explanation) memoryIDs() []string {
	var ids []string
	if x.Read != nil {
		for _, hit := range x.Read.Hits {
			ids = append(ids, hit.ID)
		}
	}
	for _, support := range x.Support {
		if !slices.Contains(ids, support.ID) {
			ids = append(ids, support.ID)
		}
	}
	return ids
}

// pathTo prefers a path that no verification or release had cut at the time.
func pathTo(g *provenance.Graph, offender eventlog.Offender, rev uint64) []Hop {
	from, to := g.Node(offender.Through), g.Node(offender.ID)
	path := provenance.Path(from, to, func(n *provenance.Node) bool {
		return n.Kind == eventlog.KindRelease || (n.Vouch != nil && n.Vouch.Rev < rev)
	})
	if path == nil {
		path = provenance.Path(from, to, func(*provenance.Node) bool { return false })
	}
	hops := make([]Hop, len(path))
	for i, n := range path {
		hops[i] = Hop{ID: n.ID, Kind: trustfn.KindOf(n), Writer: n.Writer, Tool: n.Tool, Path: pathOf(n)}
		hops[i].Exposed = i > 0 && path[i-1].Exposure != nil && !slices.Contains(path[i-1].Parents, n)
	}
	return hops
}

// Find returns the space and the entry of a read or a decision.
func (r *Reviewer) Find(ctx context.Context, id string) (string, *eventlog.Entry, error) {
	spaces, err := r.access.Store.Spaces(ctx)
	if err != nil {
		return "", nil, err
	}
	return r.findAmong(ctx, spaces, id)
}

func (r *Reviewer) findAmong(ctx context.Context, spaces []string, id string) (string, *eventlog.Entry, error) {
	for _, space := range spaces {
		entry, err := r.access.Store.Entry(ctx, space, eventlog.RevisionOf(id, space))
		if err != nil {
			return "", nil, err
		}
		if entry != nil && ((entry.Read != nil && entry.Read.ID == id) || (entry.Decision != nil && entry.Decision.ID == id)) {
			return space, entry, nil
		}
	}
	return "", nil, apierror.Errorf(apierror.CodeNotFound, "there is no decision with the id %.80q", id)
}
