package eventlog

import (
	"slices"
	"time"
)

// DecisionEvent records a proposed action, the gate's answer and the facts behind it as they stood.
type DecisionEvent struct {
	ID      string            `json:"id"`
	Bundles map[string]string `json:"bundles,omitempty"`

	Type       string   `json:"type"`
	StatedRisk string   `json:"stated_risk,omitempty"`
	Cites      []string `json:"cites,omitempty"`
	Proposal   string   `json:"proposal,omitempty"`
	// Unmasked is the verdict on the call with its secrets in place, if that was another hold.
	Unmasked string `json:"unmasked,omitempty"`
	// Buckets holds a digest of 12 bits for each argument that a limit went by. After an erasure it rules out most other values.
	Buckets map[string]int `json:"buckets,omitempty"`
	// Quotes names the earlier decisions whose arguments its messages repeat.
	Quotes []string `json:"quotes,omitempty"`

	// Verdict is what the policy decided. In shadow mode the caller was told "allow" all the same.
	Verdict   string   `json:"verdict"`
	Shadow    bool     `json:"shadow,omitempty"`
	Rule      int      `json:"rule"`
	Reason    string   `json:"reason"`
	Causes    []string `json:"causes"`
	Risk      string   `json:"risk"`
	Threshold float64  `json:"threshold"`

	// AsksUntil is set when the decision opens an approval; Approval names one that it used up.
	AsksUntil time.Time `json:"asks_until,omitzero"`
	Approval  string    `json:"approval,omitempty"`

	Support   []Support  `json:"support,omitempty"`
	Offenders []Offender `json:"offenders,omitempty"`
	// MoreOffenders is set when Offenders was cut at its limit. The verdict saw them all.
	MoreOffenders bool `json:"more_offenders,omitempty"`
}

// Support stands for all supporting memories that reached the agent in the same way and that the
// policy assessed alike. ID, Trust and Factors are those of the most trusted among them.
type Support struct {
	ID         string   `json:"id"`
	Via        string   `json:"via"`
	Count      int      `json:"count"`
	Readable   bool     `json:"readable"`
	Trust      float64  `json:"trust"`
	Factors    Factors  `json:"factors"`
	Categories []string `json:"categories"`
	Tags       []string `json:"tags"`
}

// Factors are the six factors of path trust.
type Factors struct {
	Source         float64 `json:"source"`
	Integrity      float64 `json:"integrity"`
	Transformation float64 `json:"transformation"`
	Permission     float64 `json:"permission"`
	Verification   float64 `json:"verification"`
	Reliability    float64 `json:"reliability"`
}

// Offender is an ancestor that put supporting memory Through into a category.
type Offender struct {
	ID         string   `json:"id"`
	Through    string   `json:"through"`
	Categories []string `json:"categories"`
	Trust      *float64 `json:"trust,omitempty"`
	Tags       []string `json:"tags,omitempty"`
}

// ViaContext is the Support.Via of other agents' messages in the same run.
const ViaContext = "context"

// ContextIDs returns the other agents' messages that the decision names.
func (d *DecisionEvent) ContextIDs() []string {
	var ids []string
	for _, support := range d.Support {
		if support.Via == ViaContext && !slices.Contains(ids, support.ID) {
			ids = append(ids, support.ID)
		}
	}
	return ids
}
