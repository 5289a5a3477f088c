# METADATA
# title: What vouches for a value
# description: >-
#   The built-in lists every text that holds a value. These rules say which of them is a witness
#   for it, and which counts against it.
package mapgraph.core.tracing.origins

import data.mapgraph.infer
import data.mapgraph.settings

# METADATA
# description: >-
#   For each traced value, the most trusted source and tool field that state it, and the first
#   untrusted text that mentions it. Most keys only name a field, so a key counts only when
#   untrusted text mentions it.
of(traced) := [found |
	some value in traced
	found := _judged(value)
	_worth_judging(value, found)
] if {
	is_array(traced)
}

_worth_judging(value, _) if value.key == false

_worth_judging(_, found) if found.untrusted != null

_judged(traced) := {
	"value": traced.value,
	"doubtful": traced.doubtful,
	"source": _most_trusted(sources),
	"field": _most_trusted(fields),
	"untrusted": _first(array.concat(against, notes)),
} if {
	# An answer that rested on text that the agent may not read would let it guess at that text.
	seen := [sighting | some sighting in traced.sightings; sighting.readable == true]
	untrusted_at := [position | some position, sighting in seen; _is_untrusted(sighting)]
	against := [seen[position] | some position in untrusted_at]
	sources := [sighting | some sighting in seen; _vouches_as_source(sighting)]

	# A tool that repeats what untrusted text said is no witness.
	before_untrusted := array.slice(seen, 0, min(array.concat(untrusted_at, [count(seen)])) + 1)
	fields := [sighting | some sighting in before_untrusted; _vouches_as_field(sighting)]

	# An agent may have put the value together from untrusted text in which it cannot be found.
	notes := [sighting |
		sources == []
		_unwitnessed(fields, traced)
		some sighting in seen
		sighting.entry == false
		_may_be_dictated(sighting)
	]
}

_may_be_dictated(note) if note.untrusted == true

# Attribution is a guess, so it never clears a value.
_may_be_dictated(note) if note.exposed == true

_unwitnessed(fields, _) if fields == []

_unwitnessed(_, traced) if traced.all_readable == false

_vouches_as_source(sighting) if {
	sighting.stated == true
	sighting.untrusted == false
	_is_source(sighting)
}

_is_source(sighting) if sighting.verified == true

# What the operator put or imported. An agent's note or released copy vouches for nothing.
_is_source(sighting) if {
	sighting.entry == true
	sighting.kind in {"source", "note", "message", "summary"}
}

_vouches_as_field(sighting) if {
	sighting.stated == true
	attested(sighting)
}

_vouches_as_field(sighting) if {
	attested(sighting)
	some author in sighting.stated_by
	_trusts(sighting.tool, author)
}

# METADATA
# description: Whether a tool's own fields in this sighting are the service's word.
attested(sighting) if {
	sighting.readable == true
	_is_output(sighting)
	_fields_trusted(sighting)

	# The tool may only repeat what it was sent: by this agent, or by another that held untrusted text.
	sighting.echo == false
	count([tool | some tool in sighting.exposed_calls; _may_have_planted(tool, sighting)]) == 0
}

_may_have_planted(tool, sighting) if tool == sighting.tool

_may_have_planted(tool, _) if not _only_reads(tool)

_only_reads(tool) if settings.tool(tool).risk == "low"

_only_reads(tool) if {
	_is_inferred(tool)
	infer.effect(tool, {}, "") == "reads"
}

_is_inferred(tool) if {
	infer.enabled == true
	not settings.tool(tool)
}

_is_inferred(tool) if {
	infer.enabled == true
	settings.tool(tool).draft == true
}

# Anyone can shape a page or a file like a record, so what the call fetched from one attests nothing.
_hands_over_raw_text(sighting) if {
	_is_inferred(sighting.tool)
	sighting.trust_stated == false
	infer.attests(sighting.tool, sighting.call_arguments, sighting.call_kinds) == false
}

_is_output(sighting) if {
	sighting.kind == "tool_output"
	sighting.verified == false
}

_fields_trusted(sighting) if {
	category := settings.categories.untrusted
	sighting.trust >= object.get(category, "trust_below", 0)
	count([tag | some tag in category.tags; lower(trim_space(tag)) in sighting.tags]) == 0
	sighting.cites_untrusted == false
	not _hands_over_raw_text(sighting)
	reported_faithfully(sighting)
}

# METADATA
# description: Whether the text can be taken to be as its tool gave it.
# scope: document
reported_faithfully(sighting) if sighting.after_untrusted == false

# An agent that holds untrusted text may forge a report. The host that runs its tools does not.
reported_faithfully(sighting) if {
	sighting.own_report == true
	sighting.reported_by in {"host", "operator"}
}

# The agent's earlier runs are checked for echoes just as this one is.
reported_faithfully(sighting) if {
	settings.gate.accept.earlier_reports == true
	sighting.own_agent == true
	sighting.reported_by in {"host", "operator"}
}

_is_untrusted(sighting) if {
	_is_output(sighting)
	not _fields_trusted(sighting)
} else := false if {
	_is_output(sighting)
	sighting.mentioned_by != []
	count([author | some author in sighting.mentioned_by; not _trusts(sighting.tool, author)]) == 0
} else := sighting.in_third_party if {
	_is_output(sighting)
} else := sighting.untrusted if {
	sighting.entry == true
}

_most_trusted(sightings) := _first([sighting |
	highest := max({other.trust | some other in sightings})
	some sighting in sightings
	sighting.trust == highest
])

_first(sightings) := object.filter(sightings[0], {"id", "trust", "tags"}) if {
	sightings != []
} else := null
