// Package policy evaluates the Rego that decides for the engine.
//
// A [Policy] is an immutable snapshot of rules, data and bundle revisions, so an operation sees
// one bundle from its first evaluation to its log entry, and never holds OPA's store lock.
package policy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/storage/inmem"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// Policy is safe for concurrent use.
type Policy struct {
	// Revisions holds the revision of each bundle, by name.
	Revisions map[string]string
	Retrieval Retrieval
	// LogText lets queries, memory text and arguments into the decision log.
	LogText bool

	tools trustfn.Tools
	// source is kept for [Policy.Candidate].
	source bundle.Source

	read, trust, write, gate, verify, release, approve, identity *query
	// These are nil in a bundle from before their rules.
	disclose, attribute, retire, masks, readableIfUnrevoked *query
	// mayMask is set when the secrets of some runs are masked.
	mayMask bool
	// attributes is set when a memory may derive from only some of what its writer was given.
	attributes bool
	// rememberSeconds is 0 in a bundle from before remembered grants.
	rememberSeconds int

	diagnostics diagnostics
}

// Retrieval holds the bundle's settings for search.
type Retrieval struct {
	K             int     `json:"k"`
	KeywordWeight float64 `json:"keyword_weight"`
	MinSimilarity float64 `json:"min_similarity"`

	// A bundle may leave out the rest, and then ranks by similarity times trust.
	MatchCosine    float64 `json:"match_cosine"`
	Distinct       bool    `json:"distinct"`
	ContextWeight  float64 `json:"context_weight"`
	LengthWeight   float64 `json:"length_weight"`
	TrustWeight    float64 `json:"trust_weight"`
	OutdatedFactor float64 `json:"outdated_factor"`
	AffectedShare  float64 `json:"affected_share"`
}

// New takes a snapshot of the source. It fails when a rule that the engine needs is missing,
// when [bundle.CheckRules] does, or when the bundle's own checks find a problem in the data.
func New(ctx context.Context, source bundle.Source) (*Policy, error) {
	if err := bundle.CheckRules(source.Compiler); err != nil {
		return nil, err
	}
	p := &Policy{}
	var problems, retrieval, log, outputs *query
	wanted := map[string]**query{
		"read.allow": &p.read, "trust.assessment": &p.trust, "write.scope": &p.write, "gate.decision": &p.gate,
		"verify.refusals": &p.verify, "release.refusals": &p.release, "approve.refusals": &p.approve,
		"identity.caller": &p.identity, "settings.problems": &problems, "settings.retrieval": &retrieval, "settings.log": &log, "catalogue.outputs": &outputs,
	}
	var attributes, mayMask, rememberSeconds *query
	for path, q := range map[string]**query{
		"core.disclose.arguments": &p.disclose, "core.attribution.outcome": &p.attribute, "core.attribution.enabled": &attributes,
		"retire.refusals": &p.retire, "core.approve.remember_seconds": &rememberSeconds,
		"core.secrets.enabled": &mayMask, "core.secrets.masks": &p.masks, "core.denial.readable_if_unrevoked": &p.readableIfUnrevoked,
	} {
		if defines(source.Compiler, path) {
			wanted[path] = q
		}
	}
	var reasoned *query
	if defines(source.Compiler, "core.denial.outcome") {
		wanted["core.denial.outcome"] = &reasoned
	}
	var rules []*ast.Rule
	for _, path := range slices.Sorted(maps.Keys(wanted)) {
		q, err := newQuery(source.Compiler, path)
		if err != nil {
			return nil, err
		}
		*wanted[path] = q
		rules = append(rules, source.Compiler.GetRulesExact(q.ref)...)
	}
	snapshot, err := source.Snapshot(rules)
	if err != nil {
		return nil, err
	}
	p.source, p.Revisions = snapshot.Source, snapshot.Revisions
	store := inmem.NewFromObjectWithOpts(snapshot.Data, inmem.OptReturnASTValuesOnRead(true))
	for _, q := range wanted {
		if err := (*q).prepare(ctx, source.Compiler, store); err != nil {
			return nil, err
		}
	}
	p.read = cmp.Or(reasoned, p.read)
	if err := p.diagnostics.prepare(ctx, source.Compiler, store); err != nil {
		return nil, err
	}

	op := NewOperation(ctx)
	var found []string
	if err := problems.eval(op, nil, nil, &found); err != nil {
		return nil, err
	}
	if len(found) > 0 {
		return nil, fmt.Errorf("the policy data is invalid: %s", strings.Join(found, "; "))
	}
	p.Retrieval = Retrieval{TrustWeight: 1, OutdatedFactor: 1}
	if err := retrieval.eval(op, nil, nil, &p.Retrieval); err != nil {
		return nil, err
	}
	if attributes != nil && p.attribute != nil {
		if err := attributes.eval(op, nil, nil, &p.attributes); err != nil {
			return nil, err
		}
	}
	if mayMask != nil && p.masks != nil && p.readableIfUnrevoked != nil {
		if err := mayMask.eval(op, nil, nil, &p.mayMask); err != nil {
			return nil, err
		}
	}
	if rememberSeconds != nil {
		if err := rememberSeconds.eval(op, nil, nil, &p.rememberSeconds); err != nil {
			return nil, err
		}
	}
	var logging struct{ Text bool }
	if err := errors.Join(log.eval(op, nil, nil, &logging), outputs.eval(op, nil, nil, &p.tools)); err != nil {
		return nil, err
	}
	p.LogText = logging.Text
	return p, nil
}

func defines(compiler *ast.Compiler, path string) bool {
	return len(compiler.GetRulesExact(ast.MustParseRef("data.mapgraph."+path))) > 0
}

// Lists reports whether the catalogue has an entry for a tool.
func (p *Policy) Lists(tool string) bool {
	_, listed := p.tools.Listed[tool]
	return listed
}
