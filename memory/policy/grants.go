package policy

import (
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// The states of a remembered grant, besides Expired and Void.
const (
	Active    = "active"
	Withdrawn = "withdrawn"
	// Ignored is the state of one that would be active, under a bundle that cannot remember.
	Ignored = "ignored"
)

// RememberFor returns how long a remembered grant lasts, or 0 if the bundle's gate would ignore one.
func (p *Policy) RememberFor() time.Duration {
	if !p.gate.ReadsInput("remembered") {
		return 0
	}
	return time.Duration(p.rememberSeconds) * time.Second
}

// Rememberable returns the values that held an action, and the ids of the texts in which they were found.
func Rememberable(arguments []Argument) (values []eventlog.ArgumentValue, from []string) {
	seen := map[eventlog.ArgumentValue]bool{}
	for _, argument := range arguments {
		if !argument.AtFault || argument.Origin == "missing" {
			continue
		}
		if !seen[argument.named()] {
			seen[argument.named()] = true
			values = append(values, argument.named())
		}
		if argument.From != "" && !slices.Contains(from, argument.From) {
			from = append(from, argument.From)
		}
	}
	return values, from
}

// GrantState returns the state of a remembered grant.
func (j *Judge) GrantState(op *Operation, grant *provenance.Grant) string {
	switch {
	case grant.Withdrawn:
		return Withdrawn
	case grant.Asked.Erased || j.evidenceDowngraded(grant):
		return Void
	case !op.Now.Before(grant.Until):
		return Expired
	case j.RememberFor() == 0:
		return Ignored
	}
	return Active
}

// evidenceDowngraded reports whether a text that the granted action rested on has since been revoked or made worse.
// Any of them may hold the value, and From names only the first that did.
func (j *Judge) evidenceDowngraded(grant *provenance.Grant) bool {
	asked := grant.Asked
	return slices.ContainsFunc(slices.Concat(grant.From, asked.Cites, asked.Session.Given[:asked.Given]), func(n *provenance.Node) bool {
		return j.lineage.Revoked(n) || j.lineage.DowngradedAt(n) > asked.Rev
	})
}

// activeGrants caches the grants under one key that were active at the last check. A grant
// that has ended never comes back, so it is dropped and not checked again.
type activeGrants struct {
	grants []*provenance.Grant
	// seen counts the key's grants, and relabelled the graph's label changes, at the last check.
	seen, relabelled int
}

func (r *Reader) activeUnder(key provenance.GrantKey) []*provenance.Grant {
	all := r.graph.GrantsUnder(key)
	if len(all) == 0 {
		return nil
	}
	if r.grants[key] == nil {
		r.grants[key] = &activeGrants{}
	}
	s := r.grants[key]
	if s.relabelled != len(r.graph.Relabelled) {
		s.grants = slices.DeleteFunc(s.grants, r.evidenceDowngraded)
	}
	for _, grant := range all[s.seen:] {
		if r.GrantState(r.op, grant) == Active {
			s.grants = append(s.grants, grant)
		}
	}
	s.seen, s.relabelled = len(all), len(r.graph.Relabelled)
	s.grants = slices.DeleteFunc(s.grants, func(grant *provenance.Grant) bool {
		return grant.Withdrawn || grant.Asked.Erased || !r.op.Now.Before(grant.Until)
	})
	return s.grants
}

// GrantsInForce returns the remembered grants for a tool that serve the reader's run.
func (r *Reader) GrantsInForce(tool string) []*provenance.Grant {
	run := r.graph.Session(r.agent, r.run).Run
	var grants []*provenance.Grant
	for _, reach := range eventlog.Reaches {
		grants = append(grants, r.activeUnder(run.GrantKey(reach, tool))...)
	}
	return grants
}

func (r *Reader) remembered(tool string) []any {
	values := []any{}
	for _, grant := range r.GrantsInForce(tool) {
		values = append(values, valueFacts(grant.Values)...)
	}
	return values
}

func valueFacts(values []eventlog.ArgumentValue) []any {
	facts := make([]any, len(values))
	for i, v := range values {
		facts[i] = map[string]any{"name": v.Name, "value": v.Value}
	}
	return facts
}
