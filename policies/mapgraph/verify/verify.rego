package mapgraph.verify

import data.mapgraph.graph
import data.mapgraph.settings

# METADATA
# title: Who may vouch for a source or a memory
# description: The reasons to refuse. Add yours in a file of your own, in this package.
# scope: document
# entrypoint: true
refusals contains "only the operator, or a listed verifier up to its own limit, may vouch" if not _permitted

refusals contains "a verifier cannot vouch for what it wrote or owns, or for what derives from its own words" if {
	not _is_operator
	input.agent in _authors
}

refusals contains "what is revoked cannot be vouched for" if not graph.ancestry.revoked == false

_is_operator if input.agent == ""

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
