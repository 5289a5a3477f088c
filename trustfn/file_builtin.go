package trustfn

import (
	"context"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

func init() {
	register("file", "Says what is known of a path that a call has written, in any run of the space.",
		types.Named("options", anyObject).Description("`path`: an absolute path; `untrusted`: the category that marks untrusted text"),
		types.Named("file", types.NewAny(types.Nl, types.NewObject([]*types.StaticProperty{
			types.NewStaticProperty("id", types.S),
			types.NewStaticProperty("outside", types.B),
			types.NewStaticProperty("downloaded", types.B),
			types.NewStaticProperty("own_run", types.B),
			types.NewStaticProperty("texts", stringSet),
		}, nil))).Description("null, or its node's `id`; `outside` if it derives from others' text; `downloaded` if it, or a folder above it, "+
			"is wholly theirs; `own_run` if this run wrote it; and the readable `texts` that this run wrote there, oldest first"),
		file)
}

func file(ctx context.Context, node, options ast.Value) (ast.Value, error) {
	binding, err := actionBinding(ctx, node)
	if err != nil {
		return nil, err
	}
	var o struct {
		Path      string `json:"path"`
		Untrusted any    `json:"untrusted"`
	}
	if err := decode("options", options, &o, "path", "untrusted"); err != nil {
		return nil, err
	}
	untrusted, err := binding.Lineage.categoryOf(options.(ast.Object).Get(ast.StringTerm("untrusted")))
	if err != nil {
		return nil, err
	}
	nodes := binding.Lineage.graph.FilesAt(o.Path)
	if len(nodes) == 0 {
		return ast.Null{}, nil
	}
	level := notOutside
	for _, n := range nodes {
		level = max(level, untrusted.outside.At(n))
	}
	own, texts := writtenIn(binding.Evidence.Session.Run, nodes), []string{}
	for _, n := range own {
		if readable, err := binding.Evidence.CanRead(n); err != nil {
			return nil, err
		} else if readable && n.Content != "" {
			texts = append(texts, n.Content)
		}
	}
	return ast.InterfaceToValue(map[string]any{
		"id": nodes[0].ID, "outside": level != notOutside, "downloaded": level == whollyOutside, "own_run": len(own) > 0, "texts": texts,
	})
}

// writtenIn returns those of some files' nodes that a run wrote, with their earlier nodes and what they were copied from, oldest first.
func writtenIn(run *provenance.Run, files []*provenance.Node) (own []*provenance.Node) {
	provenance.Walk(files, func(n *provenance.Node) bool {
		if n.File == nil || (len(run.Records) > 0 && n.Rev < run.Records[0]) {
			return false
		}
		if n.Run == run.Name {
			own = append(own, n)
		}
		return true
	})
	slices.SortFunc(own, func(a, b *provenance.Node) int { return a.Index - b.Index })
	return own
}
