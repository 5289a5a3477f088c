package review

import (
	"context"
	"encoding/json"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// anyHeld is the filter's word for every verdict but allow.
const anyHeld = "held"

// DecisionSummary is a decision in a list. Explain gives the rest.
type DecisionSummary struct {
	ID       string    `json:"decision_id"`
	Revision uint64    `json:"revision"`
	Time     time.Time `json:"time"`
	Agent    string    `json:"agent"`
	Run      string    `json:"run"`
	Type     string    `json:"type"`
	Verdict  string    `json:"verdict"`
	Shadow   bool      `json:"shadow"`
	User     string    `json:"user,omitempty"`
	Grounds  *Grounds  `json:"grounds,omitempty"`
}

func summarise(a *provenance.Action) DecisionSummary {
	run := a.Session.Run
	return DecisionSummary{
		ID: a.ID, Revision: a.Rev, Time: a.Time, Agent: a.Session.Agent, Run: run.Name, Type: a.Type, Verdict: a.Verdict, Shadow: a.Shadow, User: run.User,
	}
}

// DecisionFilter narrows a list of decisions. A field that is not set lets all pass.
type DecisionFilter struct {
	// Verdict may also be "held", for all but allow.
	Verdict, Agent, Run string
	// Before is a revision, for the next page.
	Before     uint64
	Type, User string
	// Value is a text that the arguments hold, in any letter case.
	Value string
	// Since is the first moment, and Until the one after the last.
	Since, Until time.Time
}

// DecisionPage holds decisions, newest first.
type DecisionPage struct {
	Decisions []DecisionSummary `json:"decisions"`
	More      bool              `json:"more"`
	// Next is the Before of the next page. A search for a value may stop early, even with an empty page.
	Next uint64 `json:"next,omitempty"`
}

// Decisions returns a page of a space's decisions.
func (r *Reviewer) Decisions(ctx context.Context, space string, f DecisionFilter) (page DecisionPage, err error) {
	page.Decisions = []DecisionSummary{}
	if f.Verdict, err = validate.OneOf("verdict", f.Verdict, append([]string{anyHeld}, policy.Verdicts...)...); err != nil {
		return page, err
	}
	// Arguments are kept as JSON, so the value is spelt as it would be there.
	spelt, _ := json.Marshal(f.Value)
	value := newSearch(string(spelt[1 : len(spelt)-1]))
	err = r.access.Look(ctx, space, func(v View) error {
		actions, next := newestMatching(v.Graph.Actions, func(a *provenance.Action) uint64 { return a.Rev }, f.Before, value,
			func(a *provenance.Action) bool { return f.admits(a) && (f.Value == "" || value.finds(string(a.Args))) })
		page.Next, page.More = next, next > 0
		for _, a := range actions {
			page.Decisions = append(page.Decisions, summarise(a))
		}
		return nil
	})
	if err != nil {
		return page, err
	}
	return page, r.addGrounds(ctx, space, page.Decisions)
}

func (f DecisionFilter) admits(a *provenance.Action) bool {
	run := a.Session.Run
	verdictFits := isAnyOr(f.Verdict, a.Verdict) || (f.Verdict == anyHeld && a.Verdict != policy.Allow)
	return verdictFits && isAnyOr(f.Agent, a.Session.Agent) && isAnyOr(f.Run, run.Name) &&
		isAnyOr(f.Type, a.Type) && isAnyOr(f.User, run.User) && within(a.Time, f.Since, f.Until)
}
