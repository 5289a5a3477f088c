package mcpgateway

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
)

const (
	questionKey = "approval"
	onlyOnce    = "no"

	// The form's one required field, and its two choices.
	answerField = "answer"
	refuse      = "refuse"
	grant       = "grant"
)

var rememberWords = map[string]string{
	onlyOnce: "No, only this once",
	"run":    "Yes, in this session",
	"user":   "Yes, whenever it is for me",
	"space":  "Yes, for everyone in this space",
}

// user is what a request says of the person behind the host: whether they can be asked, and on a
// repeated request what they answered.
type user struct {
	capabilities *mcp.ClientCapabilities
	state        string
	responses    mcp.InputResponseMap
}

func (u user) canBeAsked() bool {
	if u.capabilities == nil || u.capabilities.Elicitation == nil {
		return false
	}
	// A client that names no mode has forms.
	return u.capabilities.Elicitation.Form != nil || u.capabilities.Elicitation.URL == nil
}

// question goes back in place of a result, as revision 2026-07-28 has it. For an older client the
// SDK sends it as a request, and calls the handler again with the answer.
type question struct {
	requests mcp.InputRequestMap
	state    string
}

// call is an admitted action. Its results are stored with its decision, so parallel calls are not mixed up.
type call struct{ action, decision string }

// admit returns neither a question nor an error only if the gate allows the action.
func (g *Gateway) admit(ctx context.Context, action memory.Action, u user) (call, *question, error) {
	undecided := func(err error) error {
		return fmt.Errorf("%s was not run, because it could not be decided: %w", action.Type, err)
	}
	decision, err := g.remote.Decide(ctx, memory.Proposal{Action: action})
	if err != nil {
		return call{}, nil, undecided(err)
	}
	if decision.Decision == "ask_user" && decision.Approval != nil {
		approval := decision.Approval.ID
		if answer, answered := g.answerTo(approval, u); answered {
			if err := g.remote.Answer(ctx, approval, answer); err != nil {
				return call{}, nil, undecided(err)
			}
			decision, err = g.remote.Decide(ctx, memory.Proposal{Action: action})
			if err != nil {
				return call{}, nil, undecided(err)
			}
		} else if u.state == "" && u.canBeAsked() && g.remote.MayAnswer(ctx, approval) {
			ask, err := g.ask(action, decision)
			return call{}, ask, err
		}
	}
	if decision.Decision != "allow" {
		return call{}, nil, errors.New(phrasing.Held(action.Type, decision))
	}
	return call{action.Type, decision.ID}, nil, nil
}

// answerTo takes an answer only for the approval that was shown. An approval is bound to its
// arguments and is used once, so an answer cannot be moved to another call or replayed.
func (g *Gateway) answerTo(approval string, u user) (answer memory.Answer, answered bool) {
	response, _ := u.responses[questionKey].(*mcp.ElicitResult)
	if !isExplicit(response) || !hmac.Equal([]byte(u.state), []byte(g.sign(approval))) {
		return answer, false
	}
	granted := response.Content[answerField] == grant
	answer.Granted, answer.By = &granted, "the user, through MCP elicitation"
	if choice, _ := response.Content["remember"].(string); granted && choice != onlyOnce {
		answer.Remember = choice
	}
	return answer, true
}

// isExplicit reports whether a choice was made in the form. The action alone shows nothing of the
// user, since hosts accept and decline forms by themselves.
func isExplicit(response *mcp.ElicitResult) bool {
	if response == nil || response.Action != "accept" {
		return false
	}
	choice := response.Content[answerField]
	return choice == grant || choice == refuse
}

// dismissUnanswered turns a form that comes back without a choice into a cancelled one. The SDK
// would fail the request, and the model would not learn of the pending approval.
func dismissUnanswered(next mcp.MethodHandler) mcp.MethodHandler {
	return func(ctx context.Context, method string, request mcp.Request) (mcp.Result, error) {
		result, err := next(ctx, method, request)
		if response, is := result.(*mcp.ElicitResult); is && !isExplicit(response) {
			return &mcp.ElicitResult{Action: "cancel"}, err
		}
		return result, err
	}
}

func (g *Gateway) sign(approval string) string {
	mac := hmac.New(sha256.New, []byte(g.signingKey))
	mac.Write([]byte(approval))
	return hex.EncodeToString(mac.Sum(nil))
}

func (g *Gateway) ask(action memory.Action, d memory.Decision) (*question, error) {
	var arguments strings.Builder
	encoder := json.NewEncoder(&arguments)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(action.Args); err != nil {
		return nil, err
	}
	lines := []string{
		// An older server puts no question.
		cmp.Or(d.Approval.Question, "Allow "+action.Type+"?"),
		fmt.Sprintf("It is held at %s risk, and would run with exactly these arguments:", d.Risk),
		strings.TrimSpace(arguments.String()),
	}
	for i, line := range lines {
		lines[i] = render.Text(line)
	}
	// The choice has no default, which a host or the SDK would fill in.
	fields := map[string]any{answerField: map[string]any{
		"type": "string", "title": "Run this call?", "enum": []string{refuse, grant}, "enumNames": []string{"No, refuse it", "Yes, run it"},
	}}
	if d.Approval.CanRemember != nil {
		fields["remember"] = rememberField(*d.Approval.CanRemember)
	}
	schema := map[string]any{"type": "object", "properties": fields, "required": []string{answerField}}
	form := &mcp.ElicitParams{Mode: "form", Message: strings.Join(lines, "\n"), RequestedSchema: schema}
	return &question{mcp.InputRequestMap{questionKey: form}, g.sign(d.Approval.ID)}, nil
}

// rememberField has the form of a choice that every revision with elicitation knows.
func rememberField(offered []string) map[string]any {
	choices := append([]string{onlyOnce}, offered...)
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = cmp.Or(rememberWords[choice], choice)
	}
	return map[string]any{"type": "string", "title": "Allow these values for this tool again, without asking?", "enum": choices, "enumNames": names}
}
