package probe

import (
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
	"github.com/open-policy-agent/opa/v1/types"
)

var (
	orderings = []string{"gt", "gte", "lt", "lte"}
	// computable are the only built-ins that are run. They are cheap, and reach nothing outside.
	computable = slices.Concat(orderings, []string{
		"internal.member_2", "count", "sum", "plus", "minus", "mul", "and", "or", "object.keys", "to_number", "type_name",
		"lower", "upper", "trim_space", "startswith", "endswith", "contains",
	})
	zero = constant(ast.Number("0"))
)

func (r *run) builtin(p path, builtin *ast.Builtin, args []value) []result {
	if r.refuses(builtin, args) {
		return r.failed(p, builtin, args)
	}
	switch builtin.Name {
	case "object.get":
		return r.objectGet(p, args[0], args[1], args[2])
	case "object.keys":
		if args[0].unknown() {
			return p.giving(value{name: digest(builtin.Name, args[0].name), keysOf: args[0].name})
		}
	case "to_number":
		r.expect(args[0], "number")
	}
	if types.Compare(builtin.Decl.Result(), types.B) == 0 {
		return either(p, r.test(p, builtin.Name, args), constant(ast.Boolean(true)), constant(ast.Boolean(false)))
	}
	found, err := r.compute(builtin.Name, args)
	switch {
	case err != nil:
		return r.failed(p, builtin, args)
	case found == nil, builtin.Name == "count" && args[0].odd:
		v := computed(builtin.Name, args...)
		v.counted = v.missing && builtin.Name == "count"
		return p.giving(v)
	}
	return p.giving(value{constant: found, odd: builtin.Name == "to_number" && args[0].odd})
}

// refuses reports whether a built-in takes no operand of the type that the trial has given it.
func (r *run) refuses(builtin *ast.Builtin, args []value) bool {
	refused := false
	for i, arg := range args {
		declared := builtin.Decl.FuncArgs().Arg(i)
		for kind, scalar := range map[string]types.Type{"number": types.N, "string": types.S} {
			if declared != nil && types.Compare(declared, scalar) == 0 {
				refused = refused || (arg.odd && ast.ValueName(arg.constant) != kind)
			}
		}
	}
	return refused
}

func (r *run) failed(p path, builtin *ast.Builtin, args []value) []result {
	r.report.Fails = r.report.Fails || (!p.abandoned && p.truth != no)
	return p.giving(computed(builtin.Name, args...))
}

// compute runs a built-in on constants. It returns nil if the result stays unknown.
func (r *run) compute(name string, args []value) (found ast.Value, err error) {
	if !slices.Contains(computable, name) || slices.ContainsFunc(args, func(arg value) bool { return arg.constant == nil }) {
		return nil, nil
	}
	operands := make([]*ast.Term, len(args))
	for i, arg := range args {
		operands[i] = ast.NewTerm(arg.constant)
	}
	err = topdown.GetBuiltin(name)(topdown.BuiltinContext{Context: r.ctx}, operands, func(term *ast.Term) error {
		found = term.Value
		return nil
	})
	return found, err
}

func (r *run) objectGet(p path, object, key, fallback value) []result {
	if object.missing || key.missing {
		return p.giving(computed("object.get", object, key))
	}
	if object.odd {
		return r.failed(p, ast.ObjectGet, []value{object, key})
	}
	steps := []value{key}
	if list, is := key.constant.(*ast.Array); is {
		steps = nil
		list.Foreach(func(step *ast.Term) { steps = append(steps, constant(step.Value)) })
	}
	for _, step := range steps {
		found := r.child(p.nested(), object, step)
		if len(found) == 0 || found[0].value.missing {
			return p.giving(fallback)
		}
		object = found[0].value
	}
	// A rule that counts a missing amount as 0 is no worse off with a null.
	if object.odd && object.isNull() && fallback.String() == zero.String() {
		return p.giving(fallback)
	}
	return p.giving(object)
}

// test follows a built-in that answers yes or no.
func (r *run) test(p path, name string, args []value) Outcome {
	kind, isTypeTest := strings.CutPrefix(name, "is_")
	switch {
	case name == "equal":
		return r.equal(p, args[0], args[1])
	case name == "neq":
		return r.equal(p, args[0], args[1]).not()
	case slices.Contains(orderings, name):
		return r.ordered(p, name, args[0], args[1])
	case name == "internal.member_2":
		return r.member(p, args[0], args[1])
	case isTypeTest && args[0].constant != nil:
		return mistyped(p, args[0], ast.ValueName(args[0].constant) == kind)
	case isTypeTest:
		r.expect(args[0], kind)
	}
	return r.matches(name, args...)
}

// matches follows a test for some value, which a missing field rightly fails.
func (r *run) matches(name string, args ...value) Outcome {
	if found, _ := r.compute(name, args); found != nil {
		return plainly(found.Compare(ast.Boolean(true)) == 0)
	}
	switch {
	case slices.ContainsFunc(args, func(v value) bool { return v.mixed }):
		return undecided
	case slices.ContainsFunc(args, func(v value) bool { return v.missing }):
		return Outcome{}
	}
	return given(computed(name, args...).name)
}

// mistyped is the outcome of a test of a constant's type. To pass over a null is as fair as to pass over a missing field.
func mistyped(p path, v value, is bool) Outcome {
	if v.odd && !v.isNull() {
		return wrongly(is, p.at)
	}
	return plainly(is)
}

func (r *run) equal(p path, a, b value) Outcome {
	if b.missing || b.odd || (a.constant != nil && b.unknown()) {
		a, b = b, a
	}
	if b.constant != nil {
		r.compared(p, a, ast.NewTerm(b.constant))
	}
	switch {
	case a.counted:
		return r.equal(p, zero, b)
	// A test for an empty value is meant to cover a missing one too.
	case a.missing && !a.mixed && isEmpty(b.constant):
		return holds
	case a.odd && a.isNull() && b.constant != nil && b.constant.Compare(ast.String("")) == 0:
		return wrongly(false, p.at)
	case a.constant != nil && b.constant != nil:
		return plainly(a.constant.Compare(b.constant) == 0)
	case a.filled && isEmpty(b.constant):
		return Outcome{}
	}
	return r.matches("equal", a, b)
}

func (r *run) ordered(p path, name string, a, b value) Outcome {
	sides := []value{a, b}
	for i, side := range sides {
		other := sides[1-i]
		if _, isText := other.constant.(ast.String); !isText && !other.free {
			r.expect(side, "number")
		}
		// Rego orders values by type first, so any number will do for an unknown one.
		if side.counted || (side.unknown() && other.odd) {
			sides[i] = zero
		}
	}
	if sides[0].missing || sides[1].missing {
		return undecided
	}
	outcome := r.matches(name, sides...)
	if a.odd || b.odd {
		return wrongly(outcome.truth == yes, p.at)
	}
	return outcome
}

func (r *run) member(p path, item, collection value) Outcome {
	_, members := entries(collection.constant)
	r.compared(p, item, members...)
	if item.missing && slices.ContainsFunc(members, func(member *ast.Term) bool { return isEmpty(member.Value) }) {
		return holds
	}
	if field := r.trial.Field; field != nil {
		if collection.keysOf != "" && childName(value{name: collection.keysOf}, item) == field.Name {
			return plainly(r.trial.Value != nil)
		}
		lacksEntry := func(member *ast.Term) bool {
			_, err := field.table.Find(ast.Ref{member})
			return err != nil
		}
		if field.table != nil && field.Key == item.name && collection.constant != nil && !slices.ContainsFunc(members, lacksEntry) {
			return Outcome{}
		}
	}
	return r.matches("internal.member_2", item, collection)
}
