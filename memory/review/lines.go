package review

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/open-policy-agent/opa/v1/rego"
)

// Line is a line of YAML for the catalogue, which would spare people a question.
type Line struct {
	// Kind is "allowed" for a key to add to the tool's entry. It is "entry" for a whole entry, made
	// from the inferred one, and "harmless" for a whole entry that is right only if the tool just reads.
	Kind string `json:"kind"`
	YAML string `json:"yaml"`
}

// suggest gives the rankings their lines. All the values come in the order of the ranking.
func (a *Activity) suggest(ctx context.Context, calls []*heldCall, values []*HeldValue) (err error) {
	for _, value := range a.Values {
		if !value.canBeListed() {
			continue
		}
		if value.Line, err = lineAccepting(ctx, value); err != nil {
			return err
		}
	}
	for _, tool := range a.Tools {
		own := slices.DeleteFunc(slices.Clone(calls), func(c *heldCall) bool { return c.tool != tool.Type })
		tool.Reason, tool.Causes = commonestReason(own)
		granted := slices.DeleteFunc(slices.Clone(values), func(v *HeldValue) bool {
			return v.Type != tool.Type || v.Granted == 0 || v.wasRefusedOrBlocked() || !v.canBeListed()
		})
		if len(granted) > 0 {
			tool.Line, err = lineAccepting(ctx, granted[:min(len(granted), rowsPerRanking)]...)
		} else if tool.Asked > 0 && len(own) > 0 && !slices.ContainsFunc(own, func(c *heldCall) bool { return !c.untraced || c.refused }) {
			tool.Line = &Line{Kind: "harmless", YAML: inlineYAML(tool.Type) + ": {risk: low, steering: []}"}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (v *HeldValue) wasRefusedOrBlocked() bool { return v.Refused > 0 || v.Asked < v.Held }

// canBeListed is false for a value with a star, as an attacker could choose one that fits far more than itself.
func (v *HeldValue) canBeListed() bool {
	shownWhole := v.Name == v.whole.Name && v.Value == v.whole.Value
	return (v.Granted > 0 || !v.wasRefusedOrBlocked()) && shownWhole && !strings.Contains(v.Name+v.Value, "*")
}

// lineAccepting returns the line under which one tool takes these values, or nil if no pattern can stand for one.
func lineAccepting(ctx context.Context, values ...*HeldValue) (*Line, error) {
	allowed := map[string]any{}
	for _, value := range values {
		pattern, err := patternFor(ctx, value)
		if err != nil || pattern == "" || strings.Contains(pattern, "*") {
			return nil, err
		}
		listed, _ := allowed[value.Name].([]any)
		allowed[value.Name] = append(listed, pattern)
	}
	call := values[0].latest
	if call.inferred == nil {
		return &Line{Kind: "allowed", YAML: "allowed: " + inlineYAML(allowed)}, nil
	}
	// An entry replaces the inferred one whole, so it must say again what steers.
	var keys []string
	for _, key := range []string{"risk", "steering", "watched", "paths", "local"} {
		if value, has := call.inferred[key]; has {
			keys = append(keys, key+": "+inlineYAML(value))
		}
	}
	return &Line{Kind: "entry", YAML: fmt.Sprintf("%s: {%s, allowed: %s}", inlineYAML(call.tool), strings.Join(keys, ", "), inlineYAML(allowed))}, nil
}

var canonicalForm = sync.OnceValues(func() (rego.PreparedEvalQuery, error) {
	return rego.New(rego.Query(`mapgraph.sightings({"graph": {}, "given": []}, input)[0].canonical`)).PrepareForEval(context.Background())
})

// patternFor asks the gate's own built-in for the form in which it compares a value: a link, say, has no scheme there.
func patternFor(ctx context.Context, v *HeldValue) (string, error) {
	options := map[string]any{"value": v.Value, "untrusted": map[string]any{"factor": 0}}
	if paths, _ := v.latest.inferred["paths"].([]any); slices.Contains(paths, any(v.Name)) {
		options["root"] = v.latest.root
	}
	query, err := canonicalForm()
	if err != nil {
		return "", err
	}
	results, err := query.Eval(ctx, rego.EvalInput(options))
	if err != nil || len(results) == 0 {
		return "", err
	}
	canonical, isText := results[0].Expressions[0].Value.(string)
	if !isText {
		return "", errors.New("mapgraph.sightings gave no canonical form")
	}
	if canonical == strings.ToLower(v.Value) {
		return v.Value, nil
	}
	return canonical, nil
}

// inlineYAML writes a JSON value as YAML on one line. Texts are quoted in ASCII, so that none can end the line or hide a letter.
func inlineYAML(value any) string {
	var parts []string
	switch value := value.(type) {
	case string:
		return fmt.Sprintf("%+q", value)
	case []any:
		for _, item := range value {
			parts = append(parts, inlineYAML(item))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			parts = append(parts, inlineYAML(key)+": "+inlineYAML(value[key]))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	}
	return fmt.Sprint(value)
}
