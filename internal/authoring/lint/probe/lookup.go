package probe

import (
	"maps"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
)

// filledByEngine are the objects whose schema lists no fields, though they always have the same.
var filledByEngine = []string{"input.node", "input.successor"}

func (r *run) reference(p path, ref ast.Ref) []result {
	results, rest := r.root(p, ref)
	for _, step := range rest {
		var next []result
		for _, parent := range results {
			if name, is := step.Value.(ast.Var); is && parent.unbound(step) != nil {
				next = append(next, r.items(parent.path, parent.value, name)...)
				continue
			}
			r.checkCustomKey(parent, step)
			for _, key := range r.term(parent.path, step) {
				next = append(next, r.child(key.path, parent.value, key.value)...)
			}
		}
		results = next
	}
	return results
}

// checkCustomKey notes a key that a rule spells out, and that the author's data lacks.
func (r *run) checkCustomKey(parent result, step *ast.Term) {
	object, isObject := parent.value.constant.(ast.Object)
	key, isText := step.Value.(ast.String)
	if !isObject || !isText || parent.value.name != CustomData || object.Get(step) != nil {
		return
	}
	unknownField := UnknownField{At: parent.at, Parent: CustomData, Key: string(key)}
	for _, known := range object.Keys() {
		unknownField.Known = append(unknownField.Known, strings.Trim(known.String(), `"`))
	}
	r.report.UnknownFields = append(r.report.UnknownFields, unknownField)
}

// root returns the values that a reference starts from, and its further steps.
func (r *run) root(p path, ref ast.Ref) ([]result, ast.Ref) {
	name, isVariable := ref[0].Value.(ast.Var)
	switch {
	case !isVariable:
		return r.term(p, ref[0]), ref[1:]
	case ref[0].Equal(ast.InputRootDocument):
		return p.giving(value{name: "input", schema: r.Input}), ref[1:]
	case !ref[0].Equal(ast.DefaultRootDocument):
		if v, bound := p.variables[name]; bound {
			return p.giving(v), ref[1:]
		}
		return p.giving(value{name: string(name)}), ref[1:]
	}
	ground := ref.GroundPrefix()
	for length := 2; length <= len(ground); length++ {
		if len(r.Compiler.GetRulesExact(ground[:length])) > 0 {
			return r.rules(p, ground[:length], nil), ref[length:]
		}
	}
	// Data that is not here may still be laid over the bundle.
	v := value{name: ground.String()}
	if found, err := r.Data.Find(ground[1:]); err == nil && len(r.Compiler.GetRulesWithPrefix(ground)) == 0 {
		v.constant = found
	}
	return p.giving(v), ref[len(ground):]
}

// items goes through a collection, with each key bound to a variable.
func (r *run) items(p path, parent value, key ast.Var) []result {
	r.expect(parent, "array")
	keys, values := entries(parent.constant)
	anyKey := p.bind(key, value{name: digest("key", parent.String())})
	item := value{name: parent.String() + "[_]", free: parent.free, keys: parent.keys}
	switch {
	case parent.mixed:
		return anyKey.giving(parent)
	case parent.missing:
		return nil
	case parent.odd && !parent.isNull() && ast.IsScalar(parent.constant):
		return anyKey.lost(value{name: item.name, missing: true})
	case parent.constant != nil && len(keys) <= maxUnrolled:
		results := make([]result, len(keys))
		for i := range keys {
			results[i] = result{p.bind(key, constant(keys[i].Value)), constant(values[i].Value)}
		}
		return results
	case parent.constant != nil, parent.filled:
		return anyKey.giving(item)
	}
	item.schema, _ = parent.schema["items"].(map[string]any)
	item.schema, _ = withoutNull(item.schema)
	return anyKey.when(given(item.name)).giving(item)
}

func (r *run) child(p path, parent, key value) []result {
	name := childName(parent, key)
	switch {
	case parent.missing:
		return p.giving(parent)
	case key.missing:
		return p.giving(value{name: name, missing: true, mixed: key.mixed})
	case parent.constant != nil && key.constant != nil:
		found, err := parent.constant.Find(ast.Ref{ast.NewTerm(key.constant)})
		if err == nil {
			return p.giving(value{name: name, constant: found})
		}
		if parent.odd || key.odd {
			return p.lost(value{name: name, missing: true})
		}
		return nil
	case parent.constant != nil:
		return r.entry(p, parent, key)
	}
	if text, is := key.constant.(ast.String); is {
		return r.property(p, parent, string(text))
	}
	item, _ := parent.schema["items"].(map[string]any)
	item, _ = withoutNull(item)
	return p.giving(value{name: name, schema: item})
}

func childName(parent, key value) string {
	text, isText := key.constant.(ast.String)
	switch {
	case isText && ast.IsVarCompatibleString(string(text)):
		return parent.String() + "." + string(text)
	case key.constant != nil:
		return parent.String() + "[" + key.constant.String() + "]"
	}
	return parent.String() + "[" + key.name + "]"
}

// entry looks an unknown key up in a constant table.
func (r *run) entry(p path, table, key value) []result {
	keys, _ := entries(table.constant)
	r.compared(p, key, keys...)
	v := value{name: childName(table, key)}
	// A table by tool says which tools the rule is about.
	if _, isObject := table.constant.(ast.Object); !isObject || key.name == ToolField || !strings.Contains(key.name, "input.") {
		return p.when(given(v.name)).giving(v)
	}
	return r.optional(p, v, Field{Key: key.name, table: table.constant})
}

// property looks a key up in something unknown.
func (r *run) property(p path, parent value, key string) []result {
	v := value{name: childName(parent, constant(ast.String(key))), keys: append(slices.Clip(parent.keys), key)}
	properties, listed := parent.schema["properties"].(map[string]any)
	open := parent.schema["type"] == "object" && !listed
	switch {
	case v.name == ToolField && r.trial.Tool != "":
		return p.giving(constant(ast.String(r.trial.Tool)))
	case parent.free, open && !slices.Contains(filledByEngine, parent.name):
		v.free = true
		var field Field
		if len(v.keys) > 2 && v.keys[0] == "action" {
			field = Field{Argument: strings.Join(v.keys[2:], "."), InList: strings.Contains(v.name, "[_]")}
		}
		return r.optional(p, v, field)
	case parent.schema == nil, open:
		return p.giving(v)
	}
	schema, known := properties[key].(map[string]any)
	if !known {
		r.report.UnknownFields = append(r.report.UnknownFields, UnknownField{p.at, parent.name, key, slices.Sorted(maps.Keys(properties))})
		return p.giving(v)
	}
	var nullable bool
	v.schema, nullable = withoutNull(schema)
	if required, _ := parent.schema["required"].([]string); !slices.Contains(required, key) {
		return r.optional(p, v, Field{})
	}
	// A null object is tried through its fields.
	if nullable && v.schema["type"] != "object" {
		return r.optional(p, v, Field{AlwaysPresent: true})
	}
	return p.giving(v)
}

func withoutNull(schema map[string]any) (inner map[string]any, nullable bool) {
	if forms, _ := schema["anyOf"].([]any); len(forms) > 0 {
		inner, _ = forms[0].(map[string]any)
		return inner, true
	}
	return schema, false
}

// optional notes a field that a request may lack, and gives it the trial's value if it is the one on trial.
func (r *run) optional(p path, v value, field Field) []result {
	if r.field(v.name) == nil {
		field.Name, field.At = v.name, p.at
		r.report.Fields = append(r.report.Fields, &field)
	}
	switch {
	case r.trial.Field == nil || r.trial.Field.Name != v.name:
		return p.giving(v)
	case r.trial.Value == nil:
		v.missing = true
		return p.lost(v)
	}
	return p.giving(value{name: v.name, constant: r.trial.Value, odd: true})
}
