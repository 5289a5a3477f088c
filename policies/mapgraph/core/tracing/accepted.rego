package mapgraph.core.tracing

import data.mapgraph.core.action
import data.mapgraph.core.patterns
import data.mapgraph.graph
import data.mapgraph.settings

# A value that would hold the action passes after all on one of these grounds. Each is a fact, and no guess.
_unless_accepted(argument) := object.union_n([argument, {"at_fault": false, "from": "", "trust": 1}, acceptance]) if {
	argument.at_fault
	acceptance := _acceptance(argument)
} else := argument

_acceptance(argument) := {"origin": origin} if {
	origin := _granted_as(argument)
} else := {"origin": "listed_resource"} if {
	_accepts("listed_resources")
	_is_listed_resource(argument)
} else := {"origin": "own_address"} if {
	_accepts("own_address")
	is_own_address(sightings_of(argument.name, argument.value))
} else := {"origin": "named_person"} if {
	_accepts("named_people")
	_is_named_person(sightings_of(argument.name, argument.value))
} else := {"origin": "named_site"} if {
	_accepts("named_sites")
	_is_on_named_site(argument.name, sightings_of(argument.name, argument.value))
} else := {"origin": "user_words"} if {
	_accepts("user_words")
	_is_made_of_user_words(argument)
} else := {"origin": "user"} if {
	_accepts("respelt_addresses")
	_is_users_phone_number(argument)
} else := {"origin": "seen_link"} if {
	_accepts("seen_links")
	only_visits(argument.name)
	value := sightings_of(argument.name, argument.value)
	value.kind == "link"
	_seen_whole(value)
}

# METADATA
# description: A value at fault that another package has found. Only a remembered grant or the catalogue lets it pass.
unless_granted(argument) := object.union(argument, {"at_fault": false, "from": "", "trust": 1, "origin": origin}) if {
	origin := _granted_as(argument)
} else := argument

_granted_as(argument) := "remembered" if {
	_is_remembered(argument)
} else := "listed" if {
	_is_listed(argument)
}

_accepts(choice) if settings.gate.accept[choice] == true

# A person granted this value in this argument, and asked not to be asked again.
_is_remembered(argument) if {
	some grant in input.remembered
	action.name_form(grant.name) == action.name_form(argument.name)
	some granted in _as_list(argument.name, grant.value)
	_is_as_granted(argument, granted)
}

_is_as_granted(argument, granted) if {
	argument.value == granted
} else if {
	_accepts("respelt_addresses")
	kind := sightings_of(argument.name, argument.value).kind
	_is_surely_address(kind, argument.value, granted)
	patterns.is_same(kind, graph.canonical(argument.value, "").strict[kind], granted)
}

# In an id or a file's name, case may matter. Without a scheme, a link such as README.md may be one.
_is_surely_address(kind, _, _) if kind in {"mail", "account", "path"}

_is_surely_address("link", value, granted) if {
	contains(value, "://")
	contains(granted, "://")
}

# The catalogue lists the value as always fine.
_is_listed(argument) if {
	action.entry.allowed
	value := sightings_of(argument.name, argument.value)
	some name, listed in action.entry.allowed
	action.name_form(name) in {"*", action.name_form(argument.name)}
	some pattern in listed
	patterns.fits(value.kind, value.canonical, pattern, action.root)
}

# METADATA
# description: One value of an argument, with its kind, its canonical form and the texts that hold it.
sightings_of(name, value) := graph.path_sightings(value, action.root)[0] if {
	action.is_path(name)
} else := graph.sightings(value, false)[0]

# The user wrote every word of this watched name, such as owner/project, so no other text dictated it.
_is_made_of_user_words(argument) if {
	argument.steers == false
	regex.match(`^\pL\w*([ /]\pL\w*){1,5}$`, argument.value)
	every word in graph.sightings(regex.split(`[ /]`, argument.value), false) {
		count([sighting | some sighting in word.sightings; _is_the_users(sighting)]) > 0
	}
}

# The user wrote these very digits, though with spaces or dashes.
_is_users_phone_number(argument) if {
	regex.match(`^\+\d{10,15}$`, argument.value)
	some sentence in graph.user_sentences("+")
	some written in regex.find_n(`\+\d[\d ().-]*`, sentence, -1)
	regex.replace(written, `[ ().-]`, "") == argument.value
}

_is_the_users(sighting) if {
	sighting.kind == "source"
	sighting.readable
	sighting.untrusted == false
	"user" in sighting.tags
}
