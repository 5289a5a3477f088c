# METADATA
# title: Whose idea a value was
# description: >-
#   Text comes from the user, from the project's own files, or from outside: pages, issues, MCP servers,
#   dependencies, a stranger's branch, and any file that was made from those. The rest is the agent's own.
package mapgraph.core.hosts.sources

import data.mapgraph.core.hosts.places
import data.mapgraph.graph
import data.mapgraph.settings

# METADATA
# description: Whether the user, or a source that the operator trusts, states a value.
is_stated(value) if _any_states(graph.sightings(value, false)[0])

# METADATA
# description: The same for a path, however it is spelt.
is_stated_path(path) if {
	_any_states(graph.path_sightings(path, places.root)[0])
} else if {
	is_stated(replace(path, places.home, "~"))
}

_any_states(found) if {
	some sighting in found.sightings
	sighting.readable
	sighting.stated
	sighting.untrusted == false
	true in {sighting.kind == "source", sighting.verified}
}

# METADATA
# description: The first text that named a value. It is undefined if the user states it, or the agent used it first.
named_by(value) := first if {
	found := graph.sightings(value, false)[0]
	not _any_states(found)
	first := [sighting | some sighting in found.sightings; sighting.readable][0]
	first.echo == false
	_is_anothers(first)
}

_is_anothers(sighting) if {
	sighting.entry
	sighting.untrusted
}

_is_anothers(sighting) if sighting.outside

# METADATA
# description: The outside text that named a value before anyone else did.
dictated_by(value) := first if {
	first := named_by(value)
	is_outside(first)
}

# METADATA
# description: Whether a sighting, or a match, lies in text from outside.
# scope: document
is_outside(text) if text.outside

is_outside(text) if {
	text.kind == "source"
	text.untrusted
}

is_outside(text) if {
	text.kind == "tool_output"
	not _works_in_project(text.tool)
}

is_outside(text) if {
	text.kind == "tool_output"
	_on_a_strangers_branch
}

_works_in_project(tool) if {
	settings.tool(tool).project == true
	not settings.tool(tool).link
}

_on_a_strangers_branch if {
	some match in graph.matches(`(?:gh pr|glab mr) checkout|git (?:fetch|pull) .*\b(?:pull|merge-requests)/\d+/`)
	match.kind == "call"
}

# METADATA
# description: The latest outside text that the run has read, if it has read any.
latest_outside := array.reverse([text | some text in graph.matches(`\A\s*\S`); is_outside(text)])[0]
