package policy

import (
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

const (
	// maxPassages bounds the values of one action that are quoted, as each costs a search of its text.
	maxPassages  = 16
	passageBytes = 240
	writerBytes  = 120
)

// Quotes holds the texts in which an action's values at fault were found. They are looked up whenever the
// action is shown and never stored, so that erasure reaches them. They are safe to use after the operation ends.
type Quotes map[eventlog.ArgumentValue]tracing.Quotable

// Quotes is for the operator. With a nil policy no catalogue is known, and an output counts as its tool's.
func (p *Policy) Quotes(g *provenance.Graph, action *provenance.Action, arguments []Argument) Quotes {
	return p.quotes(g, action, arguments, func(*provenance.Node) bool { return true })
}

// ReadableQuotes leaves out the texts that the agent may not read.
func (r *Reader) ReadableQuotes(action *provenance.Action, arguments []Argument) Quotes {
	return r.quotes(r.graph, action, arguments, func(n *provenance.Node) bool {
		readable, err := r.CanRead(n)
		return err == nil && readable
	})
}

func (p *Policy) quotes(g *provenance.Graph, action *provenance.Action, arguments []Argument, shown func(*provenance.Node) bool) Quotes {
	var tools trustfn.Tools
	if p != nil {
		tools = p.tools
	}
	quotes := Quotes{}
	for _, argument := range arguments {
		if !argument.AtFault || len(quotes) == maxPassages {
			continue
		}
		if n := versionSeen(g.Node(argument.From), action); n != nil && !n.Erased && shown(n) {
			quotes[argument.named()] = tools.Quotable(n)
		}
	}
	return quotes
}

// versionSeen returns the node with the text that an action saw, or nil. If a source has been
// replaced since, only the agent's observation of it still holds that text.
func versionSeen(n *provenance.Node, action *provenance.Action) *provenance.Node {
	if n == nil || !n.PutSince(action.Rev) {
		return n
	}
	var newest *provenance.Node
	provenance.WalkWithExposure(slices.Concat(action.Session.Given[:action.Given], action.Cites), func(seen *provenance.Node) bool {
		if seen.Kind == eventlog.KindObservation && seen.Parents[0] == n && (newest == nil || seen.Index > newest.Index) {
			newest = seen
		}
		return seen.Index > n.Index
	})
	return newest
}

// Into returns a copy of the arguments, with a passage and its writer on each that is quoted.
func (q Quotes) Into(arguments []Argument) []Argument {
	quoted := slices.Clone(arguments)
	for i, argument := range quoted {
		if text, found := q[argument.named()]; found && argument.AtFault {
			passage, writer := text.Quote(argument.Value, passageBytes)
			quoted[i].Passage, quoted[i].WrittenBy = passage, shortened(writer, writerBytes)
		}
	}
	return quoted
}

// For returns the text that is quoted for an argument, which is the zero value if there is none.
func (q Quotes) For(a Argument) tracing.Quotable { return q[a.named()] }

func (a Argument) named() eventlog.ArgumentValue {
	return eventlog.ArgumentValue{Name: a.Name, Value: a.Value}
}

func shortened(text string, size int) string {
	if len(text) <= size {
		return text
	}
	return strings.ToValidUTF8(text[:size], "") + "…"
}
