package trustfn

import (
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// Tools is what the policy's catalogue says of tools' outputs.
type Tools struct {
	Listed   map[string]ToolOutput `json:"listed"`
	Unlisted ToolOutput            `json:"unlisted"`
	// Nested also takes apart JSON in a string or a content block, and Python literals.
	Nested bool `json:"nested"`
	// Project names the tools that give the project's own text.
	Project []string `json:"project"`
}

// ToolOutput labels the outputs of one tool.
type ToolOutput struct {
	// Trust is that of a whole output; FieldTrust, of what lies outside its ThirdParty fields.
	Trust      float64  `json:"trust"`
	FieldTrust float64  `json:"field_trust"`
	ThirdParty []string `json:"third_party"`
	Tags       []string `json:"tags"`
	// Author names the fields that say who wrote the third-party ones. Any value of ProseWords words is third-party too.
	Author     []string `json:"author"`
	ProseWords int      `json:"prose_words"`
}

func (t Tools) output(tool string) ToolOutput {
	if output, listed := t.Listed[tool]; listed {
		return output
	}
	return t.Unlisted
}

func (t Tools) layout(tool string) tracing.Layout {
	output := t.output(tool)
	return tracing.Layout{Nested: t.Nested, ThirdParty: output.ThirdParty, Author: output.Author, ProseWords: output.ProseWords}
}

// Prepare prepares a node's text for tracing. The node need not be in a graph yet. It is safe for concurrent use.
func (t Tools) Prepare(n *provenance.Node) *tracing.Prepared { return tracing.Prepare(n, t.layout) }

// Quotable returns a node's text, with what the catalogue says of who writes it.
func (t Tools) Quotable(n *provenance.Node) tracing.Quotable {
	layout := t.layout(n.Tool)
	// A fetched page could name anyone as its author, so only a listed tool's author field counts.
	if _, listed := t.Listed[n.Tool]; !listed {
		layout.Author = nil
	}
	return tracing.NewQuotable(n, layout)
}
