package lint

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"

	"github.com/mapgraph-opa/mapgraph-opa/internal/authoring/lint/probe"
	"github.com/mapgraph-opa/mapgraph-opa/internal/authoring/project"
)

// unnamedTool is a name that no rule mentions.
const unnamedTool = "\x00"

// guard is one definition of a hold, a deny or another rule that authors add to.
type guard struct {
	rule      *ast.Rule
	pkg, name string
	policy    probe.Policy
	// reads is what the rule reads of a request of which nothing is known.
	reads probe.Report
	// tools lists the tools that it is about. It is empty unless it names them all.
	tools []string
	// reports holds what came of each trial, since every rule is asked about its peers'.
	reports map[string]probe.Report
}

func (p *compiled) guards(ctx context.Context) []guard {
	followed := map[*ast.Rule]bool{}
	for _, rule := range p.authored.Rules {
		ast.WalkRules(rule, func(branch *ast.Rule) bool {
			followed[branch] = true
			return false
		})
	}
	var guards []guard
	for _, rule := range p.authored.Rules {
		if !slices.ContainsFunc(p.authored.ExtensionPoints, func(point ast.Ref) bool { return point.Equal(pathOf(rule)) }) {
			continue
		}
		g := guard{rule: rule, reports: map[string]probe.Report{}}
		g.pkg, g.name = split(pathOf(rule))
		input := project.InputSchema(strings.TrimPrefix(g.pkg, "mapgraph."))
		g.policy = probe.Policy{Compiler: p.compiler, Followed: followed, Data: p.data, Custom: p.custom, Input: input}
		g.reads = g.follow(ctx, probe.Trial{})
		if g.follow(ctx, probe.Trial{Tool: unnamedTool}).RuledOut() {
			g.tools = slices.DeleteFunc(slices.Sorted(maps.Keys(g.reads.Tools)), func(tool string) bool {
				return g.follow(ctx, probe.Trial{Tool: tool}).RuledOut()
			})
		}
		guards = append(guards, g)
	}
	return guards
}

func (g guard) follow(ctx context.Context, trial probe.Trial) probe.Report {
	key := trial.Tool
	if trial.Field != nil {
		key = fmt.Sprintf("%q %q %v", trial.Tool, trial.Field.Name, trial.Value)
	}
	report, known := g.reports[key]
	if !known {
		report = g.policy.Follow(ctx, g.rule, trial)
		g.reports[key] = report
	}
	return report
}

func (g guard) finding(at *ast.Location, kind, problem, fix string) Finding {
	return findingAt(at, g.rule.Location, kind, problem, fix)
}

// overlaps reports whether one request may meet both.
func (g guard) overlaps(other guard) bool {
	shareATool := slices.ContainsFunc(g.tools, func(tool string) bool { return slices.Contains(other.tools, tool) })
	return g.pkg == other.pkg && (shareATool || len(g.tools) == 0 || len(other.tools) == 0)
}

// unknownFields also covers helpers in other packages, which the schema of the rule's own does not.
func (g guard) unknownFields() []Finding {
	var findings []Finding
	for _, field := range g.reads.UnknownFields {
		problem := fmt.Sprintf("in package %s, %s has no field %s, so this is always undefined", g.pkg, field.Parent, field.Key)
		fix := suggest(field.Key, field.Known)
		switch {
		case field.Parent == probe.CustomData:
			problem = fmt.Sprintf("mapgraph.config.custom has no key %s, so this is undefined", field.Key)
			fix = "add it to data.yaml, or " + fix
		case len(field.Known) == 0:
			fix = field.Parent + " is no object: see its type in schemas/"
		}
		findings = append(findings, g.finding(field.At, UnknownName, problem, fix))
	}
	return findings
}

// unknownToolNames checks the tools and arguments that the rule names against the real ones.
func (g guard) unknownToolNames(tools Tools) []Finding {
	var findings []Finding
	var arguments []string
	allKnown := len(g.tools) > 0
	for _, name := range g.tools {
		tool := tools.find(name)
		allKnown = allKnown && tool != nil && !tool.takesAnything
		if tool != nil {
			arguments = append(arguments, tool.arguments...)
			continue
		}
		others := slices.DeleteFunc(tools.names(), func(other string) bool { return slices.Contains(g.tools, other) })
		if actual := closest(name, others, similarTools); actual != "" {
			problem := fmt.Sprintf("no tool is called %q, so this %s misses %q", name, g.name, actual)
			findings = append(findings, g.finding(g.reads.Tools[name], UnknownTool, problem, fmt.Sprintf("write %q", tools.respelt(name, actual))))
		}
	}
	for _, field := range g.reads.Fields {
		// Only the top is checked, since schemas often leave the rest open.
		if name := field.Argument; allKnown && name != "" && !strings.Contains(name, ".") && !slices.Contains(arguments, name) {
			problem := fmt.Sprintf("no argument %q is known for %s, so the %s never sees it", name, strings.Join(g.tools, " or "), g.name)
			findings = append(findings, g.finding(field.At, UnknownArgument, problem, suggest(name, arguments)))
		}
	}
	return findings
}
