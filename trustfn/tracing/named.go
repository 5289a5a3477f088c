package tracing

import (
	"context"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// Named returns the result of mapgraph.named: the links and names in each readable source that has the tag and is
// not untrusted. With a word, it adds the sentences that hold it.
func (s *Search) Named(tag, word string) ([]any, error) {
	var ownPrompts map[*provenance.Node]bool
	if word != "" {
		ownPrompts = promptsOf(s.session)
	}
	sources := []any{}
	for _, text := range s.texts {
		n := text.node
		if n.Type != provenance.TypeResource || !text.readable || s.untrusted.Reaches(n) || !slices.Contains(n.Tags, tag) {
			continue
		}
		sketch := s.sketchOf(text.document)
		source := map[string]any{"id": n.ID, "trust": s.tracer.labels.OwnTrust(n), "links": sketch.links, "names": sketch.names}
		if word != "" {
			source["sentences"], source["other_run"] = values.Sentences(n.Content, word), n.Prompt && !ownPrompts[n]
		}
		sources = append(sources, source)
	}
	return sources, context.Cause(s.ctx)
}

// promptsOf returns the sources of the prompts that a session was given in its own run.
func promptsOf(session *provenance.Session) map[*provenance.Node]bool {
	prompts := map[*provenance.Node]bool{}
	for _, given := range session.Given {
		if source := given.WholeText(); source.Prompt && given.Run == session.Run.Name {
			prompts[source] = true
		}
	}
	return prompts
}
