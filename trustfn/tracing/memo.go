package tracing

import (
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// maxMemoNodes bounds the walks that are remembered for one graph. All are forgotten when it is passed.
const maxMemoNodes = 1 << 20

// memo holds the work that one action can hand to the next, until a label changes.
type memo struct {
	relabelled, erasures, nodes int
	walks                       map[*provenance.Session]*evidenceWalk
	calls                       map[*provenance.Action]callShape
	outputs                     map[*provenance.Node]callShape
}

func (m *memo) refresh(g *provenance.Graph) {
	if m.walks != nil && m.relabelled == len(g.Relabelled) && m.erasures == g.Erasures && m.nodes <= maxMemoNodes {
		return
	}
	*m = memo{
		relabelled: len(g.Relabelled), erasures: g.Erasures, walks: map[*provenance.Session]*evidenceWalk{},
		calls: map[*provenance.Action]callShape{}, outputs: map[*provenance.Node]callShape{},
	}
}

func (m *memo) walkOf(session *provenance.Session) *evidenceWalk {
	if m.walks[session] == nil {
		m.walks[session] = &evidenceWalk{seen: map[*provenance.Node]reachedBy{}}
	}
	return m.walks[session]
}
