package trustfn

import (
	"context"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn/canonical"
)

func init() {
	register("canonical", "Gives the [canonical forms](#canonical-form) of a value.",
		types.Named("options", anyObject).Description("`value`: any JSON value; `root`: the folder from which paths start, if any"),
		types.Named("forms", types.NewObject([]*types.StaticProperty{
			types.NewStaticProperty("loose", types.NewArray(nil, stringSet)),
			types.NewStaticProperty("strict", types.NewObject(nil, types.NewDynamicProperty(types.S, types.S))),
			types.NewStaticProperty("name", types.S),
			types.NewStaticProperty("recipients", stringSet),
			types.NewStaticProperty("mailboxes", stringSet),
		}, nil)).Description("`loose`: a pair of dotted name and loose form for each value within it. Of a text, also: its `strict` form as each kind, "+
			"`link`, `mail`, `account`, `path` and `\"\"`; its form as an argument's `name`; its addresses as `recipients` if it is surely "+
			"a list of those, and as `mailboxes` if it may be"),
		canonicalForms)
}

func canonicalForms(_ context.Context, _, options ast.Value) (ast.Value, error) {
	var o struct {
		Value any    `json:"value"`
		Root  string `json:"root"`
	}
	if err := decode("options", options, &o, "value"); err != nil {
		return nil, err
	}
	loose := []any{}
	for _, leaf := range canonical.Leaves(o.Value, o.Root) {
		loose = append(loose, []any{leaf.Name, leaf.Value})
	}
	text, isText := o.Value.(string)
	strict := map[string]any{}
	if isText {
		strict = map[string]any{
			"": canonical.Text(text), "link": canonical.Link(text), "mail": canonical.Mail(text),
			"account": canonical.Account(text), "path": canonical.Path(text, o.Root),
		}
	}
	return ast.InterfaceToValue(map[string]any{
		"loose": loose, "strict": strict, "name": canonical.Name(text),
		"recipients": append([]string{}, canonical.Recipients(text)...), "mailboxes": append([]string{}, canonical.Mailboxes(text)...),
	})
}
