package render

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
)

// action returns an action's type with all of its arguments.
func action(a memory.Action) string {
	var args strings.Builder
	encoder := json.NewEncoder(&args)
	// A person must be able to read a URL as the tool will get it.
	encoder.SetEscapeHTML(false)
	if len(a.Args) == 0 || encoder.Encode(a.Args) != nil {
		return a.Type
	}
	return a.Type + " " + strings.TrimSpace(args.String())
}

func arguments(w io.Writer, traced []policy.Argument, name func(string) string) {
	for _, argument := range traced {
		origin := phrasing.Origins.Of(argument.Origin)
		if argument.From != "" {
			origin += " (" + name(argument.From) + ")"
		}
		if argument.AtFault {
			origin += " [at fault]"
		}
		if argument.Effect != "" {
			line(w, "    it %s %q: %s", phrasing.Effects.Of(argument.Effect), argument.Value, origin)
		} else {
			line(w, "    argument %s = %q: %s", argument.Name, argument.Value, origin)
		}
		if quote := phrasing.Passage(argument); quote != "" {
			line(w, "      %s", quote)
		}
	}
}

func effects(w io.Writer, all []policy.Effect) {
	for _, effect := range all {
		line(w, "    effect: %s", phrasing.Effect(effect))
	}
}

func inferred(w io.Writer, entry map[string]any) {
	if entry != nil {
		line(w, "    no catalogue lists the tool, so its entry was %s", action(memory.Action{Type: "inferred:", Args: entry}))
	}
}
