// Package probe follows a compiled rule with all of its input unknown but for one field, which is
// absent or has an odd value. It tells a rule that then drops out from one that is about other requests.
package probe

import (
	"context"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

const (
	// ToolField holds the name of the action's tool.
	ToolField = "input.action.type"
	// CustomData is the rule of ours that holds an author's own data.
	CustomData = "data.mapgraph.settings.custom"
	// maxSteps bounds the work on one rule, and maxUnrolled the constant collections that are gone through one by one.
	maxSteps    = 20_000
	maxUnrolled = 32
)

// Policy is what rules are followed in.
type Policy struct {
	Compiler *ast.Compiler
	// Followed holds the rules to look into. The value of any other is unknown.
	Followed map[*ast.Rule]bool
	Data     ast.Value
	// Custom is the value of [CustomData], or nil in a project that has no such rule.
	Custom ast.Value
	// Input is the JSON Schema of the input.
	Input map[string]any
}

// Trial is a hypothetical request, in which one field is absent or has an odd value. The zero value knows nothing.
type Trial struct {
	Tool  string
	Field *Field
	// Value is that of the field, or nil if it is absent.
	Value ast.Value
}

// Field is something that a rule reads, and that a request may lack.
type Field struct {
	Name string
	At   *ast.Location
	// Argument is its dotted name, if it is among the action's arguments. InList says that a list lies on the way.
	Argument string
	InList   bool
	// AlwaysPresent is set for a field that can only be null.
	AlwaysPresent bool
	// Key names the value by which it is looked up, if it is an entry of a table.
	Key   string
	table ast.Value
	// Types holds the types that the rule takes it to have.
	Types []string
}

// UnknownField is a field that the input never has, or that the author's data lacks.
type UnknownField struct {
	At          *ast.Location
	Parent, Key string
	// Known lists the fields that the parent has.
	Known []string
}

// Report is what came of following a rule.
type Report struct {
	Outcome
	// Fails is set when a built-in refuses the trial's value, so that the server refuses the request.
	Fails bool
	// Unfinished is set when the rule has too many paths to follow.
	Unfinished bool

	Fields        []*Field
	UnknownFields []UnknownField
	// Tools holds the names that the rule compares the tool's with, and where.
	Tools map[string]*ast.Location
}

// Follow reports on one definition of a rule.
func (p Policy) Follow(ctx context.Context, rule *ast.Rule, trial Trial) Report {
	r := run{Policy: p, ctx: ctx, trial: trial, known: map[visit][]result{}, report: Report{Tools: map[string]*ast.Location{}}}
	r.report.Outcome = anyOf(r.body(path{Outcome: holds}, rule.Body))
	return r.report
}

type run struct {
	Policy
	ctx    context.Context
	trial  Trial
	report Report
	steps  int
	// known holds the values of the rules that have been followed.
	known map[visit][]result
}

type visit struct {
	rule      string
	abandoned bool
}

// exhausted counts a step, and reports whether there have been too many.
func (r *run) exhausted() bool {
	r.steps++
	r.report.Unfinished = r.steps > maxSteps
	return r.report.Unfinished
}

func (r *run) field(name string) *Field {
	if at := slices.IndexFunc(r.report.Fields, func(f *Field) bool { return f.Name == name }); at >= 0 {
		return r.report.Fields[at]
	}
	return nil
}

// expect notes the type that the rule takes a value to have.
func (r *run) expect(v value, kind string) {
	if f := r.field(v.name); f != nil && !slices.Contains(f.Types, kind) {
		f.Types = append(f.Types, kind)
	}
}

// compared notes the constants with which a value is compared, if it is the tool's name.
func (r *run) compared(p path, v value, others ...*ast.Term) {
	if v.name != ToolField {
		return
	}
	for _, other := range others {
		if tool, is := other.Value.(ast.String); is && r.report.Tools[string(tool)] == nil {
			r.report.Tools[string(tool)] = p.at
		}
	}
}
