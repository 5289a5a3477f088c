package memory

import (
	"cmp"
	"context"
	"time"

	"github.com/open-policy-agent/opa/v1/util"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// Event is a read or a decision, for logs and metrics.
type Event struct {
	// Operation is retrieve, get, list or decide.
	Operation string
	// ID and Revision are those of the audit record; they are empty if Err is set.
	ID       string
	Revision uint64
	Bundles  map[string]string
	// Input holds the request. Its query and arguments, and the text in Result, are users' text.
	Input  map[string]any
	Result any
	// Filtered counts the memories that CanRead removed.
	Filtered int
	Duration time.Duration
	Err      error

	started time.Time
	// logText is set when the policy lets users' text into logs.
	logText bool
}

const masked = "[masked]"

// ForLog returns copies of the input and the result as plain JSON values. Users' text in them is
// masked unless the policy's data says otherwise: a log is beyond the reach of erasure.
func (e Event) ForLog() (input, result any, err error) {
	input, result = e.Input, e.Result
	if err := cmp.Or(util.RoundTrip(&input), util.RoundTrip(&result)); err != nil || e.logText {
		return input, result, err
	}
	mask(input)
	mask(result)
	return input, result, nil
}

// mask replaces the fields that can hold users' text, at any depth.
func mask(value any) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			mask(item)
		}
	case map[string]any:
		for key, item := range value {
			switch key {
			case "query", "content", "metadata", "args", "messages", "arguments", "remembered":
				value[key] = masked
			default:
				mask(item)
			}
		}
	}
}

// setPolicy notes the policy that answers the request.
func (e *Event) setPolicy(p *policy.Policy) { e.Bundles, e.logText = p.Revisions, p.LogText }

func newEvent(operation string, actor Actor) *Event {
	return &Event{Operation: operation, started: time.Now(), Input: map[string]any{
		"space": actor.Space, "agent": actor.Agent, "run": actor.Run, "operator": actor.Operator,
	}}
}

func (e *Engine) report(ctx context.Context, event *Event, result any, err error) {
	if e.options.OnEvent == nil {
		return
	}
	if event.Duration, event.Err = time.Since(event.started), err; err == nil {
		event.Result = result
	} else {
		event.ID, event.Revision = "", 0
	}
	e.options.OnEvent(ctx, *event)
}
