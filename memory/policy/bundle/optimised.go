package bundle

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
)

func isOptimised(compiler *ast.Compiler) bool {
	for file := range compiler.Modules {
		if strings.Contains("/"+file, "/optimized/") {
			return true
		}
	}
	return false
}

// mixedNegations finds a fault of OPA's optimiser. It turns each `not` into a rule, such as
// data.partial.__not1_0_2__, and numbers these afresh for each entrypoint, so a later one can replace
// an earlier namesake. Each is made for one caller: two callers mean that one has the other's condition.
func mixedNegations(rules []*ast.Rule, used map[*ast.Rule]bool) []string {
	callers := map[string]map[string]bool{}
	for rule := range used {
		if strings.HasPrefix(rule.Head.Ref()[0].String(), "__not") {
			callers[rulePath(rule).String()] = map[string]bool{}
		}
	}
	if len(callers) == 0 {
		return nil
	}
	for _, rule := range rules {
		ast.WalkRefs(rule, func(ref ast.Ref) bool {
			known := callers[ref.String()]
			if known != nil {
				known[rulePath(rule).String()] = true
			}
			return false
		})
	}
	var problems []string
	for _, paths := range callers {
		if len(paths) > 1 {
			problems = append(problems, fmt.Sprintf("the optimiser has mixed up a `not` in each of %s: build without -O, "+
				"or give your negated rule a default of false and write `rule == false`", strings.Join(slices.Sorted(maps.Keys(paths)), " and ")))
		}
	}
	return problems
}
