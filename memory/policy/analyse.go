package policy

import (
	"fmt"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// reads is all that a rule, and every rule that it calls, can depend on besides our built-ins.
// Where a reference cannot be followed, it errs towards everything.
type reads struct {
	// inputPaths holds paths of up to two keys, such as "agent" or "memory.scope"; "" is all of input.
	inputPaths map[string]bool
	dataRoots  map[string]bool
	// volatile is set when a result may differ from one request to the next: the clock, the network.
	volatile bool
}

// input reports whether the rule can read any of input.<path>.
func (r reads) input(path string) bool {
	parent, _, _ := strings.Cut(path, ".")
	return r.inputPaths[""] || r.inputPaths[parent] || r.inputPaths[path]
}

func analyse(compiler *ast.Compiler, path string) (*query, error) {
	q := &query{
		ref:   ast.MustParseRef("data.mapgraph." + path),
		reads: reads{inputPaths: map[string]bool{}, dataRoots: map[string]bool{"mapgraph": true}},
	}
	pending := compiler.GetRulesExact(q.ref)
	if len(pending) == 0 {
		return nil, fmt.Errorf("the policy has no rule %v: a bundle must hold mapgraph-opa's policies as well as its data", q.ref)
	}
	for seen := map[*ast.Rule]bool{}; len(pending) > 0; pending = pending[1:] {
		if rule := pending[0]; !seen[rule] {
			seen[rule] = true
			for _, ref := range q.scan(rule) {
				pending = append(pending, compiler.GetRulesDynamicWithOpts(ref, ast.RulesOptions{IncludeHiddenModules: true})...)
			}
		}
	}
	return q, nil
}

// scan notes what one rule reads, and returns its references to data.
func (r *reads) scan(rule *ast.Rule) (data []ast.Ref) {
	// A root that is named more often than it heads a reference is also used whole.
	bare := map[ast.Var]int{}
	ast.NewGenericVisitor(func(x any) bool {
		switch x := x.(type) {
		case ast.Var:
			bare[x]++
		case ast.Ref:
			head, _ := x[0].Value.(ast.Var)
			bare[head]--
			switch {
			case x[0].Equal(ast.InputRootDocument):
				r.inputPaths[constantKeys(x, 2)] = true
			case x[0].Equal(ast.DefaultRootDocument):
				r.dataRoots[constantKeys(x, 1)], r.dataRoots[constantKeys(x, 2)], data = true, true, append(data, x)
			default:
				r.volatile = r.volatile || isVolatile(x.String())
			}
		}
		return false
	}).Walk(rule)
	if bare["input"] > 0 {
		r.inputPaths[""] = true
	}
	if bare["data"] > 0 {
		r.dataRoots[""], data = true, append(data, ast.DefaultRootRef)
	}
	return data
}

func constantKeys(ref ast.Ref, most int) string {
	var keys []string
	for _, term := range ref[1:min(len(ref), most+1)] {
		key, constant := term.Value.(ast.String)
		if !constant {
			break
		}
		keys = append(keys, string(key))
	}
	return strings.Join(keys, ".")
}

func isVolatile(name string) bool {
	builtin := ast.BuiltinMap[name]
	if builtin == nil || strings.HasPrefix(name, trustfn.Prefix) {
		return false
	}
	// Checking a certificate reads the clock, whatever its declaration says.
	return builtin.Nondeterministic || strings.HasPrefix(name, "crypto.x509.parse_and_verify")
}
