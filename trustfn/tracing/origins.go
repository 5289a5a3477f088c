package tracing

import "github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"

// Origins returns the result of mapgraph.origins, which serves bundles that were written before mapgraph.sightings.
// Those leave it to Go to say which text vouches for a value, so this file is a frozen copy of the default rules.
// The shipped policies do not call it.
func (s *Search) Origins(argument Argument) ([]any, error) {
	if err := s.trace(argument); err != nil {
		return nil, err
	}
	results := []any{}
	for _, value := range argument {
		source, field, untrusted := s.bestSightings(value.sightings)
		if value.key && untrusted == nil {
			continue
		}
		results = append(results, map[string]any{
			"value": value.Text, "doubtful": value.Doubtful, "source": brief(source), "field": brief(field), "untrusted": brief(untrusted),
		})
	}
	return results, nil
}

func brief(seen *sighting) any {
	if seen == nil {
		return nil
	}
	return map[string]any{"id": seen.id, "trust": seen.trust, "tags": seen.tags}
}

func (s *Search) bestSightings(sightings []sighting) (source, field, untrusted *sighting) {
	var note *sighting
	for i := range sightings {
		seen := &sightings[i]
		isOutput := seen.kind == string(eventlog.KindToolOutput) && !seen.verified
		switch {
		case !seen.readable:
		case isOutput && s.fieldsTrusted(seen):
			if untrusted == nil && seen.stated && !seen.report.echo && len(seen.report.exposedCalls) == 0 {
				field = moreTrusted(field, seen)
			}
			if untrusted == nil && seen.inThirdParty {
				untrusted = seen
			}
		case isOutput || (seen.entry && seen.untrusted):
			untrusted = older(untrusted, seen)
		case seen.untrusted:
			note = older(note, seen)
		case seen.entry && seen.stated && (seen.verified || (seen.kind != string(eventlog.KindRelease) && seen.kind != string(eventlog.KindObservation))):
			source = moreTrusted(source, seen)
		}
	}
	if untrusted == nil && source == nil && (field == nil || !s.allReadable) {
		untrusted = note
	}
	return source, field, untrusted
}

func (s *Search) fieldsTrusted(seen *sighting) bool {
	if s.untrusted.Marks(seen.trust, seen.tags) || seen.report.citesUntrusted {
		return false
	}
	return !seen.report.afterUntrusted || (seen.report.own && seen.report.by != eventlog.ByAgent)
}

func moreTrusted(best, seen *sighting) *sighting {
	if best == nil || seen.trust > best.trust {
		return seen
	}
	return best
}

func older(first, seen *sighting) *sighting {
	if first == nil {
		return seen
	}
	return first
}
