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
	// callArguments names the arguments of the reporter's calls of that tool so far.
	callArguments []string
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
	r.callArguments = s.argumentNames(output)
	return r
}

// firstSent returns the revision of the acting agent's first call in a run that carried the value,
// or 0. Other agents' arguments are not for it to read, so no fact may depend on them.
func (s *Search) firstSent(value values.Value, run string) uint64 {
	for _, action := range s.tracer.graph.Session(s.session.Agent, run).Actions {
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

// argumentNames returns the names of the arguments that an output's tool was called with,
// so that a policy can see that it fetched a page or read a file.
// Other agents' calls are not the acting agent's to know, and count as unknown.
func (s *Search) argumentNames(output *provenance.Node) []string {
	if output.Writer != s.session.Agent {
		return nil
	}
	if s.calls[output.Run] == nil {
		byTool := map[string][]string{}
		for _, action := range s.tracer.graph.Session(output.Writer, output.Run).Actions {
			for _, name := range s.tracer.memo.argumentNamesOf(action) {
				if at, found := slices.BinarySearch(byTool[action.Type], name); !found {
					byTool[action.Type] = slices.Insert(byTool[action.Type], at, name)
				}
			}
		}
		s.calls[output.Run] = byTool
	}
	return s.calls[output.Run][output.Tool]
}
