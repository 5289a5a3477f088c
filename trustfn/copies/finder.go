package copies

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

const (
	// The indexes of the keptRuns latest sessions always stay. Older ones go once all have more than maxPassages.
	keptRuns    = 8
	maxPassages = 1 << 19
	// maxRuns bounds the many small indexes of short runs.
	maxRuns      = 256
	passageBytes = 32
)

// Finder keeps an index for each of a space's latest sessions. One that was dropped is built again when it is needed.
// The zero value is ready. It is not safe for concurrent use.
type Finder struct {
	// kept is in order of use.
	kept []keptIndex
}

type keptIndex struct {
	agent, run string
	*index
}

// Bytes estimates the heap that the indexes use.
func (f *Finder) Bytes() int64 { return int64(f.size()) * passageBytes }

func (f *Finder) size() (size int) {
	for _, kept := range f.kept {
		size += kept.size()
	}
	return size
}

// Forget drops every index. It must follow an erasure, since an index holds digests of the erased words.
func (f *Finder) Forget() { f.kept = nil }

func (f *Finder) position(session *provenance.Session) int {
	return slices.IndexFunc(f.kept, func(k keptIndex) bool { return k.run == session.Run.Name && k.agent == session.Agent })
}

func (f *Finder) indexOf(session *provenance.Session) *index {
	var x *index
	if at := f.position(session); at >= 0 {
		x = f.kept[at].index
		f.kept = slices.Delete(f.kept, at, at+1)
	} else {
		x = newIndex()
	}
	x.catchUp(session)
	f.kept = append(f.kept, keptIndex{session.Agent, session.Run.Name, x})
	for len(f.kept) > maxRuns || (len(f.kept) > keptRuns && f.size() > maxPassages) {
		f.kept = slices.Delete(f.kept, 0, 1)
	}
	return x
}

// Supply indexes a memory that a session was just given, so that its text need not be read again.
func (f *Finder) Supply(session *provenance.Session, n *provenance.Node, t *Text) {
	if at := f.position(session); at >= 0 && f.kept[at].given == len(session.Given)-1 && session.Given[len(session.Given)-1] == n {
		f.kept[at].addGiven(n, t)
	}
}
