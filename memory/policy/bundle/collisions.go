package bundle

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/internal/deps"
)

// extensionPoints are the only rules of ours that an author may add to.
var extensionPoints = []ast.Ref{
	ast.MustParseRef("data.mapgraph.approve.refusals"),
	ast.MustParseRef("data.mapgraph.gate.hold"),
	ast.MustParseRef("data.mapgraph.identity.matches"),
	ast.MustParseRef("data.mapgraph.read.deny"),
	ast.MustParseRef("data.mapgraph.release.refusals"),
	ast.MustParseRef("data.mapgraph.retire.refusals"),
	ast.MustParseRef("data.mapgraph.verify.refusals"),
}

func isExtensionPoint(path ast.Ref) bool {
	return slices.ContainsFunc(extensionPoints, func(point ast.Ref) bool { return point.Equal(path) })
}

// CheckRules refuses rules that compile but would not decide as their author meant: a rule that changes
// one of ours, a deny or a hold that nothing evaluates, and negations that OPA's optimiser has mixed up.
func CheckRules(compiler *ast.Compiler) error {
	c, err := newRuleCheck(compiler)
	if err != nil {
		return err
	}
	used := c.usedRules()
	problems := slices.Concat(c.redefined(), c.shadowing(), c.misplaced(used), mixedNegations(c.rules, used))
	if len(problems) == 0 {
		return nil
	}
	slices.Sort(problems)
	return errors.New(strings.Join(slices.Compact(problems), "\n"))
}

type ruleCheck struct {
	compiler *ast.Compiler
	rules    []*ast.Rule
	shipped  *shipped
	ourFiles map[*ast.Module]string
}

func newRuleCheck(compiler *ast.Compiler) (ruleCheck, error) {
	ours, err := readShipped()
	if err != nil {
		return ruleCheck{}, err
	}
	c := ruleCheck{compiler: compiler, shipped: ours, ourFiles: ours.recognise(compiler.Modules)}
	for _, file := range slices.Sorted(maps.Keys(compiler.Modules)) {
		c.rules = append(c.rules, compiler.Modules[file].Rules...)
	}
	return c, nil
}

func (c ruleCheck) inOurFile(rule *ast.Rule) bool { return c.ourFiles[rule.Module] != "" }

// redefined finds a rule of ours with a further definition, which Rego takes for one more way to satisfy it.
func (c ruleCheck) redefined() []string {
	definitions := map[string][]*ast.Rule{}
	for _, rule := range c.rules {
		path := rulePath(rule)
		if !isExtensionPoint(path) {
			definitions[path.String()] = append(definitions[path.String()], rule)
		}
	}
	// A rule at a longer path adds a key to the one at the shorter.
	for _, rule := range c.rules {
		path := rulePath(rule)
		for length := 2; length < len(path); length++ {
			above := path[:length].String()
			if definitions[above] != nil {
				definitions[above] = append(definitions[above], rule)
			}
		}
	}
	var problems []string
	for path, rules := range definitions {
		isOurs := c.shipped.rules[path] != nil || slices.ContainsFunc(rules, c.inOurFile)
		asShipped := !slices.ContainsFunc(rules, func(rule *ast.Rule) bool {
			return !c.shipped.defines(c.ourFiles[rule.Module], path)
		})
		places := firstInEachFile(rules)
		expected := 1
		if !slices.ContainsFunc(rules, c.inOurFile) {
			// Our files have been renamed, so only their number tells.
			expected = max(1, len(slices.Compact(slices.Clone(c.shipped.rules[path]))))
		}
		if isOurs && !asShipped && len(places) > expected {
			problems = append(problems, fmt.Sprintf("%s is a rule of mapgraph-opa's, and a second definition would change it: rename yours, or edit ours (%s)",
				path, strings.Join(places, ", ")))
		}
	}
	return problems
}

func firstInEachFile(rules []*ast.Rule) []string {
	places := map[*ast.Module]string{}
	for _, rule := range slices.Backward(rules) {
		places[rule.Module] = rule.Location.String()
	}
	return slices.Sorted(maps.Values(places))
}

// shadowing finds an author's rule that has taken the place of a built-in or a variable in a file of ours.
func (c ruleCheck) shadowing() []string {
	var problems []string
	for _, rule := range c.rules {
		name := rule.Head.Ref()[0].String()
		path := rule.Module.Package.Path.Append(ast.StringTerm(name))
		if c.inOurFile(rule) || c.shipped.rules[path.String()] != nil || !c.shipped.hasPackage(path) {
			continue
		}
		for module, file := range c.ourFiles {
			if module.Package.Equal(rule.Module.Package) && c.shipped.uses(file, name) && refersTo(module, path) {
				problems = append(problems, fmt.Sprintf("%v: %v takes over a name that mapgraph-opa's rules use: rename it", rule.Location, path))
			}
		}
	}
	return problems
}

func refersTo(module *ast.Module, path ast.Ref) bool {
	found := false
	ast.WalkRefs(module, func(ref ast.Ref) bool {
		found = found || ref.HasPrefix(path)
		return found
	})
	return found
}

// usedRules returns our rules, what authors have added to them, and all that those call.
func (c ruleCheck) usedRules() map[*ast.Rule]bool {
	var roots []*ast.Rule
	for _, rule := range c.rules {
		if c.inOurFile(rule) || c.shipped.rules[rulePath(rule).String()] != nil {
			roots = append(roots, rule)
		}
	}
	return deps.Of(c.compiler, roots...).Rules
}

// misplaced finds a rule that is named like an extension point, in a package that never asks for it.
func (c ruleCheck) misplaced(used map[*ast.Rule]bool) []string {
	// The optimiser copies a rule into its callers, and leaves it unused.
	if isOptimised(c.compiler) {
		return nil
	}
	var problems []string
	for _, rule := range c.rules {
		path := rulePath(rule)
		if used[rule] || isExtensionPoint(path) || len(rule.Head.Args) > 0 || !c.shipped.hasPackage(path) {
			continue
		}
		var homes []string
		for _, point := range extensionPoints {
			last := len(point) - 1
			if point[last].Equal(path[len(path)-1]) {
				homes = append(homes, strings.TrimPrefix(point[:last].String(), "data."))
			}
		}
		if len(homes) > 0 {
			problems = append(problems, fmt.Sprintf("%v: %v has no effect: a rule of this name counts only in package %s",
				rule.Location, path, strings.Join(homes, " or ")))
		}
	}
	return problems
}
