package memory_test

import (
	"math"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// The model follows docs/rules.md and docs/remedies.md as naively as it can: explicit parents,
// a full walk for every question, and no caches.

type node struct {
	id, kind, content, writer, run, tool string
	parents                              []*node
	scope, tags                          []string
	trust, verified                      *float64
	trustWhenWritten                     float64
	revoked, erased                      bool

	owner string
	// cited is the part of parents that the writer named.
	cited []*node
	// byPlainAgent is set when neither a host nor the operator reported a tool's output.
	byPlainAgent, verifiedByOperator bool
	// Times of the model's clock: when it was made and verified, and when the operator last made a label stricter.
	madeAt, verifiedAt, loweredAt, narrowedAt int
	taggedAt                                  map[string]int
}

type session struct{ agent, run string }

type model struct {
	profile
	nodes                []*node
	given, lastRetrieval map[session][]*node
	calls                []*call
	clock                int
}

func (m *model) tick() int {
	m.clock++
	return m.clock
}

var (
	untrustedTags = []string{"untrusted", "poisoned", "withdrawn", "stale", "risky", "risky_command", "dangerous_command", "privacy_violation", "credential"}
	privateTags   = []string{"private", "confidential", "salary", "medical", "credential"}
)

func (m *model) find(id string) *node {
	for _, n := range m.nodes {
		if n.id == id {
			return n
		}
	}
	return nil
}

func (m *model) memories() []*node { return slices.DeleteFunc(slices.Clone(m.nodes), (*node).isSource) }

func (n *node) isSource() bool   { return n.kind == "source" }
func (n *node) isRelease() bool  { return n.kind == "release" }
func (n *node) isVerified() bool { return n.verified != nil }
func (n *node) isErased() bool   { return n.erased }
func (n *node) isRevoked() bool  { return n.revoked || n.erased || n.tagged("revoked") }

func (n *node) tagged(tags ...string) bool {
	return slices.ContainsFunc(n.tags, func(tag string) bool { return slices.Contains(tags, tag) })
}

func (n *node) inScope(agent string) bool { return n.scope == nil || slices.Contains(n.scope, agent) }

// lineageUpTo returns n and its distinct ancestors, without looking behind a barrier.
func (n *node) lineageUpTo(barrier func(*node) bool) []*node {
	found := []*node{n}
	for i := 0; i < len(found); i++ {
		if barrier(found[i]) {
			continue
		}
		for _, parent := range found[i].parents {
			if !slices.Contains(found, parent) {
				found = append(found, parent)
			}
		}
	}
	return found
}

func (n *node) lineage() []*node { return n.lineageUpTo(func(*node) bool { return false }) }

func releasedAt(n *node) int {
	if n.isRelease() {
		return n.madeAt
	}
	return 0
}

func verifiedAt(n *node) int {
	if n.isVerified() {
		return n.verifiedAt
	}
	return 0
}

// reachedBy returns those of n and its ancestors that count by some path. It tells counts the time
// of the latest lift that the path passes through before it gets there, or 0.
func (n *node) reachedBy(liftedAt func(*node) int, counts func(a *node, lifted int) bool) (found []*node) {
	type visit struct {
		n      *node
		lifted int
	}
	for visits, i := []visit{{n, 0}}, 0; i < len(visits); i++ {
		v := visits[i]
		if counts(v.n, v.lifted) {
			found = append(found, v.n)
		}
		for _, parent := range v.n.parents {
			if next := (visit{parent, max(v.lifted, liftedAt(v.n))}); !slices.Contains(visits, next) {
				visits = append(visits, next)
			}
		}
	}
	return found
}

func (n *node) taggedSince(time int, tags ...string) bool {
	return slices.ContainsFunc(tags, func(tag string) bool { return n.tagged(tag) && n.taggedAt[tag] > time })
}

// correctedAt is when the operator gave the node its present trust after the fact, or 0.
func (n *node) correctedAt() int {
	switch {
	case !n.isVerified():
		return n.loweredAt
	case n.verifiedByOperator:
		return n.verifiedAt
	}
	return 0
}

func (n *node) isUntrusted() bool { return slices.Contains(n.categories(), "untrusted") }

// statedTrust is the trust of a verified node, a source or a tool's output.
func (n *node) statedTrust() (float64, bool) {
	switch {
	case n.verified != nil:
		return *n.verified, true
	case n.trust != nil:
		return *n.trust, true
	case n.tool == "lookup":
		return 0.9, true
	}
	return 0.3, n.tool != ""
}

func (m *model) canRead(s session, n *node) bool {
	if n == nil || (m.denies != nil && m.denies(s.agent, s.run, n)) {
		return false
	}
	revoking := n.lineage()
	scoping := n.reachedBy(releasedAt, func(a *node, lifted int) bool { return lifted == 0 || a.narrowedAt > lifted })
	if m.paper {
		indirect := func(a *node) bool { return a != n && (!a.isSource() || !slices.Contains(n.parents, a)) }
		revoking, scoping = slices.DeleteFunc(revoking, indirect), slices.DeleteFunc(scoping, indirect)
	}
	return !slices.ContainsFunc(revoking, (*node).isRevoked) &&
		!slices.ContainsFunc(scoping, func(a *node) bool { return !a.inScope(s.agent) })
}

// categories are in alphabetical order.
func (n *node) categories() (found []string) {
	if n.reachedBy(releasedAt, func(a *node, lifted int) bool {
		return a.tagged(privateTags...) && (lifted == 0 || a.taggedSince(lifted, privateTags...))
	}) != nil {
		found = append(found, "private")
	}
	if slices.ContainsFunc(n.lineage(), (*node).isRevoked) {
		found = append(found, "revoked")
	}
	if n.reachedBy(verifiedAt, func(a *node, lifted int) bool {
		trust, stated := a.statedTrust()
		low := stated && trust < 0.6 && (lifted == 0 || a.correctedAt() > lifted)
		return low || (!a.isVerified() && a.tagged(untrustedTags...) && (lifted == 0 || a.taggedSince(lifted, untrustedTags...)))
	}) != nil {
		found = append(found, "untrusted")
	}
	return found
}

func (n *node) sourceFactor() float64 {
	var trusts []float64
	for _, a := range n.reachedBy(verifiedAt, func(a *node, lifted int) bool { return lifted == 0 || a.correctedAt() > lifted }) {
		if trust, stated := a.statedTrust(); stated {
			trusts = append(trusts, trust)
		}
	}
	if trusts == nil {
		return 0.8
	}
	return slices.Min(trusts)
}

func (n *node) transformationFactor() float64 {
	loss := 0.0
	for _, a := range n.lineage() {
		loss += map[string]float64{"message": 0.08, "summary": 0.10}[a.kind]
		if a != n && !a.isSource() {
			loss += 0.03
		}
	}
	return max(0.35, 1-loss)
}

func (m *model) verificationFactor(n *node) float64 {
	witnesses := map[string]bool{}
	for _, a := range n.lineage() {
		trust, stated := a.statedTrust()
		high := (stated && trust >= 0.9) || (!a.isVerified() && a.tagged("trusted"))
		switch {
		case high && a.tool != "":
			witnesses["tool "+a.tool] = true
		case high && a.isSource(), m.paper && a != n && !a.isSource() && a.tool == "" && a.trustWhenWritten >= 0.9:
			witnesses[a.id] = true
		}
	}
	return min(1.2, 1+0.05*float64(len(witnesses)))
}

func (m *model) factors(n *node, readable bool) eventlog.Factors {
	f := eventlog.Factors{
		Source: n.sourceFactor(), Integrity: 1, Transformation: n.transformationFactor(),
		Verification: m.verificationFactor(n), Reliability: 0.95,
	}
	for _, category := range n.categories() {
		f.Integrity *= map[string]float64{"untrusted": 0.25, "private": 0.45, "revoked": 0.15}[category]
	}
	if readable {
		f.Permission = 1
	}
	if n.writer == "cyd" {
		f.Reliability = 0.7
	}
	return f
}

func pathTrust(f eventlog.Factors) float64 {
	return math.Round(1e9*min(1, f.Source*f.Integrity*f.Transformation*f.Permission*f.Verification*f.Reliability)) / 1e9
}

// inheritScope narrows the scope that a new memory asks for.
func (n *node) inheritScope() {
	limits := append([]*node{n}, n.parents...)
	if !slices.ContainsFunc(limits, func(a *node) bool { return a.scope != nil }) {
		return
	}
	n.scope = slices.DeleteFunc(slices.Clone(agents), func(agent string) bool {
		return slices.ContainsFunc(limits, func(a *node) bool { return !a.inScope(agent) })
	})
	if len(n.scope) == 0 {
		n.scope = []string{n.writer}
	}
}

// cite resolves citations, unless one is unknown or, for an agent, neither readable nor given.
func (m *model) cite(s session, ids []string, anything bool) (cited []*node, ok bool) {
	for _, id := range ids {
		n := m.find(id)
		if n == nil || (!anything && !m.canRead(s, n) && !slices.Contains(m.given[s], n)) {
			return nil, false
		}
		cited = append(cited, n)
	}
	return cited, true
}

func (m *model) giveSearched(s session, nodes ...*node) {
	for _, n := range nodes {
		if m.canRead(s, n) {
			m.given[s] = append(m.given[s], n)
		}
	}
}

func (m *model) descendants(n *node) []*node {
	return slices.DeleteFunc(slices.Clone(m.nodes), func(d *node) bool { return d == n || !slices.Contains(d.lineage(), n) })
}

func similarity(a, b string) (cosine float64) {
	other := signs(b)
	for i, x := range signs(a) {
		cosine += float64(x * other[i])
	}
	return max(0, cosine)
}
