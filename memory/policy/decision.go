package policy

import (
	"encoding/json"
	"time"

	"github.com/open-policy-agent/opa/v1/util"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// Allow is the one decision on which an action may go ahead.
const Allow = "allow"

// Action is something that an agent wants to do.
type Action struct {
	Type string `json:"type"`
	// Risk is low, medium or high. By default an agent can only raise the catalogue's.
	Risk string         `json:"risk,omitempty"`
	Args map[string]any `json:"args,omitempty"`
}

// Decision is the gate's answer. It names nothing that the agent may not read.
type Decision struct {
	// Decision is allow, block, reverify, redact or ask_user.
	Decision string `json:"decision"`
	// Rule is the first of the four rules that applied, and Reason is its outcome in a word.
	Rule      int      `json:"rule"`
	Reason    string   `json:"reason"`
	Causes    []string `json:"causes"`
	Risk      string   `json:"risk"`
	Threshold float64  `json:"threshold"`
	ID        string   `json:"decision_id"`
	// Remarks holds the words of any hold, and the arguments that are at fault.
	Remarks
	// Approval is set with ask_user: once a person has granted it, the same action is allowed, once.
	Approval *PendingApproval `json:"approval,omitempty"`
	// Shadow is set in shadow mode, where Decision is always allow.
	Shadow *Shadow `json:"shadow,omitempty"`
	// Listed tells a host that the catalogue has an entry for the action.
	Listed bool `json:"listed,omitempty"`
}

// PendingApproval names an approval that waits for a person.
type PendingApproval struct {
	ID      string    `json:"id"`
	Expires time.Time `json:"expires"`
	// Question is what to ask the person. It quotes passages, so only the operator and hosts get it.
	Question string `json:"question,omitempty"`
	// CanRemember holds the values of Answer.Remember that the policy would take from this caller.
	CanRemember *Choices `json:"can_remember,omitempty"`
}

// Choices is a list of options. PendingApproval holds a pointer to it, so that the struct stays comparable.
type Choices []string

// Shadow is what the gate would have answered, were it holding actions.
type Shadow struct {
	Decision string `json:"decision"`
}

// DecisionOf returns a recorded decision as its caller sees it.
func DecisionOf(event *eventlog.DecisionEvent, remarks Remarks) Decision {
	decision := Decision{
		Decision: event.Verdict, Rule: event.Rule, Reason: event.Reason, Causes: event.Causes,
		Risk: event.Risk, Threshold: event.Threshold, ID: event.ID, Remarks: remarks,
	}
	if !event.AsksUntil.IsZero() {
		decision.Approval = &PendingApproval{ID: event.ID, Expires: event.AsksUntil}
	}
	if event.Shadow {
		decision.Decision, decision.Shadow = Allow, &Shadow{event.Verdict}
	}
	return decision
}

// Verdict returns what the policy decided, which in shadow mode is not what the caller must obey.
func (d Decision) Verdict() string {
	if d.Shadow != nil {
		return d.Shadow.Decision
	}
	return d.Decision
}

// DecodeArgs decodes stored arguments, keeping numbers exact.
func DecodeArgs(encoded json.RawMessage) (map[string]any, error) {
	args := map[string]any{}
	if encoded == nil {
		return args, nil
	}
	err := util.UnmarshalJSON(encoded, &args)
	return args, err
}

// TextOf returns the erasable parts of a decision, which are empty once they were erased.
func TextOf(entry *eventlog.Entry) (args map[string]any, remarks Remarks, err error) {
	if entry.Text == nil {
		return map[string]any{}, remarks, nil
	}
	if args, err = DecodeArgs(entry.Text.Args); err == nil && entry.Text.Remarks != nil {
		err = json.Unmarshal(entry.Text.Remarks, &remarks)
	}
	return args, remarks, err
}
