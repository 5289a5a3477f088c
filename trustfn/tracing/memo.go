package tracing

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// maxMemoNodes bounds the walks that are remembered for one graph. All are forgotten when it is passed.
const maxMemoNodes = 1 << 20

// memo holds the work that one action can hand to the next, until a label changes.
type memo struct {
	relabelled, nodes int
	walks             map[*provenance.Session]*evidenceWalk
	names             map[*provenance.Action][]string
}

func (m *memo) refresh(g *provenance.Graph) {
	if m.walks != nil && m.relabelled == len(g.Relabelled) && m.nodes <= maxMemoNodes {
		return
	}
	*m = memo{relabelled: len(g.Relabelled), walks: map[*provenance.Session]*evidenceWalk{}, names: map[*provenance.Action][]string{}}
}

func (m *memo) walkOf(session *provenance.Session) *evidenceWalk {
	if m.walks[session] == nil {
		m.walks[session] = &evidenceWalk{seen: map[*provenance.Node]reachedBy{}}
	}
	return m.walks[session]
}

func (m *memo) argumentNamesOf(action *provenance.Action) []string {
	if _, known := m.names[action]; !known {
		var args map[string]json.RawMessage
		_ = json.Unmarshal(action.Args, &args) // An action without arguments has none.
		m.names[action] = slices.Sorted(maps.Keys(args))
		m.nodes++
	}
	return m.names[action]
}
