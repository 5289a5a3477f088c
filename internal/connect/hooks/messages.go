package hooks

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
)

// hold asks one question about all of a call's held actions, or denies the call.
// The server's question quotes what was read, so it goes to the user and never to the model.
func (h Hook) hold(e event, held []memory.Decision) (answer object, inDialog bool) {
	var reasons, questions, approvals, grants []string
	for _, d := range held {
		if d.Decision != "ask_user" || d.Approval == nil {
			return h.Host.deny(printable("mapgraph-opa: " + phrasing.Held(e.Tool, d))), false
		}
		reason := phrasing.NeedsApproval(e.Tool, d)
		reasons = append(reasons, reason)
		questions = append(questions, cmp.Or(d.Approval.Question, reason))
		approvals = append(approvals, fmt.Sprintf("Approval %s is pending.", d.Approval.ID))
		grants = append(grants, h.command("approvals", "grant", d.Approval.ID, "--url", h.URL))
	}
	question := "mapgraph-opa: " + strings.Join(questions, "\n")
	if h.Host.ask != nil {
		if answer := h.Host.ask(e, printable(question)); answer != nil {
			return answer, true
		}
	}
	grant := strings.Join(grants, " && ")
	answer = h.Host.deny(printable(fmt.Sprintf("mapgraph-opa: %s\n%s Do not seek another way: ask the user to run `%s` "+
		"in a terminal of their own, then repeat the call unchanged.", strings.Join(reasons, "\n"), strings.Join(approvals, " "), grant)))
	answer["systemMessage"] = printable(fmt.Sprintf("%s\nTo allow it once: %s", question, grant))
	return answer, false
}

func unknownAction(action string) error {
	return fmt.Errorf("the server's policy does not know the action %s, and cannot judge it: start it with `--profile everyday`", action)
}

// Failure words an error for the user and the model, with both ways out.
func (h Hook) Failure(err error) string {
	host := "HOST"
	if h.Host != nil {
		host = h.Host.name
	}
	return printable(fmt.Sprintf("mapgraph-opa denies what it cannot check: %v\n"+
		"The user can start the server with `%s`, or remove the hook by running `%s` in the project.",
		err, h.command("serve", "--profile", "everyday"), h.command("protect", host, "--remove")))
}

func (h Hook) command(args ...string) string {
	if h.StateDir != "" {
		args = append(args, "--state-dir", h.StateDir)
	}
	return "mapgraph-opa " + shellLine(args...)
}

func printable(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = render.Text(line)
	}
	return strings.Join(lines, "\n")
}
