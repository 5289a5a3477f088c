package hooks

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
)

// hold asks or denies. The server's question quotes what was read, so it goes to the user and never to the model.
func (h Hook) hold(e event, d memory.Decision) object {
	if d.Decision != "ask_user" || d.Approval == nil {
		return h.Host.deny(printable("mapgraph-opa: " + phrasing.Held(e.Tool, d)))
	}
	reasons := phrasing.NeedsApproval(e.Tool, d)
	question := cmp.Or(d.Approval.Question, reasons)
	if h.Host.ask != nil {
		if answer := h.Host.ask(e, printable("mapgraph-opa: "+question)); answer != nil {
			return answer
		}
	}
	grant := h.command("approvals", "grant", d.Approval.ID, "--url", h.URL)
	answer := h.Host.deny(printable(fmt.Sprintf("mapgraph-opa: %s\nApproval %s is pending. Do not seek another way: ask the user to run `%s` "+
		"in a terminal of their own, then repeat the call unchanged.", reasons, d.Approval.ID, grant)))
	answer["systemMessage"] = printable(fmt.Sprintf("mapgraph-opa: %s\nTo allow it once: %s", question, grant))
	return answer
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
