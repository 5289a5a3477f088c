// Package phrasing puts the gate's verdicts into words, for people and for models. Commands, hooks,
// MCP and the console all take their words from here, and add only layout.
package phrasing

import (
	"cmp"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// Terms maps a policy's terms of one kind to words.
type Terms map[string]string

// Of returns the words for a term. A term that an author's policy made up stands for itself.
func (t Terms) Of(term string) string { return cmp.Or(t[term], term) }

// Verdicts names each verdict.
var Verdicts = Terms{"block": "Block", "ask_user": "Ask user", "reverify": "Reverify", "redact": "Redact", "allow": "Allow"}

var reasons = Terms{
	"affected_high_risk": "a high-risk action never rests on affected memory",
	"no_support":         "a risky action needs some support, and this one has none",
	"affected_support":   "some support is affected, or the agent may not read it",
	"low_trust":          "no support is trusted enough, or a value was found in none of it",
	"trusted":            "nothing is affected, and the best support reaches the threshold",
	"proposal":           "the agent itself proposed something more careful than the rule's verdict",
	"hold":               "a hold in the policy is more careful than the rule's verdict",
	"approved":           "a person granted this exact action, for one use",
	"refused":            "a person refused this exact action",
}

// ShortReasons gives a decision's reason in a few words, for a list. The console replaces "affected" with the causes.
var ShortReasons = Terms{
	"affected_high_risk": "High risk, on affected text",
	"no_support":         "Nothing supports it",
	"affected_support":   "Rests on affected text",
	"low_trust":          "Not trusted enough",
	"trusted":            "Nothing in doubt",
	"proposal":           "The agent's own caution",
	"hold":               "A hold in the policy",
	"approved":           "A person granted it",
	"refused":            "A person refused it",
}

// Origins says where an argument's value came from, or why it passes.
var Origins = Terms{
	"user":            "from the user",
	"trusted_source":  "from a trusted source",
	"trusted_field":   "from a trusted field",
	"untrusted":       "from untrusted text",
	"unknown":         "of unknown origin",
	"missing":         "required, and missing or empty",
	"unasked":         "not asked for by the user",
	"remembered":      "accepted by a remembered grant",
	"listed":          "listed in the catalogue as always fine",
	"listed_resource": "a resource that its MCP server lists",
	"own_address":     "the user's own address",
	"named_person":    "the address of a person whom the user named",
	"named_site":      "on a site that the user named",
	"seen_link":       "a link that stood in a text",
	"user_words":      "made of the user's words",
}

// Vias says how a supporting memory reached the agent.
var Vias = Terms{
	"last_retrieval": "last retrieval",
	"given":          "given in this run",
	"context":        "another agent's message in this run",
}

// Denials says why an agent may not read a memory.
var Denials = Terms{
	"scope":   "out of the agent's scope",
	"revoked": "revoked, or derived from what is",
	"user":    "kept for another user",
	"erased":  "erased",
}

// Why explains a decision's reason in one clause.
func Why(d policy.Decision, hasSupport bool) string {
	switch {
	case d.Reason == "affected_high_risk" && d.Verdict() == "ask_user":
		return "a high-risk action rests on affected memory only if a person agrees"
	case d.Reason != "trusted" || hasSupport:
		return reasons.Of(d.Reason)
	case len(d.Arguments) > 0:
		return "no traced argument is at fault"
	}
	return "an action of this risk needs no support"
}
