package policy

// This file holds frozen copies of rules that are now in Rego. Bundles of earlier releases lack
// those rules, and must keep their verdicts. Never change a copy: change the Rego.

import (
	"bytes"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// refusedExactly finds a standing refusal of the same tool and arguments, whatever risk or support is stated.
// It sets input.approval to "refused", which is all that the first release's gate knows of a refusal.
// Later gates match input.refused themselves, and more widely.
func (r *Reader) refusedExactly(session *provenance.Session, p Proposal) *provenance.Action {
	for _, asked := range session.Asked {
		if r.isRefused(asked) && asked.Type == p.Type && bytes.Equal(asked.Args, p.RawArgs) {
			return asked
		}
	}
	return nil
}

// disclosedByOlderBundles stands in for the rule in core/disclose.
func disclosedByOlderBundles(ruling *Ruling) []Argument {
	if slices.ContainsFunc(ruling.Support, func(s eventlog.Support) bool { return !s.Readable && s.Via != eventlog.ViaContext }) {
		return nil
	}
	var told []Argument
	for _, argument := range ruling.Remarks.Arguments {
		if argument.AtFault {
			argument.From = ""
			told = append(told, argument)
		}
	}
	return told
}
