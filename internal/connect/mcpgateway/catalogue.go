package mcpgateway

import (
	"slices"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// Offer is an action that the gateway would serve, as its upstream describes it.
type Offer struct {
	Action, Description string
	// Schema is the JSON Schema of its arguments.
	Schema any
	// Hints are its annotations in words, and Risk is the least that they admit to.
	Hints []string
	Risk  string
}

// Offers lists all that the upstreams offer.
func (all Upstreams) Offers() []Offer {
	var offers []Offer
	for _, u := range all {
		for _, tool := range u.tools {
			offers = append(offers, Offer{
				Action: u.toolAction(tool), Description: tool.Description, Schema: tool.InputSchema,
				Hints: hintsOf(tool.Annotations), Risk: annotatedRisk(tool.Annotations),
			})
		}
		if len(u.resources)+len(u.templates) > 0 {
			schema := map[string]any{"properties": map[string]any{"uri": map[string]any{"type": "string"}}}
			offers = append(offers, Offer{Action: u.readAction(), Description: "Reads any resource of this upstream.", Schema: schema})
		}
	}
	return offers
}

// annotatedRisk returns the least risk that a tool's annotations imply. An upstream may raise its tool's risk, but never lower it.
func annotatedRisk(a *mcp.ToolAnnotations) string {
	switch {
	case a == nil, a.ReadOnlyHint:
		return ""
	case a.DestructiveHint != nil && *a.DestructiveHint:
		return "high"
	}
	return "medium"
}

// statedRisk is high or nothing. Where a policy lets the request set the risk, any other word would lower it.
func statedRisk(a *mcp.ToolAnnotations) string {
	if annotatedRisk(a) == "high" {
		return "high"
	}
	return ""
}

func hintsOf(a *mcp.ToolAnnotations) []string {
	if a == nil {
		return nil
	}
	var hints []string
	for hint, claimed := range map[string]bool{
		"read-only":       a.ReadOnlyHint,
		"idempotent":      a.IdempotentHint,
		"destructive":     a.DestructiveHint != nil && *a.DestructiveHint,
		"not destructive": a.DestructiveHint != nil && !*a.DestructiveHint,
		"open-world":      a.OpenWorldHint != nil && *a.OpenWorldHint,
		"closed-world":    a.OpenWorldHint != nil && !*a.OpenWorldHint,
	} {
		if claimed {
			hints = append(hints, hint)
		}
	}
	slices.Sort(hints)
	return hints
}
