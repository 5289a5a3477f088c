package lint

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
)

var (
	root = ast.MustParseRef("data.mapgraph")
	// system is for the rules that OPA itself asks, such as the mask of decision logs.
	system = ast.MustParseRef("data.system")
)

func pathOf(rule *ast.Rule) ast.Ref { return rule.Ref().GroundPrefix() }

func dotted(ref ast.Ref) string { return strings.TrimPrefix(ref.String(), "data.") }

// split returns the package and the name of a rule's path.
func split(path ast.Ref) (pkg, name string) {
	last := len(path) - 1
	return dotted(path[:last]), strings.Trim(path[last].String(), `"`)
}

func isOutsideRoot(rule *ast.Rule) bool { return !pathOf(rule).HasPrefix(root) }

func isTest(rule *ast.Rule) bool {
	pkg, name := split(pathOf(rule))
	inTestFile := strings.HasSuffix(rule.Location.File, "_test.rego") && name != "hold" && name != "deny"
	return inTestFile || strings.HasSuffix(pkg, "_test") || strings.HasPrefix(name, "test_") || strings.HasPrefix(name, "todo_test_")
}

func isEntrypoint(rule *ast.Rule) bool {
	return slices.ContainsFunc(rule.Annotations, func(a *ast.Annotations) bool { return a.Entrypoint })
}

// neverEvaluated finds the rules that decide something, and that no request reaches.
func (p *compiled) neverEvaluated() []Finding {
	rules := slices.DeleteFunc(slices.Clone(p.authored.Rules), isTest)
	// A helper is mended with the rule that calls it.
	called := map[*ast.Rule]bool{}
	for _, rule := range rules {
		ast.WalkRefs(rule, func(ref ast.Ref) bool {
			if ref.HasPrefix(ast.DefaultRootRef) {
				for _, callee := range p.compiler.GetRulesDynamicWithOpts(ref, ast.RulesOptions{}) {
					called[callee] = true
				}
			}
			return false
		})
	}
	var findings []Finding
	for _, rule := range rules {
		path := pathOf(rule)
		if p.authored.Evaluated[rule] || called[rule] || isEntrypoint(rule) || path.HasPrefix(system) || !decides(rule) {
			continue
		}
		pkg, name := split(path)
		problem := fmt.Sprintf("nothing evaluates %s in package %s, so it stops nothing", name, pkg)
		findings = append(findings, findingAt(rule.Location, rule.Location, NeverEvaluated, problem, p.whereItBelongs(pkg, name)))
	}
	return findings
}

// decides reports whether a rule was meant to take effect, unlike a spare constant, function or private helper.
func decides(rule *ast.Rule) bool {
	_, name := split(pathOf(rule))
	if rule.Default || len(rule.Head.Args) > 0 || strings.HasPrefix(name, "_") {
		return false
	}
	readsSomething := false
	ast.WalkRefs(rule.Body, func(ref ast.Ref) bool {
		readsSomething = readsSomething || ast.RootDocumentNames.Contains(ref[0])
		return readsSomething
	})
	return readsSomething || rule.Head.RuleKind() == ast.MultiValue
}

func (p *compiled) whereItBelongs(pkg, name string) string {
	var inThisPackage, ofThisName []string
	for _, point := range p.authored.ExtensionPoints {
		home, pointName := split(point)
		advice := fmt.Sprintf("`%s contains ...` in package %s", pointName, home)
		samePackage, sameName := home == pkg || misspelt(home, pkg), pointName == name || misspelt(pointName, name)
		switch {
		case samePackage && sameName:
			return "write it as " + advice
		case samePackage:
			inThisPackage = append(inThisPackage, advice)
		case sameName:
			ofThisName = append(ofThisName, advice)
		}
	}
	if options := append(inThisPackage, ofThisName...); len(options) > 0 {
		return "write it as " + strings.Join(options, ", or as ")
	}
	return "write it as `hold contains ...` in package mapgraph.gate or `deny contains ...` in package mapgraph.read, or call it from such a rule"
}

// refused turns each of the server's reasons to refuse the rules into a finding, unless its line has one already.
func (p *compiled) refused(refusals error, earlier []Finding) []Finding {
	if refusals == nil {
		return nil
	}
	var findings []Finding
	for reason := range strings.SplitSeq(refusals.Error(), "\n") {
		at := p.placeOf(reason)
		if slices.ContainsFunc(earlier, func(f Finding) bool { return f.File == at.File && f.Line == at.Row }) {
			// Should a comment accept that finding, the bundle would still be refused.
			if accepted, err := (acceptances{}).accept(findingAt(at, at, NeverEvaluated, "", "")); err == nil && !accepted {
				continue
			}
		}
		problem, fix, hasFix := strings.Cut(strings.TrimPrefix(reason, at.String()+": "), ": ")
		if !hasFix {
			fix = "change the rule"
		}
		findings = append(findings, findingAt(at, at, Refused, problem+". A server refuses the bundle", fix))
	}
	return findings
}

// placeOf returns the line of the author's that a reason names, or else the folder.
func (p *compiled) placeOf(reason string) *ast.Location {
	for _, rule := range p.authored.Rules {
		file := rule.Location.File
		if match := regexp.MustCompile(regexp.QuoteMeta(file) + `:(\d+)`).FindStringSubmatch(reason); match != nil {
			row, _ := strconv.Atoi(match[1]) // They are digits.
			return &ast.Location{File: file, Row: row}
		}
	}
	return &ast.Location{File: p.dir}
}

// unknownRules finds a reference to a rule that a package does not have, which Rego takes for absent data.
func (p *compiled) unknownRules() []Finding {
	names := map[string][]string{}
	for _, module := range p.compiler.Modules {
		for _, rule := range module.Rules {
			pkg := dotted(module.Package.Path)
			names[pkg] = append(names[pkg], rule.Head.Ref()[0].String())
		}
	}
	var findings []Finding
	for _, rule := range p.authored.Rules {
		if !p.authored.Evaluated[rule] {
			continue
		}
		ast.WalkTerms(rule, func(term *ast.Term) bool {
			ref, _ := term.Value.(ast.Ref)
			if !ref.HasPrefix(root) || len(p.compiler.GetRulesDynamicWithOpts(ref, ast.RulesOptions{})) > 0 {
				return false
			}
			ground := ref.GroundPrefix()
			for length := len(ground); length > len(root)+1; length-- {
				pkg, name := split(ground[:length])
				if _, err := p.data.Find(ground[1:length]); err != nil && names[pkg] != nil {
					problem := fmt.Sprintf("package %s has no %s, so this is always undefined", pkg, name)
					findings = append(findings, findingAt(cmp.Or(term.Location, rule.Location), rule.Location, UnknownName, problem, suggest(name, names[pkg])))
					break
				}
			}
			return false
		})
	}
	return findings
}
