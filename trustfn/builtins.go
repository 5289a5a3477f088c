// Package trustfn holds the Rego built-ins that read the provenance graph: one for each of the paper's trust
// factors, ancestry, and earlier actions. It also declares the built-ins whose work is done by the packages
// tracing and shell. Importing it registers them all with OPA.
//
// A built-in holds no constant, tag list or rule: those arrive as options, from bundle data. Each takes a
// node. In the server that is the memory or action under evaluation, which is bound through the context so
// that no query can name another; in tests it is a node of an inline graph.
package trustfn

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"
	"github.com/open-policy-agent/opa/v1/types"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// Prefix starts the name of every built-in.
const Prefix = "mapgraph."

// builtin describes a function of a node and options.
type builtin struct {
	name, description string
	options, result   *types.NamedType
	// prepare turns the options into a probe of one graph.
	prepare func(l *Lineage, options ast.Value) (Probe, error)
}

var nodeArgument = types.Named("node", anyObject).Description(
	"`input.node`: empty in the server, or an inline `graph` with the `id` of a node or, for an action, the ids that were `given`")

var (
	anyObject = types.NewObject(nil, types.NewDynamicProperty(types.S, types.A))
	stringSet = types.NewArray(nil, types.S)
)

func init() {
	for _, b := range []builtin{ancestry, sourceTrust, pathIntegrity, transformation, verification, writerReliability} {
		register(b.name, b.description, b.options, b.result, b.call)
	}
}

// register makes every error halt the query: an ordinary one becomes undefined, and `not` would
// then turn a failed check into a passed one.
func register(name, description string, options, result *types.NamedType,
	call func(ctx context.Context, node, options ast.Value) (ast.Value, error),
) {
	rego.RegisterBuiltin2(&rego.Function{
		Name:             Prefix + name,
		Description:      description,
		Decl:             types.NewFunction(types.Args(nodeArgument, options), result),
		Nondeterministic: true,
	}, func(bctx rego.BuiltinContext, node, options *ast.Term) (*ast.Term, error) {
		value, err := call(bctx.Context, node.Value, options.Value)
		if err != nil {
			return nil, rego.NewHaltError(err)
		}
		return ast.NewTerm(value), nil
	})
}

// Binding ties one evaluation to the live graph.
type Binding struct {
	Lineage *Lineage
	// Node is the memory or source under evaluation.
	Node *provenance.Node
	// Evidence is what the action under evaluation rests on.
	Evidence *Evidence
	// Used collects the probes that the evaluation called.
	Used []Probe
	// Limit is the limit that halted the evaluation, if one did. OPA keeps only its text.
	Limit error
}

type bindingKey struct{}

// Bind returns a context under which the built-ins read b.
func Bind(ctx context.Context, b *Binding) context.Context {
	return context.WithValue(ctx, bindingKey{}, b)
}

func (b builtin) call(ctx context.Context, node, options ast.Value) (ast.Value, error) {
	binding, err := bindingFor(ctx, node)
	if err != nil {
		return nil, err
	}
	if binding.Node == nil && binding.Evidence != nil {
		binding.Node = binding.Evidence.asNode()
	}
	if binding.Node == nil {
		return nil, errors.New("this query is not about one memory, or an action")
	}
	probe, err := binding.Lineage.probe(b, options)
	if err != nil {
		return nil, err
	}
	if !slices.Contains(binding.Used, probe) {
		binding.Used = append(binding.Used, probe)
	}
	return probe.value(binding.Node)
}

func bindingFor(ctx context.Context, node ast.Value) (*Binding, error) {
	object, ok := node.(ast.Object)
	if !ok {
		return nil, errors.New("node must be an object: pass input.node")
	}
	if object.Len() > 0 {
		return inlineBinding(object)
	}
	if binding, bound := ctx.Value(bindingKey{}).(*Binding); bound {
		return binding, nil
	}
	return nil, errors.New(`no live graph here: pass {"graph": ..., "id": ...} as the node`)
}

// decode reads a Rego value into target, and refuses unknown keys and missing required ones.
func decode(what string, value ast.Value, target any, required ...string) error {
	object, ok := value.(ast.Object)
	if !ok {
		return fmt.Errorf("%s must be an object", what)
	}
	for _, key := range required {
		if object.Get(ast.StringTerm(key)) == nil {
			return fmt.Errorf("%s: %q is missing", what, key)
		}
	}
	plain, err := ast.JSON(value)
	if err != nil {
		return err
	}
	encoded, err := json.Marshal(plain)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(strings.NewReader(string(encoded)))
	decoder.DisallowUnknownFields()
	decoder.UseNumber()
	if err := decoder.Decode(target); err != nil {
		return fmt.Errorf("%s: %s", what, strings.TrimPrefix(err.Error(), "json: "))
	}
	return nil
}
