// Package deps finds, without running them, what Rego rules can read and call.
package deps

import (
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// path is the start of a path into input or data: no key for the whole document, or one or two.
// The keys are kept apart because a key may hold any text, or none.
type path struct {
	length        int
	first, second string
}

func pathOf(keys ...string) path {
	padded := make([]string, 2)
	length := copy(padded, keys)
	return path{length, padded[0], padded[1]}
}

// Set is all that some rules, and the rules that they call, can depend on besides our built-ins.
// A reference that cannot be followed counts as one to everything.
type Set struct {
	// Rules holds the rules themselves, and every rule that they can call.
	Rules map[*ast.Rule]bool
	// Volatile is set when a result may differ between requests, because it reads the clock or the network.
	Volatile bool

	input map[path]bool
	// data holds each path of two keys, and also its first key alone.
	data map[path]bool
}

// Of analyses some compiled rules.
func Of(compiler *ast.Compiler, rules ...*ast.Rule) Set {
	s := Set{Rules: map[*ast.Rule]bool{}, input: map[path]bool{}, data: map[path]bool{}}
	for pending := slices.Clone(rules); len(pending) > 0; pending = pending[1:] {
		rule := pending[0]
		if s.Rules[rule] {
			continue
		}
		s.Rules[rule] = true
		for _, ref := range s.scan(rule) {
			pending = append(pending, compiler.GetRulesDynamicWithOpts(ref, ast.RulesOptions{IncludeHiddenModules: true})...)
		}
	}
	return s
}

// NamesData reports whether a rule names the document under one or two keys of data. With no
// key, it reports whether a rule can read all of data.
func (s Set) NamesData(keys ...string) bool { return s.data[pathOf(keys...)] }

// DataRoots returns the top-level keys of data that the rules read. "" stands for all of data.
func (s Set) DataRoots() []string {
	var roots []string
	for p := range s.data {
		if p.length <= 1 {
			roots = append(roots, p.first)
		}
	}
	return roots
}

// ReadsInput reports whether a rule can read a field of input, named by one key or by two with a dot
// between them. None of our own keys holds a dot.
func (s Set) ReadsInput(field string) bool {
	keys := strings.Split(field, ".")
	wanted := pathOf(keys...)
	for read := range s.input {
		// To read what holds the field, or a part of it, is to read the field.
		common := min(read.length, wanted.length)
		if (common < 1 || read.first == wanted.first) && (common < 2 || read.second == wanted.second) {
			return true
		}
	}
	return false
}

// scan notes what one rule reads, and returns its references to data.
func (s *Set) scan(rule *ast.Rule) (data []ast.Ref) {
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
				s.input[constantKeys(x, 2)] = true
			case x[0].Equal(ast.DefaultRootDocument):
				s.data[constantKeys(x, 1)] = true
				s.data[constantKeys(x, 2)] = true
				data = append(data, x)
			default:
				s.Volatile = s.Volatile || isVolatile(x.String())
			}
		}
		return false
	}).Walk(rule)
	if bare["input"] > 0 {
		s.input[pathOf()] = true
	}
	if bare["data"] > 0 {
		s.data[pathOf()] = true
		data = append(data, ast.DefaultRootRef)
	}
	return data
}

func constantKeys(ref ast.Ref, most int) path {
	var keys []string
	for _, term := range ref[1:min(len(ref), most+1)] {
		key, constant := term.Value.(ast.String)
		if !constant {
			break
		}
		keys = append(keys, string(key))
	}
	return pathOf(keys...)
}

func isVolatile(name string) bool {
	builtin := ast.BuiltinMap[name]
	if builtin == nil || strings.HasPrefix(name, trustfn.Prefix) {
		return false
	}
	// Checking a certificate reads the clock, whatever its declaration says.
	return builtin.Nondeterministic || strings.HasPrefix(name, "crypto.x509.parse_and_verify")
}
