package trustfn

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/internal/history"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// Limits on the work that a policy can ask for.
const (
	// maxWalk bounds a walk over ancestors. Past it comes an error, never a shortened ancestry.
	maxWalk = 1_000_000
	// maxProbes bounds the sets of options whose results are remembered for one graph.
	maxProbes = 64
)

// Lineage answers the built-ins for one graph, and remembers the answers until a label changes.
// Like the graph, it is not safe for concurrent use.
type Lineage struct {
	graph      *provenance.Graph
	tools      Tools
	probes     map[string]Probe
	tracer     *tracing.Tracer
	revoked    *provenance.Fold[bool]
	downgraded *provenance.Fold[uint64]
	whose      *provenance.Fold[tracing.Whose]
	downloaded *provenance.Fold[bool]
	history    *history.History
}

// NewLineage returns the lineage of g under a tool catalogue.
func NewLineage(g *provenance.Graph, tools Tools) *Lineage {
	l := &Lineage{graph: g, tools: tools, probes: map[string]Probe{}, history: history.Of(g)}
	l.Use(tracing.NewCorpus(tracing.NewCache(tracing.DefaultCacheBytes)))
	return l
}

// Use has the lineage keep its prepared texts in a corpus that outlives it.
func (l *Lineage) Use(corpus *tracing.Corpus) {
	l.tracer = tracing.New(l.graph, tracingLabels{l}, corpus)
}

// Tracer returns the tracer behind the tracing built-ins.
func (l *Lineage) Tracer() *tracing.Tracer { return l.tracer }

// Probe is a built-in with its options fixed.
type Probe interface {
	// AppendKey appends bytes that are equal for two nodes only if the built-in's results are.
	AppendKey(key []byte, n *provenance.Node) ([]byte, error)
	value(n *provenance.Node) (ast.Value, error)
}

func (l *Lineage) probe(b builtin, options ast.Value) (Probe, error) {
	key := b.name + options.String()
	if probe, known := l.probes[key]; known {
		return probe, nil
	}
	probe, err := b.prepare(l, options)
	if err == nil && len(l.probes) < maxProbes {
		l.probes[key] = probe
	}
	return probe, err
}

// origin returns the trust of a node through which content entered: a source, a tool's output, or
// a memory for which the operator stated a trust.
func (l *Lineage) origin(n *provenance.Node) (trust float64, is bool) {
	switch {
	case n.Trust != nil:
		return *n.Trust, true
	case n.Kind == eventlog.KindToolOutput:
		return l.tools.output(n.Tool).Trust, true
	}
	return 0, false
}

// tags returns a node's own tags, with those that the catalogue gives to a tool's output.
func (l *Lineage) tags(n *provenance.Node) []string {
	if n.Kind != eventlog.KindToolOutput {
		return n.Tags
	}
	return union(n.Tags, NormalTags(l.tools.output(n.Tool).Tags))
}

// NormalTags returns tags trimmed, in lower case, sorted and without repeats: `Private` is `private`.
func NormalTags(tags []string) []string {
	var normal []string
	for _, tag := range tags {
		normal = append(normal, strings.ToLower(strings.TrimSpace(tag)))
	}
	slices.Sort(normal)
	return slices.Compact(normal)
}

// numberProbe is a probe whose result is one number.
type numberProbe struct {
	of func(*provenance.Node) (float64, error)
}

func (p *numberProbe) AppendKey(key []byte, n *provenance.Node) ([]byte, error) {
	x, err := p.of(n)
	return binary.LittleEndian.AppendUint64(key, math.Float64bits(x)), err
}

func (p *numberProbe) value(n *provenance.Node) (ast.Value, error) {
	x, err := p.of(n)
	return ast.FloatNumberTerm(x).Value, err
}

// tidy removes the binary noise from sums such as 1 - 0.08 - 0.03.
func tidy(x float64) float64 { return math.Round(x*1e12) / 1e12 }

// union merges two sorted sets, sharing an operand's storage where it can.
func union[T int | string](a, b []T) []T {
	if len(b) > len(a) {
		a, b = b, a
	}
	missing := func(x T) bool {
		_, found := slices.BinarySearch(a, x)
		return !found
	}
	if !slices.ContainsFunc(b, missing) {
		return a
	}
	merged := slices.Concat(a, b)
	slices.Sort(merged)
	return slices.Compact(merged)
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(tag string) bool { return slices.Contains(b, tag) })
}

func appendStrings(key []byte, values []string) []byte {
	key = binary.AppendUvarint(key, uint64(len(values)))
	for _, value := range values {
		key = append(binary.AppendUvarint(key, uint64(len(value))), value...)
	}
	return key
}
