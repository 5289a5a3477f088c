package trustfn

import (
	"context"
	"fmt"
	"regexp"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

var tracingOptions = types.Named("options", anyObject).Description(
	"`value`: the argument; `links`: trace only the addresses inside it; `root`: if given, values are paths, from that folder; " +
		"`untrusted`: the category that marks untrusted text")

func init() {
	register("sightings", "Lists the texts that hold each value of an argument, among all that an action rests on and its ancestors.",
		tracingOptions,
		types.Named("values", types.NewArray(nil, types.NewObject([]*types.StaticProperty{
			types.NewStaticProperty("value", types.S),
			types.NewStaticProperty("doubtful", types.B),
			types.NewStaticProperty("kind", types.S),
			types.NewStaticProperty("canonical", types.S),
			types.NewStaticProperty("key", types.B),
			types.NewStaticProperty("all_readable", types.B),
			types.NewStaticProperty("sightings", types.NewArray(nil, anyObject)),
		}, nil))).Description("for each `value`: its [`sightings`](#sightings), oldest first; `doubtful` if it may be no address; "+
			"its `kind` of address, if any, and `canonical` form; `key` if it is an object's key; `all_readable` if the agent may read every text that was searched"),
		traceWith((*tracing.Search).Sightings))

	seen := types.NewAny(types.Nl, anyObject)
	register("origins", "Like `sightings`, with the default rules for what vouches built in. Prefer `graph.origins`, which applies the bundle's own.",
		tracingOptions,
		types.Named("values", types.NewArray(nil, types.NewObject([]*types.StaticProperty{
			types.NewStaticProperty("value", types.S),
			types.NewStaticProperty("doubtful", types.B),
			types.NewStaticProperty("source", seen),
			types.NewStaticProperty("field", seen),
			types.NewStaticProperty("untrusted", seen),
		}, nil))).Description("for each `value`: the best trusted `source` and tool `field` that state it and the first `untrusted` "+
			"text that mentions it, each null or with `id`, `trust` and `tags`; `doubtful` if it may be no address"),
		traceWith((*tracing.Search).Origins))

	register("named", "Lists the links and names in the readable sources, among all that an action rests on, that have a tag and are not untrusted.",
		types.Named("options", anyObject).Description("`tag`: the tag, such as `user`; `untrusted`: the category that marks untrusted text; "+
			"`word`: if given, a word whose sentences are wanted"),
		types.Named("sources", types.NewArray(nil, anyObject)).Description(
			"for each, oldest first: `id`, `trust`, its `links` in canonical form, and its runs of capitalised words as `names`, in lower case; "+
				"with `word`, the `sentences` that hold it, and `other_run` if it is a prompt of another run"),
		named)

	register("matches", "Lists what a regular expression matches in the readable texts that an action rests on, and in the run's earlier calls.",
		types.Named("options", anyObject).Description("`pattern`: the expression; `untrusted`: the category that marks untrusted text"),
		types.Named("matches", types.NewArray(nil, anyObject)).Description(
			"for each, latest last and without repeats: the expression's `groups`, and the text's `id`, `tool`, `outside` and `kind`, "+
				"which is `call` for the arguments of a call that was not held"),
		matches)
}

func matches(ctx context.Context, node, options ast.Value) (ast.Value, error) {
	binding, err := actionBinding(ctx, node)
	if err != nil {
		return nil, err
	}
	var o struct {
		Pattern   string `json:"pattern"`
		Untrusted any    `json:"untrusted"`
	}
	if err := decode("options", options, &o, "pattern", "untrusted"); err != nil {
		return nil, err
	}
	pattern, err := regexp.Compile(o.Pattern)
	if err != nil {
		return nil, fmt.Errorf("options: %w", err)
	}
	search, err := binding.search(ctx, options)
	if err != nil {
		return nil, err
	}
	return toValue(search.Matches(pattern))
}

func named(ctx context.Context, node, options ast.Value) (ast.Value, error) {
	binding, err := actionBinding(ctx, node)
	if err != nil {
		return nil, err
	}
	var o struct {
		Tag       string `json:"tag"`
		Untrusted any    `json:"untrusted"`
		Word      string `json:"word"`
	}
	if err := decode("options", options, &o, "tag", "untrusted"); err != nil {
		return nil, err
	}
	search, err := binding.search(ctx, options)
	if err != nil {
		return nil, err
	}
	return toValue(search.Named(o.Tag, o.Word))
}

// traceWith returns a built-in that traces the argument in its options, and reports on it in one form.
func traceWith(report func(*tracing.Search, tracing.Argument) ([]any, error)) func(context.Context, ast.Value, ast.Value) (ast.Value, error) {
	return func(ctx context.Context, node, options ast.Value) (ast.Value, error) {
		binding, err := actionBinding(ctx, node)
		if err != nil {
			return nil, err
		}
		var o struct {
			Value     any     `json:"value"`
			Links     bool    `json:"links"`
			Root      *string `json:"root"`
			Untrusted any     `json:"untrusted"`
		}
		if err := decode("options", options, &o, "value", "untrusted"); err != nil {
			return nil, err
		}
		argument, err := tracing.ParseArgument(o.Value, o.Links, o.Root)
		if err != nil {
			binding.Limit = err
			return nil, err
		}
		if len(argument) == 0 {
			return ast.NewArray(), nil
		}
		search, err := binding.search(ctx, options)
		if err != nil {
			return nil, err
		}
		return toValue(report(search, argument))
	}
}

// search starts a search of the action's evidence, under the category `untrusted` of the options.
func (b *Binding) search(ctx context.Context, options ast.Value) (*tracing.Search, error) {
	untrusted, err := b.Lineage.categoryOf(options.(ast.Object).Get(ast.StringTerm("untrusted")))
	if err != nil {
		return nil, err
	}
	e := b.Evidence
	if e.traced == nil {
		e.traced = &tracing.Evidence{Session: e.Session, Cites: e.Cites, CanRead: e.CanRead}
	}
	return b.Lineage.tracer.Search(ctx, e.traced, untrusted)
}

func toValue(results []any, err error) (ast.Value, error) {
	if err != nil {
		return nil, err
	}
	return ast.InterfaceToValue(results)
}

// tracingLabels implements [tracing.Labels].
type tracingLabels struct{ lineage *Lineage }

func (t tracingLabels) Layout(tool string) tracing.Layout      { return t.lineage.tools.layout(tool) }
func (t tracingLabels) Kind(n *provenance.Node) string         { return KindOf(n) }
func (t tracingLabels) Tags(n *provenance.Node) []string       { return t.lineage.tags(n) }
func (t tracingLabels) Whose(n *provenance.Node) tracing.Whose { return t.lineage.Whose(n) }

func (t tracingLabels) IsOrigin(n *provenance.Node) bool {
	_, is := t.lineage.origin(n)
	return is
}

func (t tracingLabels) OwnTrust(n *provenance.Node) float64 {
	if n.Vouch == nil && n.Trust == nil && n.Kind == eventlog.KindToolOutput {
		return t.lineage.tools.output(n.Tool).FieldTrust
	}
	if trust, _ := t.lineage.Labels(n); trust != nil {
		return *trust
	}
	return n.Assessed
}
