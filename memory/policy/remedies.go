package policy

import (
	"cmp"
	"errors"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// VerifyRefusals returns the policy's reasons why the agent may not vouch for a node.
func (r *Reader) VerifyRefusals(n *provenance.Node, trust float64) ([]string, error) {
	return r.remedyRefusals(r.verify, n, n, map[string]any{"trust": trust, "corrections": trustfn.Corrections(n)})
}

// ReleaseRefusals returns the policy's reasons why the agent may not release a copy of a node.
func (r *Reader) ReleaseRefusals(original, draft *provenance.Node) ([]string, error) {
	found, err := r.lineage.Tracer().Leaks(r.op.Ctx, draft)
	if err != nil {
		return nil, err
	}
	leaks := make([]any, len(found))
	for i, leak := range found {
		leaks[i] = map[string]any{"id": leak.ID, "marked": leak.Marked}
	}
	unreadable, err := r.unreadableAncestors(draft)
	if err != nil {
		return nil, err
	}
	return r.remedyRefusals(r.release, original, draft, map[string]any{"leaks": leaks, "unreadable": unreadable})
}

// unreadableAncestors returns the ids of those that the agent may not read. The operator reads all.
func (r *Reader) unreadableAncestors(n *provenance.Node) (ids []string, err error) {
	ids = []string{}
	if r.agent == "" {
		return ids, nil
	}
	provenance.WalkWithExposure(n.Parents, func(ancestor *provenance.Node) bool {
		readable, failure := r.CanRead(ancestor)
		err = cmp.Or(err, failure)
		if !readable {
			ids = append(ids, ancestor.ID)
		}
		return err == nil
	})
	return ids, err
}

func (r *Reader) remedyRefusals(q *query, named, subject *provenance.Node, input map[string]any) ([]string, error) {
	readable := r.agent == ""
	if !readable {
		var err error
		if readable, err = r.CanRead(named); err != nil {
			return nil, err
		}
	}
	input["agent"], input["run"], input["readable"] = r.agent, r.run, readable
	input["memory"], input["node"] = memoryFacts(subject), map[string]any{}
	return r.refusals(q, &trustfn.Binding{Lineage: r.lineage, Node: subject}, r.input(input))
}

func (r *Reader) refusals(q *query, binding *trustfn.Binding, input map[string]any) ([]string, error) {
	var refusals []string
	if err := q.eval(r.op, binding, input, &refusals); err != nil {
		return nil, err
	}
	if refusals == nil {
		return nil, &Error{q.ref.String(), errors.New("the result must be a set of reasons")}
	}
	return refusals, nil
}
