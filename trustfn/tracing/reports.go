package tracing

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// report says how a tool's output came to be recorded.
type report struct {
	by                             eventlog.Authority
	own, ownAgent, echo            bool
	citesUntrusted, afterUntrusted bool
	exposedCalls                   []string
	call                           callShape
}

func (s *Search) reportOf(output *provenance.Node) report {
	r := report{by: output.Authority, own: output.Writer == s.session.Agent && output.Run == s.session.Run.Name}
	r.ownAgent = output.Writer == s.session.Agent
	r.citesUntrusted = slices.ContainsFunc(output.Parents[:output.Cited], s.untrusted.Reaches)
	r.afterUntrusted = output.GivenNode() != nil && s.untrusted.Reaches(output.GivenNode())
	for tool, rev := range s.exposedCallsIn(output.Run) {
		if rev < output.Rev {
			r.exposedCalls = append(r.exposedCalls, tool)
		}
	}
	slices.Sort(r.exposedCalls)
	r.call = s.tracer.shapeOfCall(output)
	return r
}

// echoes reports whether an output may only repeat a value that its reporter, or the acting agent, had sent in
// that run. It looks at no third agent's arguments, or an agent could test guesses at them in an output of its own.
func (s *Search) echoes(output *provenance.Node, value values.Value, firstSent map[sender]uint64) bool {
	for _, by := range []sender{{output.Writer, output.Run}, {s.session.Agent, output.Run}} {
		if _, known := firstSent[by]; !known {
			firstSent[by] = s.firstSent(value, by)
		}
		if firstSent[by] != 0 && firstSent[by] < output.Rev {
			return true
		}
	}
	return false
}

type sender struct{ agent, run string }

// firstSent returns the revision of the sender's first call that carried the value, or 0.
func (s *Search) firstSent(value values.Value, by sender) uint64 {
	for _, action := range s.tracer.graph.Session(by.agent, by.run).Actions {
		if action.Args == nil || s.ctx.Err() != nil {
			continue
		}
		if s.arguments[action] == nil {
			s.arguments[action] = new(s.tracer.open(textKey{action: action}))
		}
		if s.mentioning(s.arguments[action], value) != nil {
			return action.Rev
		}
	}
	return 0
}

func (s *Search) exposedCallsIn(run string) map[string]uint64 {
	if first, known := s.exposedCalls[run]; known {
		return first
	}
	first := map[string]uint64{}
	for agent, session := range s.tracer.graph.Session(s.session.Agent, run).Run.Sessions {
		if agent == s.session.Agent {
			continue
		}
		firstUntrusted := slices.IndexFunc(session.Given, s.untrusted.Reaches)
		for _, action := range session.Actions {
			exposed := firstUntrusted >= 0 && firstUntrusted < action.Given && action.Args != nil
			if rev, called := first[action.Type]; exposed && (!called || action.Rev < rev) {
				first[action.Type] = action.Rev
			}
		}
	}
	s.exposedCalls[run] = first
	return first
}
