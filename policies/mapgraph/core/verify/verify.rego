package mapgraph.core.verify

import data.mapgraph.graph
import data.mapgraph.settings

# METADATA
# description: The reasons that we ship. They join the author's in mapgraph.verify.refusals.
# scope: document
refusals contains "only the operator, or a listed verifier up to its own limit, may vouch" if _permitted == false

refusals contains "a verifier cannot vouch for what it wrote or owns, or for what derives from its own words" if {
	_is_operator == false
	input.agent in _authors
}

refusals contains "the operator has corrected this or an ancestor, so only the operator may vouch" if {
	_is_operator == false
	_overrules_operator
}

refusals contains "what is revoked cannot be vouched for" if {
	not graph.ancestry.revoked == false
	_clears_file == false
}

refusals contains "the policy's input is incomplete" if _facts_complete == false

# These rules have defaults in place of `not`: build -O1 can give negations in two packages one name.
default _facts_complete := false

# A missing author would look like someone else, and null is less than any limit.
_facts_complete if {
	is_number(input.trust)
	is_string(input.memory.writer)
	is_string(input.memory.owner)
	is_array(graph.ancestors)
}

default _is_operator := false

_is_operator if input.agent == ""

default _clears_file := false

# A file stays on the disk, and every run that reads it is blocked until the operator says that it is clean.
_clears_file if {
	_is_operator
	input.memory.kind == "file"
	input.trust >= object.get(settings.categories.untrusted, "trust_below", 0)
}

default _permitted := false

_permitted if _is_operator

_permitted if {
	input.readable == true
	input.trust <= settings.verify.verifiers[input.agent]
}

_authors contains input.memory.writer

_authors contains input.memory.owner

_authors contains ancestor.owner if some ancestor in graph.ancestors

# To observe a source is not to write it.
_authors contains ancestor.writer if {
	some ancestor in graph.ancestors
	ancestor.kind != "observation"
}

_overrules_operator if input.corrections.verified

_overrules_operator if {
	some correction in _corrections
	is_number(correction.trust)
	correction.trust < input.trust
}

_overrules_operator if {
	some correction in _corrections
	some category in settings.categories
	"verification" in category.lifted_by
	some tag in category.tags
	lower(trim_space(tag)) in correction.tags
}

_corrections contains input.corrections

_corrections contains ancestor.corrections if some ancestor in graph.ancestors
