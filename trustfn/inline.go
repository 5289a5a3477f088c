package trustfn

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// inlineNode is a source or a memory as a policy author writes it in a test.
type inlineNode struct {
	Kind        eventlog.Kind `json:"kind"`
	Content     string        `json:"content"`
	DerivedFrom []string      `json:"derived_from"`
	ExposedTo   []string      `json:"exposed_to"`
	Unaccounted bool          `json:"unaccounted"`
	User        string        `json:"user"`
	Writer      string        `json:"writer"`
	Owner       string        `json:"owner"`
	Tool        string        `json:"tool"`
	Trust       *float64      `json:"trust"`
	Scope       []string      `json:"scope"`
	Tags        []string      `json:"tags"`
	Revoked     bool          `json:"revoked"`
	Verified    *float64      `json:"verified"`
	// Path is a file's. Files holds those that an output's call read. Outside marks what a call fetched from others.
	Path    string   `json:"path"`
	Files   []string `json:"files"`
	Outside bool     `json:"outside"`
	// These are for mapgraph.testing, which builds the input from them.
	Run     string     `json:"run"`
	Created inlineDate `json:"created"`
}

type inlineGraph struct {
	Sources  map[string]inlineNode `json:"sources"`
	Memories map[string]inlineNode `json:"memories"`
	Now      inlineDate            `json:"now"`
}

func inlineBinding(node ast.Object) (*Binding, error) {
	var inline struct {
		Graph inlineGraph `json:"graph"`
		Tools Tools       `json:"tools"`
		ID    string      `json:"id"`
		Given []string    `json:"given"`
		// Unreadable lists the nodes that the acting agent may not read.
		Unreadable []string `json:"unreadable"`
		inlineHistory
	}
	if err := decode("node", node, &inline, "graph"); err != nil {
		return nil, err
	}
	b := inlineBuilder{inline.Graph, provenance.NewGraph("inline"), map[string]*provenance.Node{}, inline.Run}
	ids := slices.Concat(slices.Sorted(maps.Keys(b.Sources)), slices.Sorted(maps.Keys(b.Memories)))
	for _, id := range ids {
		if _, err := b.node(id); err != nil {
			return nil, fmt.Errorf("graph: %w", err)
		}
	}
	binding := &Binding{Lineage: NewLineage(b.graph, inline.Tools), Node: b.built[inline.ID]}
	if inline.Given == nil {
		if binding.Node == nil {
			return nil, fmt.Errorf("node: %q is not in the graph", inline.ID)
		}
		return binding, nil
	}
	session, err := inline.addTo(b.graph)
	if err != nil {
		return nil, err
	}
	binding.Evidence = &Evidence{
		Session: session, Now: time.Unix(0, inline.NowNS),
		CanRead: func(n *provenance.Node) (bool, error) { return !slices.Contains(inline.Unreadable, n.ID), nil },
	}
	for _, id := range inline.Given {
		if b.built[id] == nil {
			return nil, fmt.Errorf("node: %q is not in the graph", id)
		}
		binding.Evidence.Cites = append(binding.Evidence.Cites, b.built[id])
	}
	return binding, nil
}

type inlineBuilder struct {
	inlineGraph
	graph *provenance.Graph
	// built holds nil for a node whose parents are being built.
	built map[string]*provenance.Node
	// run is the one that acts.
	run string
}

func (b *inlineBuilder) node(id string) (*provenance.Node, error) {
	if n, started := b.built[id]; started {
		if n == nil {
			return nil, fmt.Errorf("%q derives from itself", id)
		}
		return n, nil
	}
	b.built[id] = nil
	spec, nodeType, err := b.spec(id)
	if err != nil {
		return nil, err
	}
	n := &provenance.Node{
		ID: id, Type: nodeType, Kind: spec.Kind, Content: spec.Content, Writer: spec.Writer, Owner: spec.Owner, Tool: spec.Tool,
		Trust: spec.Trust, Scope: eventlog.NewScope(spec.Scope), Tags: NormalTags(spec.Tags), Revoked: spec.Revoked,
		Authority: eventlog.ByOperator, Cited: len(spec.DerivedFrom), Unaccounted: spec.Unaccounted, User: spec.User,
	}
	n.Outside = spec.Outside
	if spec.Files != nil {
		n.Call = &provenance.Action{Flow: &eventlog.Flow{Reads: spec.Files}}
	}
	if spec.Verified != nil {
		n.Vouch = &provenance.Vouch{Trust: *spec.Verified}
	}
	if n.Parents, err = b.nodes(spec.DerivedFrom); err != nil {
		return nil, err
	}
	if len(spec.ExposedTo) > 0 {
		n.Exposure = &provenance.Node{ID: id, Type: provenance.TypeGiven}
		if n.Exposure.Parents, err = b.nodes(spec.ExposedTo); err != nil {
			return nil, err
		}
		b.attach(n.Exposure)
	}
	b.attach(n)
	if spec.Kind == eventlog.KindFile {
		n.Run, n.File = cmp.Or(spec.Run, b.run), &provenance.File{Key: eventlog.PathKey(b.graph.Space, spec.Path), Path: spec.Path}
		b.graph.PutFile(n)
	}
	b.built[id] = n
	return n, nil
}

func (b *inlineBuilder) nodes(ids []string) ([]*provenance.Node, error) {
	var nodes []*provenance.Node
	for _, id := range ids {
		n, err := b.node(id)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, n)
	}
	return nodes, nil
}

func (b *inlineBuilder) attach(n *provenance.Node) {
	n.Index = len(b.graph.Nodes)
	b.graph.Nodes = append(b.graph.Nodes, n)
}

func (b *inlineBuilder) spec(id string) (inlineNode, provenance.NodeType, error) {
	source, isSource := b.Sources[id]
	memory, isMemory := b.Memories[id]
	switch {
	case isSource == isMemory:
		return inlineNode{}, "", fmt.Errorf("%q must be under either sources or memories", id)
	case isSource && (source.Trust == nil || source.Kind != "" || len(source.DerivedFrom)+len(source.ExposedTo) > 0):
		return inlineNode{}, "", fmt.Errorf("source %q must have a trust, and no kind or derived_from", id)
	case isSource:
		return source, provenance.TypeResource, nil
	case !slices.Contains(eventlog.Kinds, memory.Kind):
		return inlineNode{}, "", fmt.Errorf("memory %q must have a kind among %v", id, eventlog.Kinds)
	case (memory.Kind == eventlog.KindFile) != (memory.Path != ""):
		return inlineNode{}, "", fmt.Errorf("memory %q must have both the kind file and a path, or neither", id)
	}
	return memory, provenance.TypeMemory, nil
}
