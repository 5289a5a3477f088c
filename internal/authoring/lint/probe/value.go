package probe

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
)

// value is a constant, something unknown, or what stands in for a missing field.
type value struct {
	// name says where the value came from. Unknown values with one name are the same.
	name     string
	constant ast.Value
	// odd marks a constant that the trial put in the place of its field.
	odd bool

	// missing marks the trial's absent field, and what is computed from it. Rego gives up there. We go on,
	// to see whether the rule only asks if the field has some value, and so is not about this request.
	missing bool
	// mixed is a missing value into which other unknown ones went, and counted is the count of one.
	mixed, counted bool

	// schema describes a part of the input, and free marks one whose keys the caller chooses.
	schema map[string]any
	free   bool
	// keys is the path from the input, without the positions in lists.
	keys []string
	// keysOf names the object whose keys this is.
	keysOf string
	// filled marks a collection that is not empty.
	filled bool
}

func constant(v ast.Value) value { return value{constant: v} }

func (v value) unknown() bool { return v.constant == nil && !v.missing }

func (v value) isNull() bool {
	_, is := v.constant.(ast.Null)
	return is
}

func (v value) String() string {
	if v.constant != nil && v.name == "" {
		return v.constant.String()
	}
	return v.name
}

// computed returns the unknown result of an operation.
func computed(operation string, operands ...value) value {
	var result value
	names := make([]string, len(operands))
	for i, operand := range operands {
		names[i] = operand.String()
		if operand.constant != nil && ast.IsScalar(operand.constant) {
			names[i] = operand.constant.String()
		}
		result.missing = result.missing || operand.missing
		result.mixed = result.mixed || operand.mixed || operand.unknown()
	}
	result.mixed = result.mixed && result.missing
	result.name = digest(operation, names...)
	return result
}

// digest names an operation. A long name is hashed, as names nest.
func digest(operation string, operands ...string) string {
	list := strings.Join(operands, ", ")
	if len(list) > 120 {
		list = fmt.Sprintf("%.8x", sha256.Sum256([]byte(list)))
	}
	return operation + "(" + list + ")"
}

func isEmpty(v ast.Value) bool {
	return v != nil && slices.Contains([]string{`""`, "null", "false", "0", "[]", "{}", "set()"}, v.String())
}

// entries returns the keys and values of a constant collection.
func entries(v ast.Value) (keys, values []*ast.Term) {
	switch v := v.(type) {
	case *ast.Array:
		for i := range v.Len() {
			keys, values = append(keys, ast.IntNumberTerm(i)), append(values, v.Elem(i))
		}
	case ast.Set:
		return v.Slice(), v.Slice()
	case ast.Object:
		v.Foreach(func(key, item *ast.Term) { keys, values = append(keys, key), append(values, item) })
	}
	return keys, values
}

// path is one way through a rule.
type path struct {
	Outcome
	variables map[ast.Var]value
	// at is the expression under way.
	at *ast.Location
	// abandoned is set when Rego has given up before the present expression.
	abandoned bool
}

// result is a value, and the path on which a term has it.
type result struct {
	path
	value value
}

func (p path) when(o Outcome) path {
	p.Outcome = p.and(o)
	return p
}

func (p path) giving(v value) []result { return []result{{p, v}} }

// lost abandons the path, because the trial's field is missing.
func (p path) lost(v value) []result { return p.when(wrongly(false, p.at)).giving(v) }

// nested starts a condition of its own, with the same variables.
func (p path) nested() path {
	p.abandoned = p.abandoned || p.truth == no
	p.Outcome = holds
	return p
}

func (p path) bind(name ast.Var, v value) path {
	variables := map[ast.Var]value{}
	maps.Copy(variables, p.variables)
	variables[name] = v
	p.variables = variables
	return p
}

// unbound returns the variables that a term would bind, if it were matched with a value.
func (p path) unbound(term *ast.Term) []ast.Var {
	switch v := term.Value.(type) {
	case ast.Var:
		if _, bound := p.variables[v]; !bound && !ast.RootDocumentNames.Contains(term) {
			return []ast.Var{v}
		}
	case *ast.Array, ast.Object:
		var names []ast.Var
		_, items := entries(v)
		for _, item := range items {
			names = append(names, p.unbound(item)...)
		}
		return names
	}
	return nil
}

func anyOf(paths []path) Outcome {
	var o Outcome
	for _, p := range paths {
		o = o.or(p.Outcome)
	}
	return o
}
