package provenance

import (
	"cmp"
	"encoding/json"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// Action is what the view keeps of a decision. The rest stays in the log.
type Action struct {
	ID      string
	Rev     uint64
	Time    time.Time
	Session *Session
	// Given is how many memories the session had been given by then.
	Given int
	Cites []*Node
	// Context holds other agents' messages that the decision names.
	Context []*Node
	// Quotes holds the earlier calls whose arguments its messages repeat.
	Quotes []*Action

	Type, StatedRisk, Verdict string
	Shadow                    bool
	Args                      json.RawMessage
	Erased                    bool
	// TextLost is set when the log no longer holds the arguments, since a later record erases them.
	TextLost bool
	// Flow is set for a tool that works in a project, and is erased with the arguments. Files holds what the call wrote.
	Flow  *eventlog.Flow
	Files []*Node
	// Buckets is all that an erasure leaves of the arguments.
	Buckets map[string]int
	// retryOf is the first decision on the same request, under the same idempotency key.
	retryOf *Action

	// Approval is set when the decision asked for one.
	Approval *Approval
}

// FirstTry returns the decision that stands for a request and all its retries.
func (a *Action) FirstTry() *Action { return cmp.Or(a.retryOf, a) }

// Told returns the verdict that the caller got, which in shadow mode is always allow.
func (a *Action) Told() string {
	if a.Shadow {
		return "allow"
	}
	return a.Verdict
}

// Approval is the state of a request for a person's consent.
type Approval struct {
	Expires  time.Time
	Answered bool
	Granted  bool
	By       string
	// AnswerRev is the revision of the latest answer.
	AnswerRev uint64
	// UsedBy is the decision that used the approval up.
	UsedBy string
	// Grant is set when the answer was to be remembered.
	Grant *Grant
}
