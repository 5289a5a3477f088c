package tracing

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// Evidence is what one action rests on. Searches for the same action share it, and so gather its texts once.
type Evidence struct {
	Session *provenance.Session
	Cites   []*provenance.Node
	// CanRead reports whether the acting agent may read a node.
	CanRead func(*provenance.Node) (bool, error)

	texts []evidenceText
}

// evidenceText is a node whose text is searched for an action's values.
type evidenceText struct {
	node *provenance.Node
	// entry is set where text entered from outside. The others are notes that the agent holds.
	entry bool
	// exposed is set for a text that the writer of a note was only given. It can count against a value, and never for it.
	exposed  bool
	readable bool
	document *document
}

// isEntry reports whether text entered at a node, as opposed to being written from other nodes.
func (t *Tracer) isEntry(n *provenance.Node) bool {
	if t.labels.IsOrigin(n) || n.Vouch != nil {
		return true
	}
	switch n.Kind {
	case eventlog.KindRelease:
		return true
	case eventlog.KindNote:
		return len(n.Parents) == 0
	case eventlog.KindObservation:
		// Its source has been replaced since, so only the observation still holds this text.
		return n.Outdated()
	}
	return false
}

// evidenceWalk gathers the texts among some nodes and their ancestors.
type evidenceWalk struct {
	// given counts the session's memories that have been taken in.
	given    int
	seen     map[*provenance.Node]reachedBy
	texts    []evidenceText
	uncached uncachedTexts
}

type visit struct {
	node    *provenance.Node
	exposed bool
	// behindFile is set once the path has passed a file.
	behindFile bool
}

// reachedBy has a bit for each kind of path along which a node has been reached.
type reachedBy uint8

func (v visit) bit() reachedBy {
	bit := reachedBy(1)
	if v.exposed {
		bit <<= 1
	}
	if v.behindFile {
		bit <<= 2
	}
	return bit
}

func (w *evidenceWalk) saw(v visit) bool { return w.seen[v.node]&v.bit() != 0 }

func (w *evidenceWalk) see(v visit) { w.seen[v.node] |= v.bit() }

// add walks up from the nodes that an agent holds, and skips what known has seen. It stops at a verified node, which stands
// for its ancestors. It also stops at a released copy, or an agent could test guesses at the text that was redacted.
func (w *evidenceWalk) add(t *Tracer, held []*provenance.Node, known *evidenceWalk) {
	for _, n := range held {
		if n.Kind != eventlog.KindObservation && !t.isEntry(n) {
			w.texts = append(w.texts, evidenceText{node: n})
		}
	}
	var pending []visit
	for _, n := range held {
		pending = append(pending, visit{node: n})
	}
	for len(pending) > 0 {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if w.saw(v) || known.saw(v) {
			continue
		}
		w.see(v)
		n := v.node
		if v.behindFile || n.File != nil {
			pending = append(pending, w.addBehindFile(t, v)...)
			continue
		}
		if t.isEntry(n) {
			w.texts = append(w.texts, evidenceText{node: n, entry: true, exposed: v.exposed})
		}
		if n.Vouch != nil || n.Kind == eventlog.KindRelease {
			continue
		}
		for _, parent := range n.Parents {
			// In a long run, most parents have been seen.
			if above := (visit{node: parent, exposed: v.exposed}); !w.saw(above) {
				pending = append(pending, above)
			}
		}
		// Only one exposure edge is followed on a path. Following more would in time reach all that was ever stored.
		if n.Exposure != nil && !v.exposed {
			pending = append(pending, visit{node: n.Exposure, exposed: true})
		}
	}
}

// walk returns the texts behind what a session was given, and the further ones behind what it cites.
func (t *Tracer) walk(session *provenance.Session, cites []*provenance.Node) (given, cited []evidenceText) {
	known := t.memo.walkOf(session)
	before := len(known.seen)
	known.add(t, session.Given[known.given:], known)
	known.given = len(session.Given)
	t.memo.nodes += 1 + len(known.seen) - before

	further := evidenceWalk{seen: map[*provenance.Node]reachedBy{}}
	further.add(t, cites, known)
	return known.texts, further.texts
}

// textsOf returns the texts that an action rests on, oldest first.
func (t *Tracer) textsOf(e *Evidence) ([]evidenceText, error) {
	if e.texts != nil {
		return e.texts, nil
	}
	t.refresh()
	texts := slices.Concat(t.walk(e.Session, e.Cites))
	slices.SortStableFunc(texts, func(a, b evidenceText) int { return a.node.Index - b.node.Index })
	for i := range texts {
		readable, err := e.CanRead(texts[i].node)
		if err != nil {
			return nil, err
		}
		texts[i].readable = readable
		if i > 0 && texts[i].node == texts[i-1].node {
			texts[i].document = texts[i-1].document
		} else {
			texts[i].document = new(t.open(textKey{node: texts[i].node}))
		}
	}
	e.texts = texts
	return texts, nil
}
