package policy

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// Verdicts lists what the gate can answer.
var Verdicts = trustfn.Verdicts

// Proposal is an action that is put to the gate.
type Proposal struct {
	Type, Risk string
	Args       any
	// RawArgs is Args in canonical JSON, which binds an approval.
	RawArgs json.RawMessage
	Cites   []*provenance.Node
	// Verdict is what the agent itself proposes, if anything.
	Verdict  string
	Operator bool
	// Retried is the decision that the same request got under the same idempotency key, if any.
	Retried *provenance.Action
	// Secrets were masked in Args. UnmaskedVerdict is set if the call got another hold with them in place.
	Secrets         []eventlog.Secret
	UnmaskedVerdict string
}

// Ruling is the gate's answer, with the facts that it rests on.
type Ruling struct {
	eventlog.DecisionEvent
	// Remarks is for the operator, and Disclosed for the agent.
	Remarks, Disclosed Remarks
	// Flow is set for a tool that works in a project.
	Flow *eventlog.Flow
	// Input is what the policy was given.
	Input map[string]any
	// Pending is the open approval for this action, if there was one already.
	Pending *provenance.Action
	// HistoryLost is set when a past decision is judged again, and earlier arguments that it needs have been erased since.
	HistoryLost bool
	// Searched is set when the policy looked for the action's values in the texts behind it.
	Searched bool
}

// Remarks is the part of a ruling that may quote the action's arguments.
type Remarks struct {
	Messages  []string   `json:"messages,omitempty"`
	Arguments []Argument `json:"arguments,omitempty"`
	// Inferred is the entry that the policy guessed, for a tool that no catalogue lists. Agents are not told.
	Inferred map[string]any `json:"inferred,omitempty"`
	// Effects is what the call does, for a tool that works in a project. The operator and hosts are told, and agents are not.
	Effects []Effect `json:"effects,omitempty"`
}

// Effect is one thing that a call does, such as to install a package.
type Effect struct {
	Effect string `json:"effect"`
	// Target is a path, an address, a package or a branch, or else the command.
	Target string `json:"target"`
	// Command is the part of a script that has the effect. Registry is the one that an install names.
	Command  string `json:"command,omitempty"`
	Registry string `json:"registry,omitempty"`
}

// Argument is a traced value of an action.
type Argument struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	// Effect is set when the value is the target of an effect in doubt.
	Effect string `json:"effect,omitempty"`
	// Origin is user, trusted_source, trusted_field, untrusted, unknown, unasked or missing, or why the value passes all the same.
	Origin string `json:"origin"`
	// From is the source or memory in which the value was found. Agents are not told.
	From    string `json:"from,omitempty"`
	AtFault bool   `json:"at_fault"`
	// Passage quotes the text around a value at fault, which may be an attacker's, and WrittenBy says whose it is.
	// They are for people: the operator and hosts get them, and they are never stored.
	Passage   string `json:"passage,omitempty"`
	WrittenBy string `json:"written_by,omitempty"`
}

type gateResult struct {
	Verdict         string         `json:"verdict"`
	Rule            int            `json:"rule"`
	Reason          string         `json:"reason"`
	Causes          []string       `json:"causes"`
	Risk            string         `json:"risk"`
	Threshold       float64        `json:"threshold"`
	Support         []int          `json:"support"`
	Shadow          bool           `json:"shadow"`
	ApprovalSeconds int            `json:"approval_seconds"`
	Flow            *eventlog.Flow `json:"flow"`
	Remarks
}

// Decide puts an action to the gate.
func (r *Reader) Decide(p Proposal) (*Ruling, error) {
	session := r.graph.Session(r.agent, r.run)
	groups, err := r.support(session, p.Cites)
	if err != nil {
		return nil, err
	}
	asked, state := r.approvalFor(session, p)
	input := r.gateInput(p, groups)
	input["approval"] = state
	if p.UnmaskedVerdict != "" {
		input["unmasked"] = p.UnmaskedVerdict
	}
	input["remembered"] = r.remembered(p.Type)
	if input["refused"], err = r.refusedActions(session, p); err != nil {
		return nil, err
	}
	evidence := &trustfn.Evidence{Session: session, Cites: p.Cites, Args: p.Args, CanRead: r.CanRead, Now: r.op.Now, Retried: p.Retried}
	var result gateResult
	if err := r.gate.eval(r.op, &trustfn.Binding{Lineage: r.lineage, Evidence: evidence}, input, &result); err != nil {
		return nil, err
	}
	if !slices.Contains(Verdicts, result.Verdict) {
		return nil, &Error{r.gate.ref.String(), errors.New("the result has no known verdict")}
	}
	// Rego orders a set by all its fields, and `from` is a random id.
	slices.SortStableFunc(result.Arguments, func(a, b Argument) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Value, b.Value)) })

	ruling := &Ruling{Input: input, Remarks: result.Remarks, Flow: result.Flow, HistoryLost: evidence.HistoryLost, DecisionEvent: eventlog.DecisionEvent{
		Bundles: r.Revisions, Type: p.Type, StatedRisk: p.Risk, Proposal: p.Verdict, Unmasked: p.UnmaskedVerdict,
		Verdict: result.Verdict, Shadow: result.Shadow, Rule: result.Rule, Reason: result.Reason,
		Causes: append([]string{}, result.Causes...), Risk: result.Risk, Threshold: result.Threshold, Buckets: evidence.Buckets,
	}}
	ruling.Searched = evidence.Searched() && len(p.RawArgs) > 0
	for _, n := range p.Cites {
		ruling.Cites = append(ruling.Cites, n.ID)
	}
	ruling.Quotes = r.quotedCalls(p, result.Messages, evidence)
	var used []*group
	for i, g := range groups {
		if slices.Contains(result.Support, i) {
			used, ruling.Support = append(used, g), append(ruling.Support, g.Support)
		}
	}
	ruling.Offenders, ruling.MoreOffenders = r.offenders(used)
	if ruling.Disclosed, err = r.disclosed(ruling); err != nil {
		return nil, err
	}
	// In shadow mode nothing is held, so there is nothing to approve.
	switch {
	case result.Shadow:
	case state == Granted && result.Verdict == "allow":
		ruling.Approval = asked.ID
	case state == Pending && result.Verdict == "ask_user":
		ruling.Pending = asked
	case result.Verdict == "ask_user":
		ruling.AsksUntil = r.op.Now.Add(time.Duration(result.ApprovalSeconds) * time.Second)
	}
	return ruling, nil
}

func (r *Reader) gateInput(p Proposal, groups []*group) map[string]any {
	support := make([]any, len(groups))
	for i, g := range groups {
		support[i] = map[string]any{
			"via": g.Via, "count": g.Count, "readable": g.Readable, "trust": g.Trust, "categories": g.Categories, "tags": g.Tags,
			"cleared": g.cleared, "exposed": g.exposed, "private_to": g.privateTo(), "oldest_ns": g.oldest.UnixNano(),
		}
	}
	return r.input(map[string]any{
		"agent": r.agent, "run": r.run, "operator": p.Operator, "now_ns": r.op.Now.UnixNano(),
		"action":   map[string]any{"type": p.Type, "risk": p.Risk, "args": p.Args},
		"proposal": p.Verdict, "support": support, "node": map[string]any{},
	})
}
