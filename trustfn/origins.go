package trustfn

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/internal/values"
)

// maxValues bounds the values that one call traces. Past it comes an error.
const maxValues = 4096

// ErrTooManyValues says nothing of any memory, so the caller may be told.
var ErrTooManyValues = fmt.Errorf("an argument holds more values to trace than the limit of %d", maxValues)

func init() {
	sighting := types.NewAny(types.Nl, anyObject)
	register("origins", "Tells where each value in an argument was seen, across all that an action rests on and its ancestors.",
		types.Named("options", anyObject).Description(
			"`value`: the argument; `links`: trace only the addresses inside it; `untrusted`: the category that marks untrusted text"),
		types.Named("values", types.NewArray(nil, types.NewObject([]*types.StaticProperty{
			types.NewStaticProperty("value", types.S),
			types.NewStaticProperty("doubtful", types.B),
			types.NewStaticProperty("source", sighting),
			types.NewStaticProperty("field", sighting),
			types.NewStaticProperty("untrusted", sighting),
		}, nil))).Description("for each `value`: the best trusted `source` and tool `field` that state it and the first `untrusted` "+
			"text that mentions it, each null or with `id`, `trust` and `tags`; `doubtful` if it may be no address"),
		origins)
}

// Evidence is what an action rests on.
type Evidence struct {
	Session *graphstore.Session
	Cites   []*graphstore.Node
}

func origins(ctx context.Context, node, options ast.Value) (ast.Value, error) {
	binding, err := bindingFor(ctx, node)
	if err != nil {
		return nil, err
	}
	if binding.Evidence == nil {
		return nil, errors.New(`this query is not about an action: call it from the gate, or give the inline node "given"`)
	}
	var o struct {
		Value     any  `json:"value"`
		Links     bool `json:"links"`
		Untrusted any  `json:"untrusted"`
	}
	if err := decode("options", options, &o, "value", "untrusted"); err != nil {
		return nil, err
	}
	traced := values.Leaves
	if o.Links {
		traced = values.Links
	}
	found := traced(o.Value)
	if len(found) > maxValues {
		binding.Limit = ErrTooManyValues
		return nil, ErrTooManyValues
	}
	if len(found) == 0 {
		return ast.NewArray(), nil
	}
	category := ast.NewObject(ast.Item(ast.StringTerm("untrusted"), options.(ast.Object).Get(ast.StringTerm("untrusted"))))
	probe, err := binding.Lineage.probe(pathIntegrity, category)
	if err != nil {
		return nil, err
	}
	t := tracer{binding.Lineage, probe.(*integrityProbe), binding.Evidence}
	entries, results := t.entries(), []any{}
	for _, value := range found {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		results = append(results, t.trace(value, entries))
	}
	return ast.InterfaceToValue(results)
}

type tracer struct {
	*Lineage
	untrusted *integrityProbe
	*Evidence
}

func (t tracer) tainted(n *graphstore.Node) bool { return t.untrusted.taints.at(n).categories != 0 }

func (t tracer) trace(value values.Value, entries []*graphstore.Node) map[string]any {
	var source, field, untrusted *graphstore.Node
	better := func(best, n *graphstore.Node) bool { return best == nil || t.ownTrust(n) > t.ownTrust(best) }
	for _, n := range entries {
		trusted, foreign := t.texts(n)
		switch isTool := n.Kind == graphstore.KindToolOutput && n.Vouch == nil; {
		case trusted == nil || !trusted.States(value):
		case !isTool && better(source, n):
			source = n
		// A tool that repeats what untrusted text said, or what an agent sent it, is no witness.
		case isTool && untrusted == nil && better(field, n) && !t.sentBefore(value, n):
			field = n
		}
		if untrusted == nil && foreign != nil && foreign.Mentions(value) {
			untrusted = n
		}
	}
	// An agent may have put the value together from untrusted text in which it cannot be found.
	if source == nil && field == nil && untrusted == nil {
		for _, n := range slices.Concat(t.Session.Given, t.Cites) {
			if !t.isEntry(n) && n.Kind != graphstore.KindObservation && t.tainted(n) && t.document(n).whole().Mentions(value) {
				untrusted = n
				break
			}
		}
	}
	return map[string]any{
		"value": value.Text, "doubtful": value.Doubtful,
		"source": t.sighting(source), "field": t.sighting(field), "untrusted": t.sighting(untrusted),
	}
}

func (t tracer) sighting(n *graphstore.Node) any {
	if n == nil {
		return nil
	}
	return map[string]any{"id": n.ID, "trust": t.ownTrust(n), "tags": t.tags(n)}
}

// ownTrust is the trust of a node's own words: for a tool, of the fields that no third party wrote.
func (t tracer) ownTrust(n *graphstore.Node) float64 {
	if n.Vouch == nil && n.Trust == nil && n.Kind == graphstore.KindToolOutput {
		return t.tools.output(n.Tool).FieldTrust
	}
	if trust, _ := t.Labels(n); trust != nil {
		return *trust
	}
	return n.Assessed
}

// texts splits what entered at a node into trusted and untrusted text. Either can be nil.
func (t tracer) texts(n *graphstore.Node) (trusted, foreign *values.Text) {
	d := t.document(n)
	switch {
	case n.Kind == graphstore.KindObservation && n.Vouch == nil:
		// The source has changed since, so no label speaks for this text.
		if t.tainted(n) {
			return nil, d.whole()
		}
		return nil, nil
	case n.Kind == graphstore.KindToolOutput && n.Vouch == nil:
		if !t.fieldsTrusted(n) {
			return nil, d.whole()
		}
		if n.Trust != nil {
			return d.split(nil)
		}
		return d.split(t.tools.output(n.Tool).ThirdParty)
	case t.tainted(n):
		return nil, d.whole()
	}
	return d.prose(), nil
}

// fieldsTrusted leaves aside what the acting agent itself had read when it reported the output: had
// it forged that, it could as well have skipped the gate. Another agent's report gets no such credit.
func (t tracer) fieldsTrusted(n *graphstore.Node) bool {
	c := t.untrusted.categories[0]
	if t.ownTrust(n) < c.TrustBelow || overlap(t.tags(n), c.Tags) {
		return false
	}
	ownReport := n.Writer == t.Session.Agent && n.Run == t.Session.Run.Name
	return !slices.ContainsFunc(n.Parents, func(parent *graphstore.Node) bool {
		return (!ownReport || parent.Type != graphstore.TypeMessage) && t.tainted(parent)
	})
}

// sentBefore reports whether an action in the output's run carried the value before the output came.
func (t tracer) sentBefore(value values.Value, output *graphstore.Node) bool {
	run := t.graph.Runs[output.Run]
	if run == nil {
		return false
	}
	for _, session := range run.Sessions {
		for _, action := range session.Actions {
			if action.Rev < output.Rev && action.Args != nil && t.arguments(action).Mentions(value) {
				return true
			}
		}
	}
	return false
}
