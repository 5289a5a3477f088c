package tracing

import (
	"context"
	"fmt"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// maxValues bounds the values that one call traces. Past it comes an error.
const maxValues = 16384

// ErrTooManyValues reveals nothing about any memory, so it may be shown to the caller.
var ErrTooManyValues = fmt.Errorf("an argument holds more values to trace than the limit of %d", maxValues)

// Argument is the values of one argument, ready to be traced.
type Argument []tracedValue

// ParseArgument finds the values in a JSON value, or with linksOnly just the addresses inside its strings.
// With a root, the values are paths from that folder.
func ParseArgument(argument any, linksOnly bool, root *string) (Argument, error) {
	var leaves, keys []values.Value
	if linksOnly {
		leaves = values.Links(argument)
	} else {
		leaves, keys = values.Leaves(argument), values.Keys(argument)
	}
	if len(leaves) > maxValues || len(keys) > maxValues {
		return nil, ErrTooManyValues
	}
	traced := make(Argument, 0, len(leaves)+len(keys))
	for _, leaf := range leaves {
		if root != nil {
			leaf = leaf.AsPath(*root)
		}
		traced = append(traced, tracedValue{Value: leaf})
	}
	for _, key := range keys {
		traced = append(traced, tracedValue{Value: key, key: true})
	}
	return traced, nil
}

// tracedValue is one value of an argument, with the texts that hold it.
type tracedValue struct {
	values.Value
	key       bool
	sightings []sighting
}

func (v tracedValue) facts(allReadable bool) map[string]any {
	sightings := make([]any, len(v.sightings))
	for i, s := range v.sightings {
		sightings[i] = s.facts()
	}
	return map[string]any{
		"value": v.Text, "kind": string(v.Kind()), "canonical": v.Canonical(), "doubtful": v.Doubtful, "key": v.key,
		"all_readable": allReadable, "sightings": sightings,
	}
}

// Search looks for values in the evidence of one action, for one call of a built-in.
type Search struct {
	*matcher
	tracer      *Tracer
	session     *provenance.Session
	untrusted   Untrusted
	texts       []evidenceText
	allReadable bool
	// exposedCalls holds, by run, the first revision at which each tool was called by another
	// agent that held untrusted text.
	exposedCalls map[string]map[string]uint64
	// arguments holds the earlier actions' arguments that have been searched.
	arguments map[*provenance.Action]*document
	// sharedNames holds the answers of isShared.
	sharedNames map[string]bool
}

// Search starts a search of an action's evidence. If ctx ends, its methods return an error and no partial result.
func (t *Tracer) Search(ctx context.Context, e *Evidence, untrusted Untrusted) (*Search, error) {
	texts, err := t.textsOf(e)
	if err != nil {
		return nil, err
	}
	s := &Search{
		matcher: t.newMatcher(ctx), tracer: t, session: e.Session, untrusted: untrusted,
		exposedCalls: map[string]map[string]uint64{},
		arguments:    map[*provenance.Action]*document{}, sharedNames: map[string]bool{},
	}
	s.texts = slices.DeleteFunc(slices.Clone(texts), func(text evidenceText) bool {
		return (text.exposed && !untrusted.Reaches(text.node)) || s.isHarmlessFile(text)
	})
	s.allReadable = !slices.ContainsFunc(s.texts, func(text evidenceText) bool { return !text.readable })
	return s, nil
}

// Sightings returns the result of mapgraph.sightings: each value, with the texts that hold it.
func (s *Search) Sightings(argument Argument) ([]any, error) {
	if err := s.trace(argument); err != nil {
		return nil, err
	}
	results := make([]any, len(argument))
	for i, value := range argument {
		results[i] = value.facts(s.allReadable)
	}
	return results, nil
}

// trace fills in each value's sightings.
func (s *Search) trace(argument Argument) (err error) {
	for i := range argument {
		if argument[i].sightings, err = s.sightingsOf(argument[i].Value); err != nil {
			return err
		}
	}
	return nil
}
