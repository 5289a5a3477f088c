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

// standing returns the trust that a node was last given. A memory that nobody has rated has the one that it was stored with.
func (n *Node) standing() float64 {
	switch {
	case n.Vouch != nil:
		return n.Vouch.Trust
	case n.Trust != nil:
		return *n.Trust
	}
	return n.Assessed
}

func (n *Node) recordVouch(vouch Vouch) {
	if vouch.Trust < n.standing() || vouch.Trust == 0 {
		n.DowngradedAt = vouch.Rev
	}
	n.Vouch = &vouch
}

// isDowngradedBy reports whether a new version of a source has less trust, fewer readers, or more tags or private values.
func (n *Node) isDowngradedBy(e *eventlog.Entry) bool {
	source := e.Source
	// A new version ends the verification that lifted its tags.
	moreTags := !containsAll(n.Tags, source.Tags) || (n.Vouch != nil && len(source.Tags) > 0)
	fewerReaders := !n.Scope.Within(source.Scope) || (source.User != "" && source.User != n.User)
	return source.Trust < n.standing() || fewerReaders || moreTags || !containsAll(n.PrivateValues, e.TextOrEmpty().PrivateValues)
}

// recordTightening notes what a new version of the source makes stricter, before that replaces the old.
func (n *Node) recordTightening(e *eventlog.Entry) {
	if n.isDowngradedBy(e) {
		n.DowngradedAt = e.Rev
	}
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
