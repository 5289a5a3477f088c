package provenance

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// Tightened holds the revisions at which the operator last made a source's labels stricter.
// A verification or a release speaks only for the labels that were there when it was made.
// Zero stands for a label that is as it was first put.
type Tightened struct {
	Trust, Scope uint64
	Tags         map[string]uint64
}

// TrustLoweredAt returns the revision at which the node's trust was last lowered.
func (n *Node) TrustLoweredAt() uint64 {
	if n.Tightened == nil {
		return 0
	}
	return n.Tightened.Trust
}

// ScopeNarrowedAt returns the revision at which the node's scope last lost an agent.
func (n *Node) ScopeNarrowedAt() uint64 {
	if n.Tightened == nil {
		return 0
	}
	return n.Tightened.Scope
}

// TaggedAt returns the revision at which the node was given a tag.
func (n *Node) TaggedAt(tag string) uint64 {
	if n.Tightened == nil {
		return 0
	}
	return n.Tightened.Tags[tag]
}

// TightenedSince reports whether a source, or an observation's source, got a stricter label after a revision.
func (n *Node) TightenedSince(rev uint64) bool {
	if n.Kind == eventlog.KindObservation {
		n = n.Parents[0]
	}
	if n.Tightened == nil {
		return false
	}
	latest := max(n.Tightened.Trust, n.Tightened.Scope)
	for _, tagged := range n.Tightened.Tags {
		latest = max(latest, tagged)
	}
	return latest > rev
}

// recordTightening notes what a new version of the source makes stricter, before that replaces the old.
func (n *Node) recordTightening(e *eventlog.Entry) {
	source, text := e.Source, e.TextOrEmpty()
	// To mark more of the same text as private is to state its labels anew: a copy may hold that value.
	restated := text.Content == n.Content && !containsAll(n.PrivateValues, text.PrivateValues)

	dates := Tightened{Trust: n.TrustLoweredAt(), Scope: n.ScopeNarrowedAt(), Tags: map[string]uint64{}}
	if source.Trust < *n.Trust {
		dates.Trust = e.Rev
	}
	if !n.Scope.Within(source.Scope) || (restated && source.Scope != nil) {
		dates.Scope = e.Rev
	}
	for _, tag := range source.Tags {
		_, had := slices.BinarySearch(n.Tags, tag)
		if restated || !had {
			dates.Tags[tag] = e.Rev
		} else if rev := n.TaggedAt(tag); rev > 0 {
			dates.Tags[tag] = rev
		}
	}
	n.Tightened = nil
	if dates.Trust > 0 || dates.Scope > 0 || len(dates.Tags) > 0 {
		n.Tightened = &dates
	}
}

func containsAll(have, wanted []string) bool {
	sorted := slices.Sorted(slices.Values(have))
	for _, value := range wanted {
		if _, found := slices.BinarySearch(sorted, value); !found {
			return false
		}
	}
	return true
}
