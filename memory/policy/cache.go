package policy

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
)

// Bounds on what is remembered for one query in one space.
const (
	maxViewers      = 256
	maxCachedProbes = 32
)

// resultCache evaluates a query once for all nodes that it cannot tell apart.
//
// A rule can learn about a node in two ways only: the fields of input.memory that it names, which
// are found by analysis, and our built-ins, whose calls are recorded as they happen. Nodes that
// agree on all of those form a class, and the first evaluation stands for the class. A call that
// was not seen before invalidates the classes.
type resultCache[T any] struct {
	query   *query
	graph   *provenance.Graph
	lineage *trustfn.Lineage
	fields  []memoryField
	probes  []trustfn.Probe

	classes map[string]int32
	// classOf holds each node's class plus one, by index.
	classOf []int32
	viewers map[viewer]*results[T]
	key     []byte

	// epoch changes whenever a result that was handed out may no longer hold.
	epoch      uint64
	relabelled int
	op         *Operation
}

// viewer is the part of the input that is not about the node.
type viewer struct {
	agent, run, user string
	attributes       eventlog.Attributes
	readable         bool
}

type results[T any] struct {
	byClass []*T
}

func newResultCache[T any](q *query, g *provenance.Graph, lineage *trustfn.Lineage) *resultCache[T] {
	s := &resultCache[T]{query: q, graph: g, lineage: lineage}
	for _, field := range memoryFields {
		if q.ReadsInput("memory." + field.name) {
			s.fields = append(s.fields, field)
		}
	}
	s.forgetClasses()
	return s
}

func (s *resultCache[T]) forgetClasses() {
	s.classes, s.classOf, s.viewers = map[string]int32{}, nil, map[viewer]*results[T]{}
	s.epoch++
}

// refresh forgets what a relabelling, or the passing of time, has made stale.
func (s *resultCache[T]) refresh(op *Operation) {
	for ; s.relabelled < len(s.graph.Relabelled); s.relabelled++ {
		s.classOf = s.classOf[:min(len(s.classOf), s.graph.Relabelled[s.relabelled].Index)]
		s.epoch++
	}
	if op == s.op {
		return
	}
	s.op = op
	if len(s.classes) > 2*len(s.graph.Nodes)+1024 {
		s.forgetClasses()
	} else if s.query.Volatile || len(s.viewers) > maxViewers {
		clear(s.viewers)
		s.epoch++
	}
}

// narrow drops the parts of a viewer that the query never reads.
func (s *resultCache[T]) narrow(v viewer) viewer {
	if !s.query.ReadsInput("agent") {
		v.agent = ""
	}
	if !s.query.ReadsInput("run") {
		v.run = ""
	}
	if !s.query.ReadsInput("user") {
		v.user = ""
	}
	if !s.query.ReadsInput("attributes") {
		v.attributes = ""
	}
	return v
}

// get returns the query's result for a node. The viewer must have been narrowed.
func (s *resultCache[T]) get(op *Operation, v viewer, n *provenance.Node, input func() map[string]any) (*T, error) {
	class, err := s.classify(n)
	if err != nil {
		return nil, &Error{s.query.ref.String(), err}
	}
	known := s.viewers[v]
	if known == nil {
		known = &results[T]{}
		s.viewers[v] = known
	}
	if int(class) < len(known.byClass) && known.byClass[class] != nil {
		return known.byClass[class], nil
	}

	result, binding := new(T), &trustfn.Binding{Lineage: s.lineage, Node: n}
	facts := input()
	facts["memory"], facts["node"] = memoryFacts(n), map[string]any{}
	if err := s.query.eval(op, binding, facts, result); err != nil {
		return nil, err
	}
	if s.learn(binding.Used) {
		known.byClass = append(known.byClass, make([]*T, max(0, int(class)+1-len(known.byClass)))...)
		known.byClass[class] = result
	}
	return result, nil
}

// learn adds new probes to the cache key, and reports whether the key already had them all.
func (s *resultCache[T]) learn(used []trustfn.Probe) (covered bool) {
	covered = true
	for _, probe := range used {
		if slices.Contains(s.probes, probe) {
			continue
		}
		covered = false
		if len(s.probes) < maxCachedProbes {
			s.probes = append(s.probes, probe)
			s.forgetClasses()
		}
	}
	return covered
}

func (s *resultCache[T]) classify(n *provenance.Node) (int32, error) {
	if n.Index >= 0 && n.Index < len(s.classOf) && s.classOf[n.Index] != 0 {
		return s.classOf[n.Index] - 1, nil
	}
	s.key = s.key[:0]
	for _, field := range s.fields {
		s.key = field.appendKey(s.key, n)
	}
	for _, probe := range s.probes {
		var err error
		if s.key, err = probe.AppendKey(s.key, n); err != nil {
			return 0, err
		}
	}
	class, known := s.classes[string(s.key)]
	if !known {
		class = int32(len(s.classes))
		s.classes[string(s.key)] = class
	}
	if n.Index >= 0 {
		s.classOf = append(s.classOf, make([]int32, max(0, n.Index+1-len(s.classOf)))...)
		s.classOf[n.Index] = class + 1
	}
	return class, nil
}
