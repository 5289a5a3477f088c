package memory

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
)

// maxApprovals bounds a listing, which holds the newest.
const maxApprovals = 500

// Approval is a request for a person's consent to one exact action: the way forward from ask_user.
type Approval struct {
	// ID is that of the decision that asked.
	ID    string `json:"id"`
	Space string `json:"space"`
	Agent string `json:"agent"`
	Run   string `json:"run"`
	User  string `json:"user,omitempty"`
	// State is pending, granted, refused, used, expired or void.
	State   string    `json:"state"`
	Asked   time.Time `json:"asked"`
	Expires time.Time `json:"expires"`
	By      string    `json:"by,omitempty"`
	// Remember is set when the grant was remembered. [Engine.Grants] says whether it still holds.
	Remember string `json:"remember,omitempty"`
	// Question says it all in one line for a person.
	Question string   `json:"question"`
	Action   Action   `json:"action"`
	Causes   []string `json:"causes"`
	// Remarks holds the words of any hold, and where each traced argument came from.
	policy.Remarks

	rev uint64
}

// Answer grants or refuses an approval.
type Answer struct {
	Granted *bool `json:"granted"`
	// By names the person, for the audit trail and the policy.
	By string `json:"by,omitempty"`
	// Remember is run, user or space: for whom this tool's arguments accept the values at fault from now on.
	Remember string `json:"remember,omitempty"`
}

// Spaces lists the spaces.
func (e *Engine) Spaces(ctx context.Context) ([]string, error) { return e.store.Spaces(ctx) }

// Approvals lists a space's approvals in one state, or in any for "", newest first.
func (e *Engine) Approvals(ctx context.Context, space, state string) ([]Approval, error) {
	if state == "all" {
		state = ""
	}
	state, err := validate.OneOf("state", state, policy.Pending, policy.Granted, policy.Refused, policy.Used, policy.Expired, policy.Void)
	if err != nil {
		return nil, err
	}
	approvals := []Approval{}
	err = e.asOperator(ctx, space, func(tx *transaction) error {
		for _, asked := range slices.Backward(tx.Graph.Actions) {
			if asked.Approval == nil || len(approvals) == maxApprovals {
				continue
			}
			if approval := tx.approval(asked); state == "" || approval.State == state {
				approvals = append(approvals, approval)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return approvals, e.addDetails(ctx, space, approvals)
}

// Answer records a person's answer to the approval that a decision opened.
func (e *Engine) Answer(ctx context.Context, id string, answer Answer) (Approval, error) {
	space, entry, err := e.review.Find(ctx, id)
	if err = cmp.Or(answer.check(), err); err != nil {
		return Approval{}, err
	}
	answer.By = cmp.Or(answer.By, "operator")
	answered := make([]Approval, 1)
	err = e.asAgentOrOperator(ctx, Actor{Space: space, Operator: true}, func(tx *transaction) (err error) {
		asked := tx.Graph.Action(id)
		if asked == nil {
			return apierror.Errorf(CodeNotFound, "%q is a read, and has no approval", id)
		}
		answered[0], err = tx.answer(asked, entry, answer)
		return err
	})
	if err == nil {
		err = e.addDetails(ctx, space, answered)
	}
	return answered[0], err
}

func (a *Answer) check() (err error) {
	if a.Granted == nil {
		return apierror.Errorf(CodeInvalid, "granted: true or false is required")
	}
	a.Remember, err = validate.OneOf("remember", a.Remember, string(eventlog.ForRun), string(eventlog.ForUser), string(eventlog.ForSpace))
	return cmp.Or(err, validate.OptionalName("by", a.By))
}

// answer records an answer. It needs the decision's entry, since only the log holds the values that were at fault.
func (tx *transaction) answer(asked *provenance.Action, entry *eventlog.Entry, answer Answer) (Approval, error) {
	_, remarks, err := policy.TextOf(entry)
	if err != nil {
		return Approval{}, err
	}
	values, from := policy.Rememberable(remarks.Arguments)
	reply := policy.Reply{Granted: *answer.Granted, By: answer.By, Operator: tx.actor.Operator, Remember: eventlog.Reach(answer.Remember), Values: values}
	if err := forbiddenIf(tx.reader.ApproveRefusals(asked, reply)); err != nil {
		return Approval{}, err
	}
	if asked.Approval == nil {
		return Approval{}, apierror.Errorf(CodeConflict, "decision %q opened no approval", asked.ID)
	}
	record := tx.record()
	record.Answer = &eventlog.AnswerEvent{Decision: asked.ID, Granted: reply.Granted, By: reply.By}
	var text *eventlog.Text
	if reply.Remember != "" {
		// An author's gate may say anything under "from", and a record must name only what exists.
		from = slices.DeleteFunc(from, func(id string) bool { return tx.Graph.Node(id) == nil })
		record.Answer.Remember = &eventlog.Remembering{For: reply.Remember, Until: tx.op.Now.Add(tx.Judge.RememberFor()), From: from}
		text = &eventlog.Text{Remembered: values}
	}
	err = tx.Append(record, text)
	return tx.approval(asked), err
}

func (tx *transaction) approval(asked *provenance.Action) Approval {
	approval := Approval{
		ID: asked.ID, Space: tx.Graph.Space, Agent: asked.Session.Agent, Run: asked.Session.Run.Name, User: asked.Session.Run.User,
		State: tx.Judge.ApprovalState(tx.op, asked), Asked: asked.Time, Expires: asked.Approval.Expires, By: asked.Approval.By,
		Action: Action{Type: asked.Type, Risk: asked.StatedRisk}, rev: asked.Rev,
	}
	if grant := asked.Grant(); grant != nil {
		approval.Remember = string(grant.For)
	}
	return approval
}

// addDetails adds each approval's arguments and causes from the log, and then quotes the passages behind them.
func (e *Engine) addDetails(ctx context.Context, space string, approvals []Approval) error {
	for i := range approvals {
		if err := e.addRecorded(ctx, &approvals[i]); err != nil {
			return err
		}
	}
	quotes := make([]policy.Quotes, len(approvals))
	err := e.asOperator(ctx, space, func(tx *transaction) error {
		for i, a := range approvals {
			quotes[i] = tx.Judge.Quotes(tx.Graph, tx.Graph.Action(a.ID), a.Arguments)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i := range approvals {
		a := &approvals[i]
		a.Arguments = quotes[i].Into(a.Arguments)
		a.Question = phrasing.Question(a.Action.Type, a.Causes, a.Remarks, quotes[i])
	}
	return nil
}

func (e *Engine) addRecorded(ctx context.Context, a *Approval) error {
	entry, err := e.store.Entry(ctx, a.Space, a.rev)
	if err != nil || entry == nil {
		return err
	}
	a.Causes = entry.Decision.Causes
	a.Action.Args, a.Remarks, err = policy.TextOf(entry)
	return err
}
