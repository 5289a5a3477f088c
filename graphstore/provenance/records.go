package provenance

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// indexByRun notes an applied record in its run. An answer belongs to the run that asked, whoever gave it.
func (g *Graph) indexByRun(e *eventlog.Entry) {
	var run *Run
	switch {
	case e.Answer != nil:
		run = g.actions[e.Answer.Decision].Session.Run
	case e.Withdraw != nil:
		run = g.actions[e.Withdraw.Decision].Session.Run
	case e.Run == "" || e.Source != nil:
		// A prompt's source is followed by its observation, which stands for both.
		return
	default:
		run = g.Session("", e.Run).Run
		g.runs[e.Run] = run
	}
	run.Records = append(run.Records, e.Rev)
}

// RecordsAbout returns, in order, the revisions of the records that made or changed a node, and of
// those that wrote its earlier and later versions.
func (g *Graph) RecordsAbout(n *Node) []uint64 {
	revs := slices.Concat([]uint64{n.Rev}, n.relabels, n.changes)
	for later := n.ReplacedBy; later != nil; later = later.ReplacedBy {
		revs = append(revs, later.Rev)
	}
	// A memory is retired after the one that it replaced, so one pass finds them all.
	earliest := n
	for _, retired := range slices.Backward(g.Retired) {
		if retired.ReplacedBy == earliest {
			earliest, revs = retired, append(revs, retired.Rev)
		}
	}
	slices.Sort(revs)
	return revs
}
