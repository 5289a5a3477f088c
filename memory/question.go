package memory

import (
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
)

// hostDetails is what a host is told of a decision beyond what its agent is.
type hostDetails struct {
	quotes      policy.Quotes
	effects     []policy.Effect
	canRemember policy.Choices
}

func (tx *transaction) hostDetails(ruling *policy.Ruling, pending *PendingApproval) hostDetails {
	shown := hostDetails{effects: ruling.Remarks.Effects}
	// Nobody is offered to remember values that they are not shown.
	if len(ruling.Disclosed.Arguments) == 0 {
		return shown
	}
	tx.actFor(tx.actor)
	shown.quotes = tx.reader.ReadableQuotes(tx.Graph.Action(ruling.ID), ruling.Remarks.Arguments)
	if pending == nil {
		return shown
	}
	reply := policy.Reply{Granted: true, By: defaultHostAnswerer, Operator: tx.actor.Operator}
	reply.Values, _ = policy.Rememberable(ruling.Remarks.Arguments)
	for _, reply.Remember = range eventlog.Reaches {
		// A rule that fails offers nothing. The decision stands, and an answer would report the failure.
		if forbiddenIf(tx.reader.ApproveRefusals(tx.Graph.Action(pending.ID), reply)) == nil {
			shown.canRemember = append(shown.canRemember, string(reply.Remember))
		}
	}
	return shown
}

func (p hostDetails) addTo(d Decision, tool string) Decision {
	d.Effects = p.effects
	d = phrasing.ForPerson(d, tool, p.quotes)
	if len(p.canRemember) > 0 {
		d.Approval.CanRemember = &p.canRemember
	}
	return d
}
