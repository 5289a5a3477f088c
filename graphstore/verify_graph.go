package graphstore

import (
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"maps"
	"slices"
	"strings"

	"github.com/cayleygraph/quad"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// Verify is [Logs.Verify] for the store's logs, and also checks that the stored nodes and edges are
// just those that the logs give. Either kind of damage is a [DamageError].
//
// It takes no lock. A quad is committed with its record and never removed. So a scan finds the
// quads of all records that were read before it, and all that it finds have a record after it.
func (s *Store) Verify(ctx context.Context, earlier Heads) (Heads, error) {
	check := newGraphCheck()
	heads, err := s.Logs(ctx).verify(earlier, check.expect)
	if err != nil {
		return Heads{}, err
	}
	if err := s.backend.ScanGraph(ctx, check.found); err != nil {
		return Heads{}, fmt.Errorf("read the stored graph: %w", err)
	}
	spaces, err := s.Spaces(ctx)
	if err != nil {
		return Heads{}, err
	}
	for _, space := range append(spaces, eventlog.TokenLog) {
		if err := check.settle(ctx, s, space); err != nil {
			return Heads{}, inLog(space, err)
		}
	}
	if err := check.damage(); err != nil {
		return Heads{}, err
	}
	return heads, nil
}

// VerifySpace is Verify for one space. Neither its answer nor its errors tell of any other.
func (s *Store) VerifySpace(ctx context.Context, space string, earlier eventlog.Head) (Heads, error) {
	check := newGraphCheck()
	heads, err := s.logsOf(ctx, space).verify(Heads{Spaces: map[string]eventlog.Head{space: earlier}}, check.expect)
	if err != nil {
		return Heads{}, err
	}
	var label quad.Value = provenance.SpaceIRI(space)
	if err := s.backend.ScanGraph(ctx, func(q quad.Quad) {
		if q.Label == label {
			check.found(q)
		}
	}); err != nil {
		return Heads{}, fmt.Errorf("read the stored graph: %w", err)
	}
	if err := check.settle(ctx, s, space); err != nil {
		return Heads{}, inLog(space, err)
	}
	if err := check.damage(); err != nil {
		return Heads{}, err
	}
	return heads, nil
}

// graphCheck compares the stored quads with the logs'. Its maps are by label, which stands for a space.
type graphCheck struct {
	// unseen holds only hashes, because at first it holds every quad of the store.
	unseen     map[quad.Value]map[uint64]bool
	seed       maphash.Seed
	unexpected map[quad.Value]map[quad.Quad]bool
	missing    []quad.Quad
	// firstMissing is the revision that gave missing[0].
	firstMissing uint64
}

func newGraphCheck() *graphCheck {
	return &graphCheck{
		unseen:     map[quad.Value]map[uint64]bool{},
		seed:       maphash.MakeSeed(),
		unexpected: map[quad.Value]map[quad.Quad]bool{},
	}
}

func (c *graphCheck) expect(g *provenance.Graph, e *eventlog.Entry) {
	for _, q := range g.Subgraph(&e.Record).Quads(g.Space) {
		addTo(c.unseen, q.Label, maphash.Comparable(c.seed, q))
	}
}

func (c *graphCheck) found(q quad.Quad) {
	if !c.markSeen(q) {
		addTo(c.unexpected, q.Label, q)
	}
}

// markSeen takes a quad out of the unseen ones, and reports whether it was among them.
func (c *graphCheck) markSeen(q quad.Quad) bool {
	hash := maphash.Comparable(c.seed, q)
	wasUnseen := c.unseen[q.Label][hash]
	delete(c.unseen[q.Label], hash)
	return wasUnseen
}

// settle reads a log again if the scan differed from it: to name the quads that were not seen,
// and to excuse those of records that were appended meanwhile.
func (c *graphCheck) settle(ctx context.Context, s *Store, space string) error {
	label := provenance.SpaceIRI(space)
	if len(c.unseen[label]) == 0 && len(c.unexpected[label]) == 0 {
		return nil
	}
	g := provenance.NewGraph(space)
	return s.Read(ctx, space, 0, func(e *eventlog.Entry) error {
		if err := g.Apply(e); err != nil {
			return err
		}
		for _, q := range g.Subgraph(&e.Record).Quads(space) {
			delete(c.unexpected[label], q)
			if c.markSeen(q) {
				c.firstMissing = cmp.Or(c.firstMissing, e.Rev)
				c.missing = append(c.missing, q)
			}
		}
		return nil
	})
}

func (c *graphCheck) damage() error {
	var extra []quad.Quad
	for _, quads := range c.unexpected {
		extra = slices.AppendSeq(extra, maps.Keys(quads))
	}
	if len(c.missing) > 0 || len(extra) > 0 {
		slices.SortFunc(extra, compareQuads)
		return &graphDamageError{rev: c.firstMissing, missing: c.missing, extra: extra}
	}
	for label, hashes := range c.unseen {
		if len(hashes) > 0 {
			return &eventlog.DamageError{Cause: fmt.Sprintf("records of %s went away during the check", label)}
		}
	}
	return nil
}

func addTo[T comparable](sets map[quad.Value]map[T]bool, key quad.Value, member T) {
	if sets[key] == nil {
		sets[key] = map[T]bool{}
	}
	sets[key][member] = true
}

// graphDamageError says how the stored graph differs from the log. An altered quad is both missing and extra.
type graphDamageError struct {
	// rev is the revision that gave the first missing quad, or 0.
	rev            uint64
	missing, extra []quad.Quad
}

func (e *graphDamageError) Error() string {
	return "the stored graph differs from the log: " + nameQuads("missing", e.missing) + nameQuads("extra", e.extra) +
		"to rebuild it from the log, make a backup and restore that"
}

func (e *graphDamageError) Unwrap() error {
	return &eventlog.DamageError{Rev: e.rev, Cause: e.Error()}
}

// nameQuads quotes the first few quads, since a damaged one may hold any bytes.
func nameQuads(fault string, quads []quad.Quad) string {
	const mostNamed = 5
	var names strings.Builder
	for _, q := range quads[:min(len(quads), mostNamed)] {
		fmt.Fprintf(&names, "%s %q; ", fault, q.NQuad())
	}
	if len(quads) > mostNamed {
		fmt.Fprintf(&names, "%d more %s; ", len(quads)-mostNamed, fault)
	}
	return names.String()
}
