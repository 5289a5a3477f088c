package trustfn

import (
	"math"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
)

var sourceTrust = builtin{
	name:        "source_trust",
	description: "Factor S: the lowest trust among a node's sources and tool outputs. A verifier's value stands for all above the verified node.",
	options:     types.Named("options", anyObject).Description("`unsourced`: the factor when there is no source"),
	result:      types.Named("factor", types.N).Description("a number in [0, 1]"),
	prepare:     newSourceTrust,
}

func newSourceTrust(l *Lineage, value ast.Value) (Probe, error) {
	var options struct {
		Unsourced float64 `json:"unsourced"`
	}
	if err := decode("options", value, &options, "unsourced"); err != nil {
		return nil, err
	}
	lowest := &fold[float64]{graph: l.graph}
	lowest.step = func(n *graphstore.Node) float64 {
		if n.Vouch != nil {
			return n.Vouch.Trust
		}
		trust, is := l.origin(n)
		if !is {
			trust = math.Inf(1)
		}
		for _, parent := range n.Parents {
			trust = min(trust, lowest.at(parent))
		}
		return trust
	}
	return &numberProbe{func(n *graphstore.Node) (float64, error) {
		if trust := lowest.at(n); !math.IsInf(trust, 1) {
			return trust, nil
		}
		return options.Unsourced, nil
	}}, nil
}
