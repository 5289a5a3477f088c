package policy

import (
	"errors"
	"fmt"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// Judge applies a policy to one graph, and follows the graph as it grows. Like the graph, it is
// not safe for concurrent use.
type Judge struct {
	*Policy
	graph   *provenance.Graph
	lineage *trustfn.Lineage
	reads   *resultCache[readOutcome]
	trusts  *resultCache[Assessment]

	admitted map[viewer]*Admitted
	sessions map[*provenance.Session]*supportGroups
	grants   map[provenance.GrantKey]*activeGrants
}

// Assessment is the trust policy's view of a memory.
type Assessment struct {
	Trust      *float64         `json:"trust"`
	Factors    eventlog.Factors `json:"factors"`
	Categories []string         `json:"categories"`
	Tags       []string         `json:"tags"`
	// Exposed holds the categories of what it was only exposed to.
	Exposed []string `json:"exposed"`

	// labels is equal for assessments with the same categories and tags.
	labels string
}

// On returns a judge for a graph.
func (p *Policy) On(g *provenance.Graph) *Judge {
	lineage := trustfn.NewLineage(g, p.tools)
	return &Judge{
		Policy: p, graph: g, lineage: lineage,
		reads: newResultCache[readOutcome](p.read, g, lineage), trusts: newResultCache[Assessment](p.trust, g, lineage),
		admitted: map[viewer]*Admitted{}, sessions: map[*provenance.Session]*supportGroups{},
		grants: map[provenance.GrantKey]*activeGrants{},
	}
}

// Using has the judge keep its prepared texts in a corpus that outlives it.
func (j *Judge) Using(corpus *tracing.Corpus) *Judge {
	j.lineage.Use(corpus)
	return j
}

// Tracer returns the tracer of the judge's graph.
func (j *Judge) Tracer() *tracing.Tracer { return j.lineage.Tracer() }

// Prepare readies a node's text for tracing under this policy's catalogue.
func (p *Policy) Prepare(n *provenance.Node) *tracing.Prepared { return p.tools.Prepare(n) }

// Reader asks about nodes on behalf of one agent, within one operation.
type Reader struct {
	*Judge
	op         *Operation
	agent, run string
	user       string
	attributes eventlog.Attributes
	// These are the cache keys: the facts about the agent and its run that each query reads.
	readViewer, trustViewer viewer
}

// Reader returns the agent's reader. Get a new one after the graph has changed.
func (j *Judge) Reader(op *Operation, agent, run string) *Reader {
	j.reads.refresh(op)
	j.trusts.refresh(op)
	r := &Reader{Judge: j, op: op, agent: agent, run: run}
	if known := j.graph.Run(run); known != nil {
		r.user, r.attributes = known.User, known.Attributes
	}
	r.readViewer = j.reads.narrow(viewer{agent: agent, run: run, user: r.user, attributes: r.attributes})
	r.trustViewer = j.trusts.narrow(viewer{user: r.user, attributes: r.attributes})
	return r
}

// input adds the facts about the run that every policy gets.
func (r *Reader) input(more map[string]any) map[string]any {
	more["space"], more["user"], more["attributes"] = r.graph.Space, r.user, r.attributes.Values()
	return more
}

// Uncached returns the same reader with no cached result, for a trial that must leave none behind.
func (r *Reader) Uncached() *Reader { return r.On(r.graph).Reader(r.op, r.agent, r.run) }

// CanRead reports whether the agent may read a memory or a source.
func (r *Reader) CanRead(n *provenance.Node) (bool, error) {
	denial, err := r.Denial(n)
	return err == nil && denial == nil, err
}

// Assess returns a memory's path trust, for a reader who may or may not read it.
func (r *Reader) Assess(n *provenance.Node, readable bool) (*Assessment, error) {
	v := r.trustViewer
	v.readable = readable
	a, err := r.trusts.get(r.op, v, n, func() map[string]any {
		return r.input(map[string]any{"readable": readable})
	})
	if err != nil || a.labels != "" {
		return a, err
	}
	// Search stops early by assuming that no trust exceeds 1.
	if a.Trust == nil || *a.Trust < 0 || *a.Trust > 1 || a.Categories == nil {
		return nil, &Error{r.trust.ref.String(), errors.New("the result needs a trust from 0 to 1, and a list of categories")}
	}
	if a.Tags == nil {
		a.Tags = []string{}
	}
	a.labels = fmt.Sprintf("%q%q%q", a.Categories, a.Tags, a.Exposed)
	return a, nil
}

// Judged returns CanRead, and the assessment that follows from it.
func (r *Reader) Judged(n *provenance.Node) (bool, *Assessment, error) {
	readable, err := r.CanRead(n)
	if err != nil {
		return false, nil, err
	}
	assessment, err := r.Assess(n, readable)
	return readable, assessment, err
}

// Admitted is CanRead for every memory. It leaves out files, which are never recalled.
type Admitted struct {
	// Rows is indexed like Graph.Memories.
	Rows     []bool
	Filtered int
	Denied   []DenyCount
	epoch    uint64
}

// Admitted returns CanRead for every memory. The result holds until the judge is next used.
func (r *Reader) Admitted() (*Admitted, error) {
	key := r.readViewer
	key.user = r.user
	a := r.admitted[key]
	if a == nil || a.epoch != r.reads.epoch {
		if len(r.admitted) >= maxViewers {
			clear(r.admitted)
		}
		a = &Admitted{Rows: make([]bool, 0, len(r.graph.Memories))}
		r.admitted[key] = a
	}
	// Nothing is relabelled within a call, so a new epoch here leaves the earlier rows right.
	defer func() { a.epoch = r.reads.epoch }()
	for _, n := range r.graph.Memories[len(a.Rows):] {
		if n.File != nil {
			a.Rows = append(a.Rows, false)
			continue
		}
		denial, err := r.Denial(n)
		if err != nil {
			return nil, err
		}
		a.Rows = append(a.Rows, denial == nil)
		if denial != nil {
			a.Filtered++
			a.Denied = denial.Tally(a.Denied, n)
		}
	}
	return a, nil
}
