package provenance

import (
	"fmt"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// Grant is a person's word that a tool's arguments may have some values, without their being asked again.
type Grant struct {
	Asked *Action
	Rev   uint64
	Time  time.Time
	By    string
	For   eventlog.Reach
	Until time.Time
	// Values is empty once the action is erased.
	Values []eventlog.ArgumentValue
	// From holds the texts in which the values were found.
	From      []*Node
	Withdrawn bool
}

// GrantKey names the grants for one tool that serve the same runs.
type GrantKey struct {
	reach        eventlog.Reach
	holder, tool string
}

// GrantKey returns the key of the grants of one reach that serve this run.
func (r *Run) GrantKey(reach eventlog.Reach, tool string) GrantKey {
	key := GrantKey{reach: reach, tool: tool}
	switch reach {
	case eventlog.ForRun:
		key.holder = r.Name
	case eventlog.ForUser:
		key.holder = r.User
	case eventlog.ForSpace:
	}
	return key
}

// GrantsUnder returns all that were ever remembered under a key, oldest first.
func (g *Graph) GrantsUnder(key GrantKey) []*Grant { return g.grants[key] }

// Grant returns what was remembered from the action's approval, or nil.
func (a *Action) Grant() *Grant {
	if a == nil || a.Approval == nil {
		return nil
	}
	return a.Approval.Grant
}

func (g *Graph) answer(e *eventlog.Entry) error {
	answer := e.Answer
	approval, err := g.approval(answer.Decision)
	if err != nil {
		return err
	}
	approval.Answered, approval.Granted, approval.By = true, answer.Granted, answer.By
	approval.AnswerRev = e.Rev
	if approval.Grant != nil {
		approval.Grant.Withdrawn = true
	}
	if answer.Remember == nil {
		return nil
	}
	from, err := g.resolve(answer.Remember.From...)
	if err != nil {
		return err
	}
	asked := g.actions[answer.Decision]
	grant := &Grant{
		Asked: asked, Rev: e.Rev, Time: e.Time, By: answer.By, For: answer.Remember.For, Until: answer.Remember.Until,
		Values: e.TextOrEmpty().Remembered, From: from,
	}
	g.Grants = append(g.Grants, grant)
	g.indexGrant(grant)
	return nil
}

func (g *Graph) indexGrant(grant *Grant) {
	key := grant.Asked.Session.Run.GrantKey(grant.For, grant.Asked.Type)
	grant.Asked.Approval.Grant = grant
	g.grants[key] = append(g.grants[key], grant)
}

func (g *Graph) withdraw(decision string) error {
	grant := g.actions[decision].Grant()
	if grant == nil {
		return fmt.Errorf("no grant was remembered from decision %q", decision)
	}
	grant.Withdrawn = true
	return nil
}
