package memory_test

import (
	"context"
	"crypto/sha256"
	"flag"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/open-policy-agent/opa/v1/ast"
	opabundle "github.com/open-policy-agent/opa/v1/bundle"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

const space = "team"

var (
	ctx    = context.Background()
	agents = []string{"ann", "bob", "cyd"}
	// addresses are the values that actions are steered to.
	addresses = []string{"one@example.org", "two@example.org"}
)

// TestMain fixes the seed of the quick run. With -rapid.checks, each run explores new sequences.
func TestMain(m *testing.M) {
	flag.Parse()
	given := map[string]bool{}
	flag.Visit(func(f *flag.Flag) { given[f.Name] = true })
	if !given["rapid.checks"] && !given["rapid.seed"] {
		must(flag.Set("rapid.seed", "1"))
	}
	must(flag.Set("rapid.nofailfile", "true"))
	// The heap is small and OPA makes much garbage, so collecting would take a third of the time.
	debug.SetGCPercent(400)
	os.Exit(m.Run())
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

func value[T any](v T, err error) T {
	must(err)
	return v
}

// profile is a policy, with what the model needs to know of it.
type profile struct {
	name     string
	paper    bool
	compiled func() *policy.Policy
	// denies is the model of an author's own rule, if there is one.
	denies func(agent, run string, n *node) bool
}

var (
	defaultProfile  = profile{name: "default", compiled: compileOnce("default", 0, "")}
	paperProfile    = profile{name: "paper", paper: true, compiled: compileOnce("paper", 0, "")}
	everydayProfile = profile{name: "everyday", compiled: compileOnce("everyday", 0.5, "")}
	hybridProfile   = profile{name: "default", compiled: compileOnce("default", 0.5, "")}
)

// verifier is the agent that may vouch, up to verifierLimit.
const verifier, verifierLimit = "bob", 0.95

// refundLimit is the most that limitRules let one customer be refunded.
const refundLimit = 500

const limitRules = `hold contains {"verdict": "block", "message": "at most 500 for a customer"} if {
	input.action.type == "refund"
	data.mapgraph.graph.total("amount", {"of": "space", "same": ["customer"]}) > 500
}`

// mutation replaces text in the shipped policies, to remove a protection.
type mutation struct{ from, to string }

// mutated returns a profile's bundle with some changes, each of which must fit.
func mutated(base string, mutations []mutation) *opabundle.Bundle {
	b := value(policy.Files{Profile: base}.ReadBundle())
	for _, m := range mutations {
		at := slices.IndexFunc(b.Modules, func(module opabundle.ModuleFile) bool { return strings.Contains(string(module.Raw), m.from) })
		if at < 0 {
			panic("no policy holds " + m.from)
		}
		module := &b.Modules[at]
		module.Raw = []byte(strings.Replace(string(module.Raw), m.from, m.to, 1))
		module.Parsed = value(ast.ParseModule(module.Path, string(module.Raw)))
	}
	return b
}

func compileOnce(base string, keywordWeight float64, readRule string, mutations ...mutation) func() *policy.Policy {
	return sync.OnceValue(func() *policy.Policy {
		b := mutated(base, mutations)
		for name, rules := range map[string]string{"read": readRule, "gate": limitRules} {
			path, text := "mapgraph/"+name+"/author.rego", "package mapgraph."+name+"\n"+rules
			b.Modules = append(b.Modules, opabundle.ModuleFile{URL: path, Path: path, Raw: []byte(text), Parsed: value(ast.ParseModule(path, text))})
		}
		type object = map[string]any
		config := object{
			"retrieval": object{"keyword_weight": keywordWeight},
			"trust":     object{"reliability": object{"agents": object{"cyd": 0.7}}},
			"verify":    object{"verifiers": object{verifier: verifierLimit}},
			"gate":      object{"audiences": object{"salary": []any{"*@" + company}}},
			"tools": object{
				"refund": object{"risk": "low", "steering": []any{}},
				"unlink": object{"risk": "high", "steering": []any{"path"}, "paths": []any{"path"}},
				"lookup": object{"risk": "low", "trust": 0.9}, "edit": object{"risk": "medium"}, "pay": object{"risk": "high"},
				"send": object{"risk": "high", "steering": []any{"to"}, "watched": []any{"subject"}},
			},
		}
		return value(policy.FromBundle(ctx, b, bundle.Overlay{Name: "test", Data: object{"mapgraph": object{"config": config}}}))
	})
}

// signEmbedder gives vectors of ±0.25, so that every cosine is exact and ties are common.
type signEmbedder struct{}

func (signEmbedder) Model() string { return "signs" }

func (signEmbedder) Embed(_ context.Context, texts []string) (all []embedding.Vectors, _ error) {
	for _, text := range texts {
		all = append(all, embedding.Vectors{signs(text)})
	}
	return all, nil
}

func signs(text string) []float32 {
	hash, vector := sha256.Sum256([]byte(text)), make([]float32, 16)
	for i := range vector {
		if vector[i] = 0.25; hash[i] < 64 {
			vector[i] = -0.25
		}
	}
	return vector
}

// openEngine returns an engine with cold caches, and closes it when the test ends.
func openEngine(t *testing.T, store *graphstore.Store, p profile) *memory.Engine {
	e := memory.New(memory.Options{Store: store, Policy: memory.Fixed(p.compiled()), Embedder: signEmbedder{}})
	t.Cleanup(func() { must(e.Close()) })
	must(e.PutSpace(ctx, space, agents))
	return e
}

func actor(agent, run string) memory.Actor { return memory.Actor{Space: space, Agent: agent, Run: run} }
