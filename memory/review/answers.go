package review

import (
	"cmp"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/canonical"
)

// Answer is a person's recorded answer to an approval.
type Answer struct {
	// Asked is the id of the decision that opened the approval.
	Asked   string `json:"asked"`
	Granted bool   `json:"granted"`
	// By is the name that came with the answer. Only Credential, the kind of token, was checked.
	By         string             `json:"by"`
	Credential eventlog.Authority `json:"credential"`
	Time       time.Time          `json:"time"`
	Remember   eventlog.Reach     `json:"remember,omitempty"`
}

func answerIn(entry *eventlog.Entry) Answer {
	event := entry.Answer
	answer := Answer{Asked: event.Decision, Granted: event.Granted, By: event.By, Credential: entry.Authority(), Time: entry.Time}
	if event.Remember != nil {
		answer.Remember = event.Remember.For
	}
	return answer
}

// approvalOf returns the approval that a decision opened or used up, or nil.
func approvalOf(g *provenance.Graph, d *eventlog.DecisionEvent) *provenance.Approval {
	if d.Approval != "" {
		return g.Action(d.Approval).Approval
	}
	return g.Action(d.ID).Approval
}

// answersBehind returns the revisions of the answers that bear on a decision.
func answersBehind(g *provenance.Graph, d *eventlog.DecisionEvent, arguments []policy.Argument) []uint64 {
	var revs []uint64
	if approval := approvalOf(g, d); approval != nil && approval.Answered {
		revs = append(revs, approval.AnswerRev)
	}
	action := g.Action(d.ID)
	for _, argument := range arguments {
		if argument.Origin != "remembered" {
			continue
		}
		if grant := latestGrant(g, action, eventlog.ArgumentValue{Name: argument.Name, Value: argument.Value}); grant != nil {
			revs = append(revs, grant.Rev)
		}
	}
	slices.Sort(revs)
	return slices.Compact(revs)
}

// latestGrant returns the last grant of a value before an action, among those that serve its run.
// One that spells the value in the same way comes first.
func latestGrant(g *provenance.Graph, action *provenance.Action, value eventlog.ArgumentValue) *provenance.Grant {
	var exact, respelt *provenance.Grant
	for _, reach := range eventlog.Reaches {
		for _, grant := range g.GrantsUnder(action.Session.Run.GrantKey(reach, action.Type)) {
			switch {
			case grant.Rev >= action.Rev:
			case slices.Contains(grant.Values, value) && (exact == nil || grant.Rev > exact.Rev):
				exact = grant
			case mayCover(grant, value) && (respelt == nil || grant.Rev > respelt.Rev):
				respelt = grant
			}
		}
	}
	return cmp.Or(exact, respelt)
}

// mayCover reports whether a grant holds a value in some spelling. The policy decides which spellings pass.
func mayCover(grant *provenance.Grant, value eventlog.ArgumentValue) bool {
	forms := canonical.Loose(value.Value, "")
	return slices.ContainsFunc(grant.Values, func(granted eventlog.ArgumentValue) bool {
		return canonical.Name(granted.Name) == canonical.Name(value.Name) &&
			slices.ContainsFunc(canonical.Loose(granted.Value, ""), func(form string) bool { return slices.Contains(forms, form) })
	})
}
