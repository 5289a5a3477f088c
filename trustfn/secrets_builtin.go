package trustfn

import (
	"context"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn/secrets"
)

func init() {
	register("secrets", "Finds keys, tokens and passwords in a text. It needs no graph, so the node may be `{}`.",
		types.Named("options", anyObject).Description("`text`: the text"),
		types.Named("secrets", types.NewArray(nil, types.NewObject([]*types.StaticProperty{
			types.NewStaticProperty("rule", types.S),
			types.NewStaticProperty("value", types.S),
		}, nil))).Description("Each secret's `value` and the `rule` that found it, in the order of the text"),
		func(_ context.Context, _, options ast.Value) (ast.Value, error) {
			var o struct {
				Text string `json:"text"`
			}
			if err := decode("options", options, &o, "text"); err != nil {
				return nil, err
			}
			found := []any{}
			for _, f := range secrets.Detect(o.Text) {
				found = append(found, map[string]any{"rule": f.Rule, "value": o.Text[f.Start:f.End]})
			}
			return ast.InterfaceToValue(found)
		})
}
