package tracing

import (
	"fmt"
	"reflect"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// sighting is a text that mentions a value. docs/reference.md says what each fact means.
type sighting struct {
	id string
	sightingFacts
}

// sightingFacts are equal for two texts that a policy need not tell apart.
type sightingFacts struct {
	kind, tool                string
	entry, readable, verified bool
	// trustStated is set when the operator gave the trust, and not the catalogue.
	trustStated          bool
	trust                float64
	tags                 []string
	untrusted, exposed   bool
	stated, inThirdParty bool
	// verbatim is set when the text holds a whole link, whoever wrote that part.
	verbatim   bool
	outside    bool
	files      []string
	report     report
	authorship authorship
}

func (s sighting) facts() map[string]any {
	return map[string]any{
		"id": s.id, "kind": s.kind, "tool": s.tool, "entry": s.entry, "readable": s.readable, "verified": s.verified,
		"trust": s.trust, "trust_stated": s.trustStated, "tags": s.tags, "untrusted": s.untrusted, "exposed": s.exposed, "stated": s.stated, "verbatim": s.verbatim, "in_third_party": s.inThirdParty,
		"reported_by": string(s.report.by), "own_report": s.report.own, "own_agent": s.report.ownAgent, "echo": s.report.echo,
		"cites_untrusted": s.report.citesUntrusted, "after_untrusted": s.report.afterUntrusted, "exposed_calls": s.report.exposedCalls,
		"call_arguments": s.report.call.keys, "call_kinds": s.report.call.kinds, "mentioned_by": s.authorship.mentionedBy, "stated_by": s.authorship.statedBy,
		"names": s.authorship.names, "namesakes": s.authorship.namesakes, "outside": s.outside, "files": s.files,
	}
}

// sightingsOf returns the texts that mention a value. Of those with equal facts it keeps the oldest, so the list stays short in a long run.
func (s *Search) sightingsOf(value values.Value) ([]sighting, error) {
	var found []sighting
	var previous sightingFacts
	seen := map[string]bool{}
	firstSent := map[sender]uint64{}
	for _, text := range s.texts {
		if err := s.ctx.Err(); err != nil {
			return nil, err
		}
		n := text.node
		prepared := s.mentioning(text.document, value)
		if prepared == nil {
			continue
		}
		facts := s.factsOf(text, prepared, value)
		facts.stated = facts.stated && !text.exposed
		facts.verbatim = value.Kind() == values.KindLink && !text.exposed && s.forLookup(prepared.whole).States(value)
		if n.Kind == eventlog.KindToolOutput {
			facts.report.echo = s.echoes(n, value, firstSent)
		}
		// Most sightings equal the one before, and comparing the two costs far less than making a key.
		if len(found) > 0 && reflect.DeepEqual(facts, previous) {
			continue
		}
		previous = facts
		if key := fmt.Sprintf("%#v", facts); !seen[key] {
			seen[key] = true
			found = append(found, sighting{n.ID, facts})
		}
	}
	return found, s.ctx.Err()
}

func (s *Search) factsOf(text evidenceText, prepared *Prepared, value values.Value) sightingFacts {
	n := text.node
	facts := sightingFacts{
		kind: s.tracer.labels.Kind(n), tool: n.Tool, entry: text.entry, readable: text.readable, verified: n.Vouch != nil,
		trustStated: n.Trust != nil, trust: s.tracer.labels.OwnTrust(n), tags: s.tracer.labels.Tags(n), untrusted: s.untrusted.Reaches(n), exposed: s.untrusted.Exposes(n),
		report: report{by: n.Authority}, outside: s.isOutside(n), files: filesReadBy(n),
	}
	if n.Kind != eventlog.KindToolOutput || n.Vouch != nil {
		facts.stated = s.forLookup(prepared.asProse).States(value)
		return facts
	}
	parts := prepared.parts
	facts.stated = parts.Own != nil && s.forLookup(parts.Own).States(value)
	facts.inThirdParty = parts.Foreign != nil && s.forLookup(parts.Foreign).Mentions(value)
	if !text.exposed {
		facts.authorship = s.authorshipOf(parts, value)
	}
	facts.report = s.reportOf(n)
	return facts
}
