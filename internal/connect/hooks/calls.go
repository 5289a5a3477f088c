package hooks

import (
	"context"
	"encoding/json"
	"regexp"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// Each event has a process of its own, so a call's decisions wait in a file for its result.
const (
	decidedDir = "decided"
	// decidedLife expires the files of calls that had no result, as when the user declined them.
	decidedLife = 7 * 24 * time.Hour
)

// decidedCall is what a result needs to know of its call. It holds none of the arguments.
type decidedCall struct {
	// Cwd is where the call started. Its result names the folder in which it ended.
	Cwd string `json:"cwd"`
	// Decisions has one for each of the call's actions.
	Decisions []decided `json:"decisions"`
	// Outside says that the result is others' text, whatever the policy makes of the call.
	Outside bool `json:"outside,omitempty"`
	// AsksUser says that the result holds the user's answer to a question of the agent's.
	AsksUser bool `json:"asks_user,omitempty"`
	// InDialog says that the host was told to ask the user.
	InDialog bool `json:"in_dialog,omitempty"`
}

type decided struct {
	ID string `json:"id"`
	// IfGranted is the answer that a yes stands for, if the decision asked.
	IfGranted *grant `json:"if_granted,omitempty"`
}

type grant struct {
	Approval string `json:"approval"`
	Remember string `json:"remember,omitempty"`
}

func (h Hook) decide(ctx context.Context, e event) (answer object, err error) {
	if err := h.Folder.checkSpool(); err != nil {
		return nil, err
	}
	err = h.inRun(ctx, e.Run, func(agent client.Agent) error {
		if tool, own := e.ownTool(); own {
			return h.Folder.leaveTicket(e, tool) // The policy judges a read or write when our server makes it.
		}
		answer, err = h.decideActions(ctx, agent, e)
		return err
	})
	return answer, err
}

func (h Hook) decideActions(ctx context.Context, agent client.Agent, e event) (answer object, err error) {
	used := h.Host.translate(e)
	if err := h.Folder.noteAgentWords(e.Run, used.agentWords); err != nil {
		return nil, err
	}
	call := decidedCall{Cwd: e.Cwd, Outside: used.outside, AsksUser: used.asksUser}
	var held []memory.Decision
	for _, action := range used.actions {
		decision, err := agent.Decide(ctx, memory.Proposal{Action: action})
		if err != nil {
			return nil, err
		}
		// A policy that does not know these actions has none of the rules for keys, settings and commands.
		if !decision.Listed && slices.Contains(hostActions, action.Type) {
			return nil, unknownAction(action.Type)
		}
		if decision.Decision != memory.Allow {
			held = append(held, decision)
		}
		call.Decisions = append(call.Decisions, decided{ID: decision.ID, IfGranted: grantOf(decision.Approval)})
		call.Outside = call.Outside || fetchesUnderOlderBundle(action, decision)
	}
	if len(held) > 0 {
		answer, call.InDialog = h.hold(e, held)
	}
	return answer, writeJSON(h.decidedPath(e), call)
}

func grantOf(approval *memory.PendingApproval) *grant {
	if approval == nil {
		return nil
	}
	if approval.CanRemember != nil && slices.Contains(*approval.CanRemember, "run") {
		return &grant{Approval: approval.ID, Remember: "run"}
	}
	return &grant{Approval: approval.ID}
}

// decidedPath is the same for a call and its result. Where a host gives calls no id, identical calls share the latest decisions.
func (h Hook) decidedPath(e event) string {
	arguments := e.Input
	if actions := h.Host.translate(e).actions; actions[0].Type == hostPlan {
		arguments = nil // The policy does not see them, and hosts add the user's answers to them.
	}
	call, _ := json.Marshal([]any{e.Run, e.CallID, e.Tool, arguments}) // These were decoded from JSON.
	return h.Folder.path(decidedDir, digest(string(call)))
}

// callOf returns the call that a result belongs to, if the hook decided it.
func (h Hook) callOf(e event) (call decidedCall, known bool) {
	path := h.decidedPath(e)
	if readJSON(path, &call) != nil || len(call.Decisions) != len(h.Host.translate(e).actions) {
		return decidedCall{}, false
	}
	// The file must go, so that one yes is not counted twice.
	call.InDialog = call.InDialog && e.CallID != ""
	return call, e.CallID == "" || removeFile(path) == nil
}

var (
	// ownFailure matches the errors that only a tool that ran can give. Any other may be the host's word that it did not.
	ownFailure = regexp.MustCompile(`^(Exit code|Request failed with status code) \d+`)
	stopped    = regexp.MustCompile(`^(The user doesn't want to|User rejected)|\[Request interrupted by user`)
)

// ran reports whether a result shows that its call ran, and that the user did not stop it.
func (e event) ran() bool {
	fields, _ := e.Response.(object)
	if e.Interrupted || fields["interrupted"] == true || slices.ContainsFunc(stringsIn([]any{e.Error, e.Response}, nil), stopped.MatchString) {
		return false
	}
	if e.kind == failureEvent || e.Error != nil {
		message, _ := e.Error.(string)
		return ownFailure.MatchString(message)
	}
	return true
}
