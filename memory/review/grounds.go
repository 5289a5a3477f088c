package review

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

const valuesPerSummary = 4

// Grounds sums up why a decision came out as it did, for a list. Its texts are cut short.
type Grounds struct {
	Reason string   `json:"reason"`
	Causes []string `json:"causes"`
	// Message is the first of the holds' messages.
	Message string `json:"message,omitempty"`
	// Values lists those at fault, then the other traced ones, then arguments that were not traced and have no origin.
	Values     []policy.Argument `json:"values,omitempty"`
	MoreValues int               `json:"more_values,omitempty"`
	Erased     bool              `json:"erased,omitempty"`
	// Answer is granted or refused, once a person has answered the approval that it opened or used.
	Answer     string `json:"answer,omitempty"`
	AnsweredBy string `json:"answered_by,omitempty"`
}

// addGrounds fills in each decision's grounds. It reads the log without holding up the space.
func (r *Reviewer) addGrounds(ctx context.Context, space string, decisions []DecisionSummary) error {
	revs := make([]uint64, len(decisions))
	for i, d := range decisions {
		revs[i] = d.Revision
	}
	var events []*eventlog.DecisionEvent
	err := r.access.Store.Entries(ctx, space, revs, func(entry *eventlog.Entry) (err error) {
		decisions[len(events)].Grounds, err = groundsIn(entry)
		events = append(events, entry.Decision)
		return err
	})
	if err != nil {
		return err
	}
	return r.access.Look(ctx, space, func(v View) error {
		for i, d := range decisions {
			d.Grounds.update(v.Graph, events[i])
		}
		return nil
	})
}

func groundsIn(entry *eventlog.Entry) (*Grounds, error) {
	args, remarks, err := policy.TextOf(entry)
	if err != nil {
		return nil, err
	}
	values := valuesOf(args, remarks.Arguments)
	grounds := &Grounds{Reason: entry.Decision.Reason, Causes: entry.Decision.Causes, MoreValues: max(0, len(values)-valuesPerSummary)}
	for _, value := range values[:len(values)-grounds.MoreValues] {
		value.Name, value.Value = excerpt(value.Name), excerpt(value.Value)
		grounds.Values = append(grounds.Values, value)
	}
	if len(remarks.Messages) > 0 {
		grounds.Message = excerpt(remarks.Messages[0])
	}
	return grounds, nil
}

// update adds what has happened since the decision, which may be an erasure since its record was read.
func (grounds *Grounds) update(g *provenance.Graph, d *eventlog.DecisionEvent) {
	if g.Action(d.ID).Erased {
		*grounds = Grounds{Reason: d.Reason, Causes: d.Causes, Erased: true}
	}
	if approval := approvalOf(g, d); approval != nil && approval.Answered {
		grounds.Answer, grounds.AnsweredBy = policy.Refused, approval.By
		if approval.Granted {
			grounds.Answer = policy.Granted
		}
	}
}

func valuesOf(args map[string]any, traced []policy.Argument) []policy.Argument {
	var atFault, others []policy.Argument
	shown, isTraced := map[eventlog.ArgumentValue]bool{}, map[string]bool{}
	for _, argument := range traced {
		shown[eventlog.ArgumentValue{Name: argument.Name, Value: argument.Value}] = true
		isTraced[argument.Name] = true
		if argument.AtFault {
			atFault = append(atFault, argument)
		} else {
			others = append(others, argument)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(args)) {
		// A traced list has had its items shown.
		if _, isList := args[name].([]any); args[name] == nil || (isList && isTraced[name]) {
			continue
		}
		if value := asText(args[name]); !shown[eventlog.ArgumentValue{Name: name, Value: value}] {
			others = append(others, policy.Argument{Name: name, Value: value})
		}
	}
	return append(atFault, others...)
}

// asText returns a text as it is, and any other value as JSON.
func asText(value any) string {
	if text, is := value.(string); is {
		return text
	}
	var encoded strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // It was decoded from JSON.
	return strings.TrimSpace(encoded.String())
}
