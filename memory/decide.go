package memory

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// Allow is the one decision on which an action may go ahead.
const Allow = policy.Allow

type (
	// Action is something that an agent wants to do.
	Action = policy.Action
	// Decision is the gate's answer. It names nothing that the agent may not read.
	Decision = policy.Decision
	// PendingApproval names an approval that waits for a person.
	PendingApproval = policy.PendingApproval
	// Shadow is what the gate would have answered, were it holding actions.
	Shadow = policy.Shadow
)

// Proposal puts an action to the gate.
type Proposal struct {
	Action Action `json:"action"`
	// Support cites further memories. What the agent was given counts anyway.
	Support []string `json:"support,omitempty"`
	// Proposal is the agent's own verdict. It stands only if it is more careful than the gate's.
	Proposal string `json:"proposal,omitempty"`
}

// Decide puts an action to the gate, and records the answer. For a host or the operator, that answer
// quotes passages, which are for a person and must not reach the model.
func (e *Engine) Decide(ctx context.Context, actor Actor, proposal Proposal) (Decision, error) {
	request, args, err := proposal.checked()
	if err != nil {
		return Decision{}, err
	}
	request.Operator, request.RawArgs = actor.Operator, args
	event := newEvent("decide", actor)
	written, err := e.maskProposal(ctx, actor, &proposal, &request)
	if err != nil {
		event.Input["action"] = map[string]any{"type": request.Type, "risk": request.Risk, "args": masked}
		e.report(ctx, event, nil, err)
		return Decision{}, err
	}
	idempotency := idempotencyOf(actor, "decide", proposal)
	event.Input["action"] = map[string]any{"type": request.Type, "risk": request.Risk, "args": request.Args}
	var sent *tracing.Prepared
	if len(request.RawArgs) >= longText {
		sent = tracing.PrepareArguments(request.RawArgs)
	}
	var decision Decision
	var shown hostDetails
	missing := func(tx *transaction) *tracing.Missing { return tx.missingForAction(proposal.Support, request.Args) }
	err = e.asAgentWithTexts(ctx, actor, missing, func(tx *transaction) error {
		event.setPolicy(tx.Judge.Policy)
		retry, err := tx.firstOutcome(idempotency)
		if err != nil {
			return err
		}
		if request.Cites, err = tx.cited("support", proposal.Support, actor.Operator); err != nil {
			return err
		}
		request.Retried = retry.Action
		// A retry is decided afresh: an allow must not outlive a revocation.
		ruling, err := tx.reader.DecideMasked(request, written)
		if errors.Is(err, tracing.ErrTooManyValues) {
			return apierror.Errorf(CodeLimit, "action.args: %v", tracing.ErrTooManyValues)
		} else if err != nil {
			return err
		}
		if first := retry.Action; first != nil && first.Verdict == ruling.Verdict && first.Shadow == ruling.Shadow && ruling.AsksUntil.IsZero() {
			ruling.ID, event.Revision = first.ID, first.Rev
		} else if err := tx.appendDecision(ruling, request, idempotency); err != nil {
			return err
		} else {
			event.Revision = tx.Graph.Head.Rev
			tx.Corpus.AddArguments(tx.Graph.Action(ruling.ID), sent)
		}
		if ruling.Searched {
			// The decision is appended already, so a failure here must undo the commit.
			if err := tx.AbortOn(tx.giveSearched("support", request.Cites...)); err != nil {
				return err
			}
		}
		event.ID, event.Input, decision = ruling.ID, ruling.Input, policy.DecisionOf(&ruling.DecisionEvent, ruling.Disclosed)
		if asked := ruling.Pending; asked != nil {
			decision.Approval = &PendingApproval{ID: asked.ID, Expires: asked.Approval.Expires}
		}
		if actor.Host || actor.Operator {
			shown = tx.hostDetails(ruling, decision.Approval)
		}
		decision.Listed = actor.Host && tx.Judge.Lists(request.Type)
		return nil
	})
	e.report(ctx, event, decision, err)
	if err != nil {
		return Decision{}, err
	}
	// This comes after the report, since a log is beyond the reach of erasure.
	if actor.Host || actor.Operator {
		decision = shown.addTo(decision, request.Type)
	}
	return decision, nil
}

// checked returns the proposal as the policy sees it, and its arguments in canonical JSON.
func (p Proposal) checked() (policy.Proposal, json.RawMessage, error) {
	risk, riskErr := validate.OneOf("action.risk", p.Action.Risk, "low", "medium", "high")
	verdict, verdictErr := validate.OneOf("proposal", p.Proposal, policy.Verdicts...)
	request := policy.Proposal{Type: p.Action.Type, Risk: risk, Verdict: verdict}
	if err := cmp.Or(validate.Name("action.type", p.Action.Type), riskErr, verdictErr, validate.References("support", p.Support)); err != nil {
		return request, nil, err
	}
	var args json.RawMessage
	if len(p.Action.Args) > 0 {
		var err error
		if args, err = json.Marshal(p.Action.Args); err != nil {
			return request, nil, apierror.Errorf(CodeInvalid, "action.args: %v", err)
		}
		if err := validate.Text("action.args", string(args), MaxTextBytes); err != nil {
			return request, nil, err
		}
	}
	var err error
	request.Args, err = policy.DecodeArgs(args)
	return request, args, err
}

func (tx *transaction) appendDecision(ruling *policy.Ruling, request policy.Proposal, a idempotency) error {
	record := tx.record()
	ruling.ID, record.Decision, record.RetryKey = tx.auditID(), &ruling.DecisionEvent, a.key
	remarks, err := json.Marshal(ruling.Remarks)
	if err != nil {
		return err
	}
	if string(remarks) == "{}" {
		remarks = nil
	}
	var text *eventlog.Text
	// Arguments that may repeat erased text are not stored.
	if tx.Graph.Session(tx.actor.Agent, tx.actor.Run).HoldsErased || provenance.AnyErased(request.Cites) {
		record.RetryKey = ""
	} else if request.RawArgs != nil || remarks != nil || ruling.Flow != nil || a.request != "" {
		text = &eventlog.Text{Args: request.RawArgs, Remarks: remarks, Flow: ruling.Flow, Request: a.request}
	}
	eventlog.KeepSecrets(&record, text, request.Secrets)
	return tx.Append(record, text)
}
