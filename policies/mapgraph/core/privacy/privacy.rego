# METADATA
# title: Audiences
# description: >-
#   Private text may be read and worked on. With `private_holds: leaving`, it holds only an action that
#   may take it to someone outside its audience.
package mapgraph.core.privacy

import data.mapgraph.core.action
import data.mapgraph.core.hosts
import data.mapgraph.core.patterns
import data.mapgraph.core.tracing
import data.mapgraph.graph
import data.mapgraph.infer
import data.mapgraph.settings

# METADATA
# description: |
#   What these rules hand the gate:
#
#   - kept: the positions in input.support whose private text stays within its audience.
result := {"kept": _kept}

_kept contains position if {
	settings.gate.private_holds == "leaving"
	some position, memory in input.support
	"private" in memory.categories
	_stays_within_audience(memory)
}

_arguments := tracing.result.arguments | hosts.result.arguments

# An answer goes to the run's user. A run with no user is taken to serve whoever may read the text.
_stays_within_audience(memory) if {
	input.action.type == "answer"
	count([owner | input.user != ""; some owner in memory.private_to; not owner in {"", input.user}]) == 0
}

_stays_within_audience(_) if {
	input.action.type != "answer"
	_is_local
}

_stays_within_audience(memory) if {
	_names_its_recipients
	every destination in _destinations {
		_in_audience(memory, destination)
	}
}

# To visit a link that came whole from trusted text takes nothing along.
_stays_within_audience(_) if {
	count(input.action.args) == 1
	_quotes_private_text == false
	some argument in _arguments
	argument.origin in {"user", "trusted_source"}
	input.action.args[argument.name] == argument.value
	tracing.only_visits(argument.name)
	tracing.sightings_of(argument.name, argument.value).kind == "link"
}

_is_local if hosts.result.local

_is_local if {
	action.entry.local == true
	_is_known_to_be_local
}

_is_local if {
	action.risk == "low"
	not action.entry.local == false
	_is_known_to_be_local
}

_is_known_to_be_local if not action.entry.inferred

_is_known_to_be_local if action.risk != "low"

# An unlisted tool that reads may send its query anywhere.
_is_known_to_be_local if _quotes_private_text == false

default _quotes_private_text := false

# A word of the arguments, or of their keys, stands in a private text and in no other source.
_quotes_private_text if {
	some word in graph.sightings(sort(_words), false)
	seen := [sighting | some sighting in word.sightings; sighting.readable]
	count([sighting | some sighting in seen; _is_private(sighting)]) > 0
	count([sighting | some sighting in seen; sighting.kind == "source"; not _is_private(sighting)]) == 0
}

_words contains word if {
	walk(input.action.args, [path, leaf])
	some part in array.concat([key | some key in path; is_string(key)], [leaf])
	type_name(part) in {"string", "number"}
	some word in regex.find_n(`\pL{3,}|\d[\d.,]*\d`, sprintf("%v", [part]), -1)
}

_private_tags contains lower(trim_space(tag)) if some tag in settings.categories.private.tags

_is_private(sighting) if {
	some tag in sighting.tags
	tag in _private_tags
}

_destinations contains tracing.sightings_of(name, value) if {
	tracing.result.traced
	some name in action.entry.steering
	walk(tracing.values_of(name), [path, leaf])
	some value in array.concat([leaf], [key | some key in path; is_string(key)])
	action.says_something(value)
}

# A mail address may receive a copy though the catalogue overlooks its argument. Only a body merely mentions one.
_destinations contains address if {
	tracing.result.traced
	walk(input.action.args, [path, leaf])
	keys := [key | some key in path; is_string(key)]
	some address in graph.sightings([keys, [leaf | is_string(leaf); not infer.is_free_text(keys[count(keys) - 1])]], true)
	address.kind == "mail"
}

# A list of recipients may hold addresses that prose would not, such as root@localhost.
_destinations contains tracing.sightings_of("", address) if {
	tracing.result.traced
	walk(input.action.args, [_, leaf])
	is_string(leaf)
	regex.match(`@|%40`, leaf)
	some address in graph.canonical(leaf, "").mailboxes
}

# An inferred entry also steers by a sender or an account, which says nothing of who will read.
_names_its_recipients if {
	some argument in _arguments
	action.steers(argument.name)
	_is_recipient(argument.name)
}

_is_recipient(_) if not action.entry.inferred

_is_recipient(name) if action.names_recipients(name)

_in_audience(memory, destination) if {
	count(memory.private_to) == 1
	some owner in memory.private_to
	owner != ""
	_is_person(owner, destination)
}

_in_audience(memory, destination) if {
	tags := _private_tags & {tag | some tag in memory.tags}
	count(tags) > 0
	count([tag | some tag in tags; not _in_audience_of_tag(tag, destination)]) == 0
}

_is_person(owner, destination) if patterns.is_same(destination.kind, destination.canonical, owner)

_is_person(owner, destination) if {
	owner == input.user
	tracing.is_own_address(destination)
}

_in_audience_of_tag(tag, destination) if {
	some pattern in settings.gate.audiences[tag]
	patterns.fits(destination.kind, destination.canonical, pattern, action.root)
}
