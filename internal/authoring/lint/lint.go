// Package lint finds what, in an author's project, lets through a request that it was written to stop.
package lint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/loader"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

// The kinds of finding.
const (
	NeverEvaluated  = "never-evaluated"
	UnknownName     = "unknown-name"
	Refused         = "refused"
	DropsOut        = "drops-out"
	TooComplex      = "too-complex"
	UnknownArgument = "unknown-argument"
	UnknownTool     = "unknown-tool"
)

// Finding is one fault.
type Finding struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Kind    string `json:"kind"`
	Problem string `json:"problem"`
	Fix     string `json:"fix"`
	// within is the start of the rule or catalogue entry that it is about.
	within *ast.Location
}

func findingAt(at, within *ast.Location, kind, problem, fix string) Finding {
	return Finding{File: at.File, Line: at.Row, Kind: kind, Problem: problem, Fix: fix, within: within}
}

// Report lists the findings by file and line, and counts those that a comment accepts.
type Report struct {
	Findings []Finding `json:"findings"`
	Accepted int       `json:"accepted"`
}

// Project checks the project in a folder. Names of tools and arguments are checked against the tools, if there are any.
func Project(ctx context.Context, dir string, tools Tools) (Report, error) {
	p, err := compile(dir)
	if err != nil {
		return Report{}, err
	}
	findings := p.neverEvaluated()
	refusals := bundle.CheckRules(p.compiler)
	findings = append(findings, p.refused(refusals, findings)...)
	if err := p.readData(ctx, refusals == nil); err != nil {
		// A bundle with a package outside its roots cannot be read, and a finding says it better.
		if !slices.ContainsFunc(p.authored.Rules, isOutsideRoot) || len(findings) == 0 {
			return Report{}, err
		}
		return reportOf(findings)
	}
	findings = append(findings, p.unknownRules()...)
	guards := p.guards(ctx)
	for _, g := range guards {
		findings = slices.Concat(findings, g.unknownFields(), p.dropouts(ctx, g, guards), g.unknownToolNames(tools))
	}
	inCatalogue, err := p.catalogueFindings(tools)
	if err != nil {
		return Report{}, err
	}
	return reportOf(append(findings, inCatalogue...))
}

type compiled struct {
	dir      string
	compiler *ast.Compiler
	authored bundle.Authored
	// data is the bundle's, and custom the author's own part of it.
	data, custom ast.Value
	// required holds the arguments that each tool of the catalogue must have.
	required map[string][]string
}

func compile(dir string) (*compiled, error) {
	if info, err := os.Stat(dir); err != nil {
		return nil, err
	} else if !info.IsDir() {
		return nil, fmt.Errorf("%s is a file: name the project's folder", dir)
	}
	loaded, err := loader.NewFileLoader().WithProcessAnnotation(true).Filtered([]string{dir}, func(path string, info fs.FileInfo, _ int) bool {
		return !info.IsDir() && !strings.HasSuffix(path, ".rego")
	})
	if err != nil {
		return nil, err
	}
	p := &compiled{dir: dir, compiler: ast.NewCompiler()}
	if p.compiler.Compile(loaded.ParsedModules()); p.compiler.Failed() {
		return nil, p.compiler.Errors
	}
	if len(p.compiler.GetRulesExact(ast.MustParseRef("data.mapgraph.gate.decision"))) == 0 {
		return nil, errors.New(dir + " is not a policy project: it lacks mapgraph-opa's own policies, which `init` writes")
	}
	p.authored, err = bundle.FindAuthored(p.compiler)
	return p, err
}

func reportOf(findings []Finding) (Report, error) {
	report := Report{Findings: []Finding{}}
	comments := acceptances{}
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Problem, b.Problem))
	})
	for _, finding := range findings {
		accepted, err := comments.accept(finding)
		if err != nil {
			return Report{}, err
		}
		if accepted {
			report.Accepted++
			continue
		}
		finding.within = nil
		report.Findings = append(report.Findings, finding)
	}
	report.Findings = slices.Compact(report.Findings)
	return report, nil
}
