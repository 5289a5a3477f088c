package policy

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// Bounds on the messages that one read keeps.
const (
	maxDenyMessages     = 16
	maxDenyMessageBytes = 1024
)

// Denial is why an agent may not read a node. It is for the operator, and must never reach that agent.
type Denial struct {
	// Causes holds those of scope, revoked, user and erased that apply.
	Causes []string `json:"causes,omitempty"`
	// Messages holds the words of the policy's deny rules, which may quote the node.
	Messages []string `json:"messages,omitempty"`
}

// readOutcome is the read policy's answer.
type readOutcome struct {
	Allow bool `json:"allow"`
	Denial
}

// UnmarshalJSON also takes the bare boolean of a bundle that gives no reasons.
func (o *readOutcome) UnmarshalJSON(encoded []byte) error {
	if encoded[0] != '{' {
		return json.Unmarshal(encoded, &o.Allow)
	}
	type plain readOutcome
	if err := json.Unmarshal(encoded, (*plain)(o)); err != nil {
		return err
	}
	o.Messages = o.Messages[:min(len(o.Messages), maxDenyMessages)]
	for i, message := range o.Messages {
		if len(message) > maxDenyMessageBytes {
			o.Messages[i] = strings.ToValidUTF8(message[:maxDenyMessageBytes], "") + "…"
		}
	}
	return nil
}

var (
	deniedByUser = &Denial{Causes: []string{"user"}}
	erased       = &Denial{Causes: []string{"erased"}}
)

// Denial returns why the agent may not read a memory or a source, or nil if it may. The result is shared.
func (r *Reader) Denial(n *provenance.Node) (*Denial, error) {
	if !r.graph.ReadableFor(r.user, n) {
		return deniedByUser, nil
	}
	outcome, err := r.reads.get(r.op, r.readViewer, n, func() map[string]any {
		return r.input(map[string]any{"agent": r.agent, "run": r.run})
	})
	switch {
	case err != nil:
		return nil, err
	case n.Erased:
		// No policy can hand over text that is gone.
		return erased, nil
	case !outcome.Allow:
		return &outcome.Denial, nil
	}
	return nil, nil
}

// DenyCount is one message of a deny rule, with the first of the Count nodes that got it.
type DenyCount struct {
	Message string `json:"message"`
	ID      string `json:"id"`
	Count   int    `json:"count"`
}

// Tally adds the messages about one node to those so far.
func (d *Denial) Tally(counts []DenyCount, n *provenance.Node) []DenyCount {
	for _, message := range d.Messages {
		if i := slices.IndexFunc(counts, func(c DenyCount) bool { return c.Message == message }); i >= 0 {
			counts[i].Count++
		} else if len(counts) < maxDenyMessages {
			counts = append(counts, DenyCount{message, n.ID, 1})
		}
	}
	return counts
}
