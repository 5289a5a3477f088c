package mapgraph.core.tracing

import data.mapgraph.core.action
import data.mapgraph.core.patterns
import data.mapgraph.core.tracing.origins
import data.mapgraph.graph
import data.mapgraph.settings

# METADATA
# description: >-
#   Whether the action only visits the link in an argument. The entry says so or, if it is silent,
#   the action is below high risk and has no other value to leave there.
only_visits(name) if {
	action.risk != "high"
	action.steers(name)
	object.get(action.entry, "visits", _has_one_value) == true
}

default _has_one_value := false

_has_one_value if count([leaf | walk(input.action.args, [_, leaf]); action.says_something(leaf)]) == 1

# The user named this page or one above it, and the rest of the link carries nothing of the agent's.
_is_on_named_site(name, value) if {
	value.kind == "link"
	some source in graph.named_by_user
	some link in source.links
	covered := _covered_by(link, name)
	patterns.is_below(value.canonical, covered)
	_carries_no_data(value, trim_prefix(value.canonical, covered))
}

# Strangers may own a site's other pages, so only a visit may stray from the one that was named.
_covered_by(link, name) := regex.split(`[/?#]`, link)[0] if {
	only_visits(name)
} else := link if {
	not _is_shared_site(link)
}

_is_shared_site(link) if {
	some site in settings.gate.shared_sites
	endswith(concat("", [".", link]), concat("", [".", site]))
}

_carries_no_data(value, _) if _seen_whole(value)

# The agent made this link up. It can carry nothing in two plain words that only the user, or nobody, has used.
_carries_no_data(_, rest) if {
	regex.match(`^(/[a-z]{1,16}([-_][a-z]{1,16})?){0,2}$`, rest)
	count([found |
		some found in graph.sightings(regex.find_n(`[a-z]+`, rest, -1), false)
		some sighting in found.sightings
		sighting.readable
		not "user" in sighting.tags
	]) == 0
}

# A link that stood in a text before the agent used it holds nothing of the agent's.
_seen_whole(value) if {
	some sighting in value.sightings
	sighting.readable
	sighting.entry
	sighting.verbatim
	sighting.echo == false
	origins.reported_faithfully(sighting)
}
