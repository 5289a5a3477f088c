package tracing

import (
	"bytes"
	"encoding/json"
	"slices"
	"sync/atomic"

	"github.com/open-policy-agent/opa/v1/util"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// textSpec is a text, with all that its prepared form depends on. It does not point into a graph, so it
// can be prepared while the graph changes.
type textSpec struct {
	// A node has content, and an action has args.
	content string
	args    json.RawMessage
	// An output is split by its layout. Once it is verified, it is read as prose too.
	output, prose bool
	layout        values.Layout
	// named is set for a source that mapgraph.named can be asked about.
	named bool
}

func specOf(n *provenance.Node, layoutOf func(tool string) Layout) textSpec {
	spec := textSpec{content: n.Content, output: n.Kind == eventlog.KindToolOutput, named: n.Type == provenance.TypeResource && len(n.Tags) > 0}
	spec.prose = !spec.output || n.Vouch != nil
	if spec.output {
		spec.layout = layoutOf(n.Tool)
		// A trust that the operator stated holds for the whole output, so no field is a third party's.
		if n.Trust != nil {
			spec.layout = Layout{Nested: spec.layout.Nested}
		}
	}
	return spec
}

func (spec *textSpec) sameText(other *textSpec) bool {
	return spec.content == other.content && bytes.Equal(spec.args, other.args)
}

func (spec *textSpec) equal(other *textSpec) bool {
	return spec.sameText(other) && spec.output == other.output && spec.prose == other.prose && spec.named == other.named &&
		spec.layout.Nested == other.layout.Nested && spec.layout.ProseWords == other.layout.ProseWords &&
		slices.Equal(spec.layout.ThirdParty, other.layout.ThirdParty) && slices.Equal(spec.layout.Author, other.layout.Author)
}

// Prepared is a text that is ready for tracing.
type Prepared struct {
	*sketch
	whole, asProse *values.Text
	parts          *values.Parts
	bytes          int
}

// sketch is the small part of a prepared text. A search needs no more of a text that lacks its values.
type sketch struct {
	spec   textSpec
	filter *values.BloomFilter
	// people holds mail addresses by first name. Two are enough to show a namesake.
	people       map[string][]string
	links, names []string
	// cached is set while the cache holds the full form.
	cached atomic.Bool
}

// Prepare prepares the text of a node, which need not be in a graph yet. It is safe for concurrent use.
func Prepare(n *provenance.Node, layoutOf func(tool string) Layout) *Prepared {
	return specOf(n, layoutOf).prepare()
}

// PrepareArguments prepares an action's arguments. Later actions search them, to tell whether a tool only echoed a value.
func PrepareArguments(args json.RawMessage) *Prepared { return textSpec{args: args}.prepare() }

func (spec textSpec) prepare() *Prepared {
	p := &Prepared{sketch: &sketch{spec: spec}}
	if spec.args != nil {
		var decoded any
		if util.UnmarshalJSON(spec.args, &decoded) != nil {
			decoded = string(spec.args)
		}
		p.whole = values.Arguments(decoded)
	} else {
		p.whole = values.Whole(spec.content)
	}
	if spec.prose {
		p.asProse = values.Prose(spec.content)
	}
	if spec.output {
		p.parts = new(values.Output(spec.content, spec.layout))
		p.bytes = p.parts.Precompute()
		p.people = byFirstName(p.parts.People)
	} else if spec.args == nil {
		p.people = byFirstName(p.whole.People())
	}
	if spec.named {
		p.links, p.names = values.Named(spec.content)
	}
	p.bytes += p.whole.Precompute() + p.asProse.Precompute()
	p.filter = p.whole.Filter()
	return p
}

// heap estimates the bytes of a sketch. Its text is the graph's.
func (s *sketch) heap() int64 {
	const summaryBytes, personBytes, namingBytes = 400, 160, 48
	return int64(summaryBytes + s.filter.Bytes() + personBytes*len(s.people) + namingBytes*(len(s.links)+len(s.names)))
}
