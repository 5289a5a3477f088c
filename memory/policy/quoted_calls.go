package policy

import (
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/copies"
)

// quotedCalls returns the ids of the earlier calls that a ruling's messages quote, so that they are erased together.
// The gate sees earlier arguments in three ways: listed by graph.earlier, remembered in a grant, or refused.
func (r *Reader) quotedCalls(p Proposal, messages []string, evidence *trustfn.Evidence) (ids []string) {
	if len(messages) == 0 {
		return nil
	}
	shown := evidence.Listed
	for _, grant := range r.GrantsInForce(p.Type) {
		shown = append(shown, grant.Asked)
	}
	for _, asked := range evidence.Session.Asked {
		if r.isRefused(asked) {
			shown = append(shown, asked)
		}
	}
	for _, call := range copies.Quoted(messages, p.RawArgs, shown) {
		ids = append(ids, call.ID)
	}
	return ids
}
