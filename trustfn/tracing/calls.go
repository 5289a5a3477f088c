package tracing

import (
	"maps"
	"regexp"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// callShape tells a policy whether a call may have fetched a page or read a file. It holds none of the call's values.
type callShape struct {
	// keys are the arguments' names, at any depth.
	keys []string
	// kinds are those of link and path that a value is or holds, and "erased" if the arguments are gone.
	kinds []string
}

// shapeOfCall describes the call that gave an output, in the same way for every reader. If its reporter named
// none, that may be any earlier call of the tool in the reporter's session.
func (t *Tracer) shapeOfCall(output *provenance.Node) callShape {
	shape, known := t.memo.outputs[output]
	if known {
		return shape
	}
	calls := []*provenance.Action{output.Call}
	if output.Call == nil {
		calls = t.graph.Session(output.Writer, output.Run).Actions
	}
	for _, call := range calls {
		if call.Type == output.Tool && call.Rev < output.Rev {
			one := t.memo.shapeOf(call)
			shape = callShape{merged(shape.keys, one.keys), merged(shape.kinds, one.kinds)}
		}
	}
	t.memo.outputs[output] = shape
	return shape
}

func (m *memo) shapeOf(call *provenance.Action) callShape {
	if _, known := m.calls[call]; !known {
		m.calls[call] = newCallShape(call)
		m.nodes++
	}
	return m.calls[call]
}

func newCallShape(call *provenance.Action) callShape {
	args, err := eventlog.DecodeObject(call.Args)
	if call.Erased || call.TextLost || err != nil {
		return callShape{kinds: []string{"erased"}}
	}
	keys, kinds := map[string]bool{}, map[string]bool{}
	gatherShape(args, keys, kinds)
	for _, address := range values.Links(args) {
		// A doubtful link, such as notes.md, names a site or a file. Either is raw text.
		if address.Kind() == values.KindLink {
			kinds["link"] = true
		}
	}
	return callShape{slices.Sorted(maps.Keys(keys)), slices.Sorted(maps.Keys(kinds))}
}

// filePath matches what starts as a path does, or is one word that ends in an extension.
var filePath = regexp.MustCompile(`^(\.{0,2}[/\\]|~|[A-Za-z]:[/\\])|^[^\s@]+\.[A-Za-z]\w{0,5}$`)

func gatherShape(value any, keys, kinds map[string]bool) {
	switch value := value.(type) {
	case string:
		if filePath.MatchString(value) {
			kinds["path"] = true
		}
	case []any:
		for _, item := range value {
			gatherShape(item, keys, kinds)
		}
	case map[string]any:
		for key, item := range value {
			keys[key] = true
			gatherShape(item, keys, kinds)
		}
	}
}

// merged returns the union of two sorted sets, and changes neither.
func merged(a, b []string) []string {
	if slices.Equal(a, b) {
		return a
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}
