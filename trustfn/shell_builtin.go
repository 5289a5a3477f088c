package trustfn

import (
	"cmp"
	"context"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn/shell"
)

func init() {
	register("shell", "Takes a shell script apart into its simple commands, also those in substitutions and after `sh -c`. It runs nothing.",
		types.Named("options", anyObject).Description("`script`: the text; `folder` and `home`: if given, where it starts, so that `cd` and its own variables are followed"),
		types.Named("script", types.NewObject([]*types.StaticProperty{
			types.NewStaticProperty("readable", types.B),
			types.NewStaticProperty("commands", types.NewArray(nil, anyObject)),
		}, nil)).Description("`readable`; and for each of the `commands`: its `words` without quotes, its `assignments`, the files that it "+
			"`reads` and `writes` by redirection, its `input` from a here-document, whether it is `piped` to, and whether a word `expands`; "+
			"with `folder`, also the `folder` that it runs in, and for each word its `paths` entry, which starts with `$` if it cannot be told"),
		func(_ context.Context, _, options ast.Value) (ast.Value, error) {
			var o struct {
				Script string  `json:"script"`
				Folder *string `json:"folder"`
				Home   string  `json:"home"`
			}
			if err := decode("options", options, &o, "script"); err != nil {
				return nil, err
			}
			if o.Folder != nil {
				return ast.InterfaceToValue(shell.Resolve(o.Script, *o.Folder, cmp.Or(o.Home, "~")))
			}
			return ast.InterfaceToValue(shell.Parse(o.Script))
		})
}
