package tracing

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// matchable is a text or a call, with the facts that a match in it is reported with.
type matchable struct {
	rev                  uint64
	id, kind, tool, text string
	outside              bool
}

// Matches returns the result of mapgraph.matches. Of matches with equal groups and facts it keeps the latest.
func (s *Search) Matches(pattern *regexp.Regexp) ([]any, error) {
	found, seen := []any{}, map[string]bool{}
	for _, m := range slices.Backward(s.matchables()) {
		if err := context.Cause(s.ctx); err != nil {
			return nil, err
		}
		for _, match := range slices.Backward(pattern.FindAllStringSubmatch(m.text, -1)) {
			if key := fmt.Sprintf("%q %q %q %t", match[1:], m.kind, m.tool, m.outside); !seen[key] {
				seen[key] = true
				found = append(found, map[string]any{"groups": match[1:], "id": m.id, "kind": m.kind, "tool": m.tool, "outside": m.outside})
			}
		}
		if len(found) > maxValues {
			return nil, ErrTooManyValues
		}
	}
	slices.Reverse(found)
	return found, nil
}

func (s *Search) matchables() []matchable {
	var all []matchable
	for _, text := range s.texts {
		if n := text.node; text.readable && !text.exposed {
			all = append(all, matchable{n.Rev, n.ID, s.tracer.labels.Kind(n), n.Tool, n.Content, s.isOutside(n)})
		}
	}
	for _, call := range s.session.Actions {
		if call.Told() != "allow" && (call.Approval == nil || !call.Approval.Granted) {
			continue
		}
		args, _ := eventlog.DecodeObject(call.Args) // They were encoded from an object.
		var texts []string
		for _, value := range args {
			if text, isText := value.(string); isText {
				texts = append(texts, text)
			}
		}
		slices.Sort(texts)
		all = append(all, matchable{call.Rev, call.ID, "call", call.Type, strings.Join(texts, "\n"), false})
	}
	slices.SortStableFunc(all, func(a, b matchable) int { return cmp.Compare(a.rev, b.rev) })
	return all
}
