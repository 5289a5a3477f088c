package probe

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

// term returns the values that a term may have.
func (r *run) term(p path, term *ast.Term) []result {
	if r.exhausted() {
		return nil
	}
	switch v := term.Value.(type) {
	case ast.Var:
		return r.reference(p, ast.Ref{term})
	case ast.Ref:
		return r.reference(p, v)
	case *ast.ArrayComprehension:
		return collected(p, r.heads(p.nested(), v.Body, v.Term), ast.NewArray())
	case *ast.SetComprehension:
		return collected(p, r.heads(p.nested(), v.Body, v.Term), ast.NewSet())
	case *ast.ObjectComprehension:
		return collected(p, r.heads(p.nested(), v.Body, v.Value), ast.NewObject())
	}
	if ast.IsConstant(term.Value) {
		return p.giving(constant(term.Value))
	}
	var results []result
	_, items := entries(term.Value)
	r.terms(p, items, nil, func(p path, values []value) {
		results = append(results, result{p, computed(ast.ValueName(term.Value), values...)})
	})
	return results
}

// terms yields each combination of the terms' values.
func (r *run) terms(p path, terms []*ast.Term, before []value, yield func(path, []value)) {
	if len(terms) == 0 {
		yield(p, before)
		return
	}
	for _, found := range r.term(p, terms[0]) {
		r.terms(found.path, terms[1:], append(slices.Clip(before), found.value), yield)
	}
}

// heads returns the value of a head on each way through its body.
func (r *run) heads(p path, body ast.Body, head *ast.Term) []result {
	var results []result
	for _, way := range r.body(p, body) {
		results = append(results, r.term(way, head)...)
	}
	return results
}

// collected returns a collection of the members: one that has some, and the empty one.
func collected(p path, members []result, empty ast.Value) []result {
	// A collection may rightly leave out a missing member.
	members = slices.DeleteFunc(members, func(member result) bool { return member.value.missing && member.value.free })
	var some Outcome
	var names []string
	var constants []*ast.Term
	for _, member := range members {
		some = some.or(member.Outcome)
		names = append(append(names, member.value.String()), member.needs...)
		if member.truth == yes && member.falsePositive == nil && member.value.constant != nil {
			constants = append(constants, ast.NewTerm(member.value.constant))
		}
	}
	if len(constants) == len(members) {
		switch empty.(type) {
		case *ast.Array:
			return p.giving(constant(ast.NewArray(constants...)))
		case ast.Set:
			return p.giving(constant(ast.NewSet(constants...)))
		}
	}
	return either(p, some, value{name: digest("all", names...), filled: true}, constant(empty))
}

func either(p path, condition Outcome, then, otherwise value) []result {
	results := []result{{p.when(condition), then}, {p.when(condition.not()), otherwise}}
	return slices.DeleteFunc(results, result.RuledOut)
}

// rules returns the values of a rule, or of a function for these arguments.
func (r *run) rules(p path, name ast.Ref, args []value) []result {
	if r.Custom != nil && name.String() == CustomData {
		return p.giving(value{name: CustomData, constant: r.Custom})
	}
	rules := r.Compiler.GetRulesExact(name)
	if len(rules) == 0 || slices.ContainsFunc(rules, func(rule *ast.Rule) bool { return !r.Followed[rule] }) {
		if len(args) == 0 {
			return p.giving(value{name: name.String()})
		}
		return p.giving(computed(name.String(), args...))
	}
	start := p.nested()
	start.variables = nil
	key := visit{name.String(), start.abandoned}
	values, isKnown := r.known[key]
	if !isKnown || len(args) > 0 {
		values = r.definitions(start, rules, args)
		r.known[key] = values
	}
	results := make([]result, len(values))
	for i, found := range values {
		results[i] = result{p.when(found.Outcome), found.value}
		if found.value.constant != nil && len(args) == 0 && !found.value.odd {
			results[i].value.name = key.rule
		}
	}
	return results
}

func (r *run) definitions(start path, rules []*ast.Rule, args []value) []result {
	var results, fallback []result
	for _, rule := range rules {
		if rule.Default {
			fallback = r.term(start, rule.Head.Value)
		} else {
			results = append(results, r.definition(start, rule, args)...)
		}
	}
	switch head := rules[0].Head; {
	case !head.Ref().IsGround():
		return collected(start, results, ast.NewObject())
	case head.RuleKind() == ast.MultiValue:
		return collected(start, results, ast.NewSet())
	}
	return merged(orElse(results, fallback))
}

func (r *run) definition(start path, rule *ast.Rule, args []value) []result {
	paths := []path{start}
	for i, parameter := range rule.Head.Args {
		var next []path
		for _, p := range paths {
			next = append(next, r.match(p, parameter, args[i])...)
		}
		paths = next
	}
	head := rule.Head.Value
	if head == nil {
		head = rule.Head.Key
	}
	var results []result
	for _, p := range paths {
		results = append(results, r.heads(p, rule.Body, head)...)
	}
	if rule.Else == nil {
		return results
	}
	start.abandoned = start.abandoned || slices.ContainsFunc(results, func(found result) bool { return found.truth == yes })
	return orElse(results, r.definition(start, rule.Else, args))
}

// orElse adds the values of an `else` or a default, which stand where none of the first does.
func orElse(first, fallback []result) []result {
	if len(fallback) == 0 {
		return first
	}
	// The author has said what stands for a missing value.
	first = slices.DeleteFunc(first, func(found result) bool { return found.value.missing })
	var some Outcome
	for _, found := range first {
		some = some.or(found.Outcome)
	}
	for _, found := range fallback {
		first = append(first, result{found.when(some.not()), found.value})
	}
	return slices.DeleteFunc(first, result.RuledOut)
}

// merged joins the ways to one value, so that one which holds makes up for one that drops out.
func merged(results []result) []result {
	var distinct []result
	for _, found := range results {
		same := func(other result) bool {
			return other.value.String() == found.value.String() && other.value.missing == found.value.missing
		}
		if at := slices.IndexFunc(distinct, same); at >= 0 {
			distinct[at].Outcome = distinct[at].or(found.Outcome)
		} else {
			distinct = append(distinct, found)
		}
	}
	return distinct
}
