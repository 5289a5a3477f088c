package lint

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"

	"github.com/mapgraph-opa/mapgraph-opa/internal/authoring/lint/probe"
)

// mistypings holds, by the type that a rule expects of an argument, what a model may send instead.
var mistypings = map[string]struct {
	value ast.Value
	words string
}{
	"number": {ast.String("1,200"), `is text, such as "1,200"`},
	"array":  {ast.String("text"), "is one text, and no list"},
	"string": {ast.NewArray(ast.StringTerm("text")), "is a list"},
}

// dropouts finds the fields whose absence or wrong type makes a guard undefined, so that it lets the request through.
func (p *compiled) dropouts(ctx context.Context, g guard, all []guard) []Finding {
	// A mapping that drops out gives a credential no agent.
	if g.name == "matches" {
		return nil
	}
	if g.reads.Unfinished {
		return g.tooComplex()
	}
	peers := slices.DeleteFunc(slices.Clone(all), func(other guard) bool { return !g.overlaps(other) })
	var findings []Finding
	var reported []string
	// An inner field comes after the one that holds it, and is the better one to name.
	for _, field := range slices.Backward(g.reads.Fields) {
		if slices.ContainsFunc(reported, func(inner string) bool { return isWithin(inner, field.Name) }) {
			continue
		}
		for _, trial := range trialsOf(ctx, g, peers, field) {
			if at, tools := p.escapes(ctx, g, peers, trial.Trial); at != nil {
				findings = append(findings, g.finding(at, DropsOut, trial.problem(g, at, tools), trial.fix))
				reported = append(reported, field.Name)
				break
			}
		}
	}
	for _, report := range g.reports {
		if report.Unfinished {
			return append(findings, g.tooComplex()...)
		}
	}
	return findings
}

func (g guard) tooComplex() []Finding {
	return []Finding{g.finding(g.rule.Location, TooComplex, "this rule has too many cases to be checked",
		"split it, or test it yourself with each field missing and null")}
}

func isWithin(inner, outer string) bool {
	return strings.HasPrefix(inner, outer+".") || strings.HasPrefix(inner, outer+"[")
}

type trial struct {
	probe.Trial
	words, fix string
}

// problem says where the rule is, if the fault lies in a helper.
func (t trial) problem(g guard, at *ast.Location, tools []string) string {
	rule := strings.TrimSuffix(g.name, "s")
	if len(tools) > 0 {
		rule += " on " + strings.Join(tools, ", ")
	}
	if start := g.rule.Location; at.File != start.File || at.Row < start.Row || at.Row > start.Row+bytes.Count(start.Text, []byte("\n")) {
		rule += fmt.Sprintf(" (%s:%d)", filepath.Base(start.File), start.Row)
	}
	return fmt.Sprintf("the %s drops out when %s %s", rule, t.Field.Name, t.words)
}

const (
	fixMissing = "put the safe case in a helper, and write `not _helper`; in a message, read the field with object.get and a default"
	fixType    = "put the safe case in a helper that checks the type, as with is_number or is_string, and write `not _helper`"
)

func trialsOf(ctx context.Context, g guard, peers []guard, field *probe.Field) []trial {
	absent := trial{probe.Trial{Field: field}, "is missing", fixMissing}
	null := trial{probe.Trial{Field: field, Value: ast.Null{}}, "is null", fixType}
	switch {
	case field.Key != "":
		absent.fix = "look the entry up with object.get and a careful default, or add a rule for keys that the table lacks"
		return []trial{absent}
	case field.AlwaysPresent:
		return []trial{null}
	}
	trials := []trial{absent}
	// Where the author lets a missing field pass, a null is no worse.
	if !g.follow(ctx, absent.Trial).RuledOut() {
		trials = append(trials, null)
	}
	// A model writes the arguments, so they can have any type. Rules that tell several types apart have thought of that.
	if types := expectedTypes(peers, field); field.Argument != "" && len(types) == 1 {
		if other, known := mistypings[types[0]]; known {
			trials = append(trials, trial{probe.Trial{Field: field, Value: other.value}, other.words, fixType})
		}
	}
	return trials
}

func expectedTypes(guards []guard, field *probe.Field) []string {
	var types []string
	for _, g := range guards {
		for _, read := range g.reads.Fields {
			if read.Name == field.Name {
				types = append(types, read.Types...)
			}
		}
	}
	slices.Sort(types)
	return slices.Compact(types)
}

// escapes returns where a guard drops out on a trial with nothing else to stop the request, and for which tools.
func (p *compiled) escapes(ctx context.Context, g guard, peers []guard, trial probe.Trial) (at *ast.Location, tools []string) {
	if len(g.tools) == 0 {
		return p.escapesAt(ctx, g, peers, trial), nil
	}
	for _, trial.Tool = range g.tools {
		if found := p.escapesAt(ctx, g, peers, trial); found != nil {
			at, tools = found, append(tools, trial.Tool)
		}
	}
	return at, tools
}

func (p *compiled) escapesAt(ctx context.Context, g guard, peers []guard, trial probe.Trial) *ast.Location {
	report := g.follow(ctx, trial)
	if report.DropsOutAt() == nil || report.Fails || p.catalogueHolds(trial) {
		return nil
	}
	covers := func(peer guard) bool {
		if peer.reads.Unfinished {
			return false
		}
		other := peer.follow(ctx, trial)
		return !other.Unfinished && other.Covers(report.Outcome)
	}
	if slices.ContainsFunc(peers, covers) {
		return nil
	}
	return report.DropsOutAt()
}

// catalogueHolds reports whether `required` holds the call. It asks for a value of any type, and in a list for only one.
func (p *compiled) catalogueHolds(trial probe.Trial) bool {
	_, isNull := trial.Value.(ast.Null)
	if trial.Field.Argument == "" || trial.Field.InList || (trial.Value != nil && !isNull) {
		return false
	}
	argument := strings.ToLower(trial.Field.Argument)
	return slices.ContainsFunc(p.required[trial.Tool], func(name string) bool {
		return strings.ToLower(name) == argument || isWithin(strings.ToLower(name), argument)
	})
}
