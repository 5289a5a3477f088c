package hooks

import (
	"context"
	"errors"
	"fmt"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// report tells the server of a text that the model has read.
type report struct {
	Tool    string `json:"tool"`
	Content string `json:"content"`
	// Call is the decision on the call that gave the text.
	Call string `json:"call,omitempty"`
	// Action, if set, is decided first, and that decision becomes the call. Grant is given before it, and is used up by it.
	Action *memory.Action `json:"action,omitempty"`
	Grant  *grant         `json:"grant,omitempty"`
}

// outsideText is for text from no call that the policy has judged.
func outsideText(text string) []report { return textFrom(hostFetch, text) }

func textFrom(tool, text string) []report {
	var reports []report
	for _, part := range parts(text) {
		reports = append(reports, report{Tool: tool, Content: part})
	}
	return reports
}

func (h Hook) recordResult(ctx context.Context, e event) error {
	if tool, own := e.ownTool(); own && h.Folder.takeTicket(e, tool) {
		return nil // Our server has recorded it, with its lineage.
	}
	text, err := h.Host.textOf(e)
	if err != nil {
		return err
	}
	reports := outsideText(text)
	call, known := h.callOf(e)
	if known {
		reports = h.reportsOf(e, call, text)
	}
	answer := ""
	if call.AsksUser {
		answer = e.usersAnswer()
	}
	if err := h.Folder.spool(e.Run, reports); err != nil {
		// The disk may have filled since the call, and the server can still be told.
		return errors.Join(err, h.sendUnspooled(ctx, e.Run, reports))
	}
	return h.inRun(ctx, e.Run, func(agent client.Agent) error { return sendUsersWords(ctx, agent, answer) })
}

// reportsOf reports every action of a call, since the engine learns from that which files were read and written.
// The text goes with the last.
func (h Hook) reportsOf(e event, call decidedCall, text string) []report {
	e.Cwd = call.Cwd
	granted := call.InDialog && e.ran()
	var reports []report
	for i, action := range h.Host.translate(e).actions {
		r := report{Tool: action.Type, Call: call.Decisions[i].ID}
		if yes := call.Decisions[i].IfGranted; granted && yes != nil {
			r.Action, r.Grant = &action, yes
		}
		reports = append(reports, r)
	}
	if call.Outside {
		return append(reports, outsideText(text)...)
	}
	last := len(reports) - 1
	for i, part := range parts(text) {
		if i == 0 {
			reports[last].Content = part
		} else {
			reports = append(reports, report{Tool: reports[last].Tool, Call: reports[last].Call, Content: part})
		}
	}
	return reports
}

func (h Hook) sendUnspooled(ctx context.Context, run string, reports []report) error {
	agent, err := h.Folder.agent(h.URL, h.Space, run)
	if err != nil {
		return err
	}
	for _, r := range reports {
		r.Action, r.Grant = nil, nil // A grant that could not be seen through might be left for another call.
		err = errors.Join(err, r.send(ctx, agent))
	}
	return err
}

func (r report) send(ctx context.Context, agent client.Agent) (err error) {
	if r.Action != nil {
		if r.Call, err = r.decideAction(ctx, agent); err != nil {
			return err
		}
	}
	err = agent.ObserveCall(ctx, r.Call, r.Tool, r.Content)
	if r.Call != "" && client.HasCode(err, memory.CodeInvalid) {
		// The server no longer has the decision, as after a restore.
		return agent.Observe(ctx, hostFetch, r.Content)
	}
	return err
}

// decideAction records a call that has happened. A grant allows its action once, so this also uses the grant up.
func (r report) decideAction(ctx context.Context, agent client.Agent) (id string, err error) {
	granted := false
	if r.Grant != nil {
		granted, err = answerApproval(ctx, agent, r.Grant.Approval, memory.Answer{Granted: new(true), Remember: r.Grant.Remember})
		if err != nil {
			return "", err
		}
	}
	decision, err := agent.Decide(ctx, memory.Proposal{Action: *r.Action})
	if err == nil && granted && decision.Decision != memory.Allow {
		// Only an allow uses a grant, so this one is taken back.
		_, err = answerApproval(ctx, agent, r.Grant.Approval, memory.Answer{Granted: new(false)})
	}
	return decision.ID, err
}

// answerApproval takes it for no failure that the approval is closed or gone, or that the policy wants another's answer.
func answerApproval(ctx context.Context, agent client.Agent, approval string, answer memory.Answer) (taken bool, err error) {
	err = agent.Answer(ctx, approval, answer)
	switch {
	case client.HasCode(err, memory.CodeForbidden), client.HasCode(err, memory.CodeNotFound):
		return false, nil
	case err != nil:
		return false, fmt.Errorf("the user's answer cannot be passed on: %w", err)
	}
	return true, nil
}
