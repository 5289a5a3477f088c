// Package history counts and adds up the earlier actions of a space, at a cost that does not grow with their number.
package history

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// maxIndexes bounds the kinds of query that are kept up to date for one graph.
const maxIndexes = 256

// Scopes gives, by name, whose actions a query is about.
var Scopes = map[string]func(*provenance.Session) string{
	"run":   func(s *provenance.Session) string { return s.Run.Name },
	"user":  func(s *provenance.Session) string { return s.Run.User },
	"agent": func(s *provenance.Session) string { return s.Agent },
	"space": func(*provenance.Session) string { return "" },
}

// Query picks earlier actions.
type Query struct {
	// Scope is one of Scopes, as seen from Session.
	Scope   string
	Session *provenance.Session
	// Types is nil for every type.
	Types    []string
	Verdicts []string
	Since    time.Time
	// Where holds, for each of some arguments, the [Readings] of which it must have one. Strict says in which form they are.
	Where  map[string][]string
	Strict bool
	// Sum names the argument to add up, if any.
	Sum string
	// List is how many of the latest to return.
	List int
	// Retried is an earlier try of the action at hand, which is no part of its own history.
	Retried *provenance.Action
}

// Result is what a query found.
type Result struct {
	Count int
	Sum   *big.Rat
	// Uncounted is how many actions may be missing from Count or Sum: their arguments are gone, or hold no amount.
	Uncounted int
	// Lost is set when the log has been scrubbed of arguments that were still there at the time.
	Lost bool
	// Latest is newest first.
	Latest []*provenance.Action
}

// History follows a graph as it grows. Like the graph, it is not safe for concurrent use.
type History struct {
	graph *provenance.Graph
	// byType covers the first `sorted` actions of the graph.
	byType   map[string][]*provenance.Action
	sorted   int
	indexes  map[string]*index
	erasures int
}

// Of returns the history of a graph. It costs nothing until it is asked.
func Of(g *provenance.Graph) *History {
	return &History{graph: g, byType: map[string][]*provenance.Action{}, indexes: map[string]*index{}}
}

// Ask answers a query. The first of its kind reads all actions of its types, and later ones only what is new.
func (h *History) Ask(ctx context.Context, q Query) (Result, error) {
	h.refresh()
	names := slices.Sorted(maps.Keys(q.Where))
	all := combinations(names, func(name string) []string { return q.Where[name] })
	if all == nil {
		// A call that can be read in so many ways is taken to match every other.
		names, all = nil, [][]string{nil}
	}
	// A limit must hold however the tool reads the call, so each figure is that of its worst reading.
	worst := Result{Sum: new(big.Rat)}
	for _, readings := range all {
		result, err := h.askFor(ctx, q, names, readings)
		if err != nil {
			return worst, err
		}
		if result.Count > worst.Count {
			worst.Count, worst.Latest = result.Count, result.Latest
		}
		if result.Sum.Cmp(worst.Sum) > 0 {
			worst.Sum = result.Sum
		}
		worst.Uncounted, worst.Lost = max(worst.Uncounted, result.Uncounted), worst.Lost || result.Lost
	}
	return worst, nil
}

func (h *History) askFor(ctx context.Context, q Query, names, readings []string) (Result, error) {
	result := Result{Sum: new(big.Rat)}
	types := slices.Compact(slices.Sorted(slices.Values(q.Types)))
	if q.Types == nil {
		types = []string{everyType}
	}
	for _, actionType := range types {
		actions := h.byType[actionType]
		if q.Types == nil {
			actions = h.graph.Actions
		}
		x := h.indexFor(actionType, q, names)
		if err := x.takeIn(ctx, actions); err != nil {
			return result, err
		}
		x.answer(q, readings, &result)
	}
	slices.SortFunc(result.Latest, func(a, b *provenance.Action) int { return cmp.Or(b.Time.Compare(a.Time), cmp.Compare(b.Rev, a.Rev)) })
	result.Latest = result.Latest[:min(len(result.Latest), q.List)]
	return result, nil
}

// everyType is no action's type.
const everyType = "\x00"

func (h *History) refresh() {
	if h.erasures != h.graph.Erasures || len(h.indexes) > maxIndexes {
		clear(h.indexes)
		h.erasures = h.graph.Erasures
	}
	for _, a := range h.graph.Actions[h.sorted:] {
		h.byType[a.Type] = append(h.byType[a.Type], a)
	}
	h.sorted = len(h.graph.Actions)
}

func (h *History) indexFor(actionType string, q Query, names []string) *index {
	kind := fmt.Sprintf("%q", []any{actionType, q.Scope, q.Verdicts, names, fmt.Sprint(q.Strict), q.Sum})
	if h.indexes[kind] == nil {
		h.indexes[kind] = &index{
			space: h.graph.Space, scope: Scopes[q.Scope], verdicts: q.Verdicts, names: names, strict: q.Strict, sum: q.Sum,
			series: map[seriesKey]series{}, taken: map[*provenance.Action]placed{},
		}
	}
	return h.indexes[kind]
}
