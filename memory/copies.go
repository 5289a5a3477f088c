package memory

import (
	"cmp"
	"context"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/copies"
)

// passagesOf reads a draft for copies outside the queue, if the policy makes it likely that they will be sought.
func (e *Engine) passagesOf(ctx context.Context, d draft) *copies.Text {
	if p, err := e.Policy(ctx); err != nil || !d.Inherits || !p.Attributes() {
		return nil
	}
	return copies.Read(d.content, string(d.metadata))
}

// originals returns the texts that a new memory repeats word for word, apart from its parents, oldest first.
// A passage that several texts hold is credited to one, so that the memory does not fall with each that agrees.
func (tx *transaction) originals(n *provenance.Node, d draft) ([]*provenance.Node, error) {
	// Without exposure, a memory derives from all that its writer was given, or from its citations alone.
	if n.Erased || (n.Exposure == nil && d.replaces == nil) {
		return nil, nil
	}
	if d.passages == nil {
		d.passages = copies.ReadNode(n)
	}
	session := tx.Graph.Session(tx.actor.Agent, tx.actor.Run)
	if !d.Inherits {
		// The writer saw nothing of the run, as its host says.
		session = tx.Graph.Session("", "")
	}
	held := tx.Copies.Holders(session, copies.Draft{Node: n, Text: d.passages, Replaces: d.replaces})
	if n.File != nil {
		held = tx.withoutProjectTexts(held)
	}
	byCredit, err := tx.creditOrder(held)
	if err != nil {
		return nil, err
	}
	var originals []*provenance.Node
	for _, holders := range held {
		if best := slices.MinFunc(holders, byCredit); !slices.Contains(n.Parents, best) && !slices.Contains(originals, best) {
			originals = append(originals, best)
		}
	}
	slices.SortFunc(originals, func(a, b *provenance.Node) int { return a.Index - b.Index })
	return originals, nil
}

// creditOrder puts first what is not revoked, then the run's own texts, and then the better trusted.
func (tx *transaction) creditOrder(held [][]*provenance.Node) (func(a, b *provenance.Node) int, error) {
	type rank struct {
		tier  int
		trust float64
	}
	ranks := map[*provenance.Node]rank{}
	for _, n := range slices.Concat(held...) {
		if _, known := ranks[n]; known {
			continue
		}
		assessment, err := tx.reader.Assess(n, true)
		if err != nil {
			return nil, err
		}
		r := rank{trust: *assessment.Trust}
		if slices.Contains(assessment.Categories, "revoked") {
			r.tier = 2
		} else if n.Run != tx.actor.Run {
			r.tier = 1
		}
		ranks[n] = r
	}
	return func(a, b *provenance.Node) int {
		return cmp.Or(ranks[a].tier-ranks[b].tier, cmp.Compare(ranks[b].trust, ranks[a].trust))
	}, nil
}
