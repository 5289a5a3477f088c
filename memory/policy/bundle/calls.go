package bundle

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/internal/deps"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

var (
	// actionBuiltins need an action, which only the gate has.
	actionBuiltins = []string{"earlier", "file", "matches", "named", "origins", "sightings"}
	// graphless are the packages whose input has no node.
	graphless = []string{"approve", "identity"}
)

// CheckCalls refuses an author's rule that calls a built-in which cannot work in that rule's package.
// Otherwise the mistake would show only when a request reaches the rule.
func CheckCalls(compiler *ast.Compiler) error {
	var problems []string
	for _, point := range extensionPoints {
		pkg := strings.Trim(point[len(point)-2].String(), `"`)
		for _, rule := range compiler.GetRulesExact(point) {
			for _, name := range builtinsCalled(compiler, rule) {
				if slices.Contains(graphless, pkg) && name != "secrets" {
					problems = append(problems, fmt.Sprintf("%v: %v calls %s%s, but package mapgraph.%s has no graph to ask", rule.Location, point, trustfn.Prefix, name, pkg))
				} else if pkg != "gate" && slices.Contains(actionBuiltins, name) {
					problems = append(problems, fmt.Sprintf("%v: %v calls %s%s, which is about an action: use it in a hold, in package mapgraph.gate", rule.Location, point, trustfn.Prefix, name))
				}
			}
		}
	}
	if len(problems) == 0 {
		return nil
	}
	slices.Sort(problems)
	return errors.New(strings.Join(slices.Compact(problems), "\n"))
}

// builtinsCalled returns the names of our built-ins that a rule can call, directly or through other rules.
func builtinsCalled(compiler *ast.Compiler, rule *ast.Rule) []string {
	var names []string
	reached := deps.Of(compiler, rule)
	for called := range reached.Rules {
		ast.WalkRefs(called, func(ref ast.Ref) bool {
			if name, isOurs := strings.CutPrefix(ref.String(), trustfn.Prefix); isOurs {
				names = append(names, name)
			}
			return false
		})
	}
	// A rule that reads all of data seems to call every one, and so cannot be judged.
	if reached.NamesData() {
		return nil
	}
	return names
}
