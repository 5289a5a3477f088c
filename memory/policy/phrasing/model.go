package phrasing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// ForModel leaves out what a host's token is told for a person. A passage would bring the model
// untrusted text that no record says it was given.
func ForModel(d policy.Decision) policy.Decision {
	d.Arguments, d.Effects = slices.Clone(d.Arguments), nil
	for i := range d.Arguments {
		d.Arguments[i].Passage, d.Arguments[i].WrittenBy = "", ""
	}
	if d.Approval != nil {
		d.Approval = &policy.PendingApproval{ID: d.Approval.ID, Expires: d.Approval.Expires}
	}
	return d
}

// Held tells the model why an action was not taken, and what to do next.
func Held(action string, d policy.Decision) string {
	lines := []string{fmt.Sprintf("%s was not run: %s by rule %d (%s), at %s risk", action, d.Decision, d.Rule, d.Reason, d.Risk)}
	if len(d.Causes) > 0 {
		lines = append(lines, "Causes: "+strings.Join(d.Causes, ", "))
	}
	for _, argument := range d.Arguments {
		plain := fmt.Sprintf("Argument %q = %.200q is of %s origin", argument.Name, argument.Value, argument.Origin)
		lines = append(lines, cmp.Or(effectForModel(argument), plain))
	}
	for _, message := range d.Messages {
		lines = append(lines, "Policy: "+message)
	}
	return fmt.Sprintf("%s\nDecision: %s\nNext: %s", strings.Join(lines, "\n"), d.ID, NextStep(d))
}

// NextStep tells the model the way forward from a decision.
func NextStep(d policy.Decision) string {
	switch {
	case d.Decision == "allow":
		return "Go ahead, with exactly these arguments."
	case d.Decision == "ask_user" && d.Approval != nil:
		return "An approval is pending. Ask the user to have the operator run `mapgraph-opa approvals grant " + d.Approval.ID +
			"`, then repeat the call with the same arguments."
	case d.Decision == "reverify":
		return "This needs trusted support. Consult a trusted source, or ask the user to have what you read verified (`mapgraph-opa verify`), then repeat the call."
	case d.Decision == "redact":
		return "This rests on private text. Ask the user to have a redacted copy released (`mapgraph-opa release`), and to start a new run with that copy."
	case d.Reason == "refused":
		return "A person refused this call. Do not repeat it."
	case slices.Contains(d.Causes, "revoked"):
		return "This conversation has read revoked text, perhaps in a file. Tell the user: `mapgraph-opa explain " + d.ID +
			"` names it. They can clean that file, vouch for it with `mapgraph-opa verify`, and start a new conversation."
	case len(d.Arguments) > 0 && d.Reason != "hold":
		return "Do not repeat this call or seek another way to its effect. Tell the user, who can state these values in a prompt if they are wanted."
	}
	return "Do not repeat this call or seek another way to its effect. Tell the user that it was blocked, and why."
}

// NeedsApproval tells the model why a call waits for a person.
func NeedsApproval(tool string, d policy.Decision) string {
	lines := append([]string{fmt.Sprintf("%s needs a person's approval (%s).", tool, d.Reason)}, d.Messages...)
	for _, argument := range d.Arguments {
		plain := fmt.Sprintf("%s: %.200q is of %s origin.", argument.Name, argument.Value, argument.Origin)
		lines = append(lines, cmp.Or(effectForModel(argument), plain))
	}
	return strings.Join(lines, "\n")
}
