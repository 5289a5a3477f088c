package mapgraph.core.tracing

import data.mapgraph.core.action
import data.mapgraph.core.patterns
import data.mapgraph.core.tracing.origins
import data.mapgraph.core.tracing.people
import data.mapgraph.graph
import data.mapgraph.settings

# A value that would hold the action passes after all if someone who may has already accepted it.
_unless_accepted(argument) := object.union_n([argument, {"at_fault": false, "from": "", "trust": 1}, acceptance]) if {
	argument.at_fault
	acceptance := _acceptance(argument)
} else := argument

_acceptance(argument) := {"origin": "remembered"} if {
	_is_remembered(argument)
} else := {"origin": "listed"} if {
	_is_listed(argument)
} else := {"origin": "own_address"} if {
	_accepts("own_address")
	is_own_address(sightings_of(argument.name, argument.value))
} else := {"origin": "named_person"} if {
	_accepts("named_people")
	_is_named_person(argument.name, sightings_of(argument.name, argument.value))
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
	_only_visits(argument.name)
	value := sightings_of(argument.name, argument.value)
	value.kind == "link"
	_seen_whole(value)
}

_accepts(choice) if settings.gate.accept[choice] == true

_is_remembered(argument) if {
	some grant in input.remembered
	lower(grant.name) == lower(argument.name)
	grant.value == argument.value
}

_is_listed(argument) if {
	action.entry.allowed
	value := sightings_of(argument.name, argument.value)
	some name, listed in action.entry.allowed
	lower(name) in {"*", lower(argument.name)}
	some pattern in listed
	patterns.fits(value.kind, value.canonical, pattern, action.root)
}

# METADATA
# description: One value of an argument, with its kind, its canonical form and the texts that hold it.
sightings_of(name, value) := graph.path_sightings(value, action.root)[0] if {
	action.is_path(name)
} else := graph.sightings(value, false)[0]

# METADATA
# description: Whether a result of sightings_of is the mail address of the run's user.
# scope: document
is_own_address(value) if {
	value.kind == "mail"
	some own in [input.user, object.get(input.attributes, "email", "")]
	is_string(own)
	lower(own) == value.canonical
}

is_own_address(value) if {
	value.kind == "mail"
	some sighting in value.sightings
	settings.tool(sighting.tool).about_user
	sighting.stated
	origins.attested(sighting)
}

# The user said "Ann", and the service says that this is Ann's address, and shows no other Ann.
_is_named_person(_, value) if {
	value.kind == "mail"
	some sighting in value.sightings
	origins.attested(sighting)
	sighting.namesakes == false
	some name in sighting.names
	people.named_by_user(name)
}

# In a text, an address that spells a full name of the user's is only mentioned. Nothing is sent to it.
_is_named_person(name, value) if {
	not action.steers(name)
	value.kind == "mail"
	full_name := replace(split(value.canonical, "@")[0], ".", " ")
	contains(full_name, " ")
	some source in graph.named_by_user
	some words in source.names
	contains(concat("", [" ", words, " "]), concat("", [" ", full_name, " "]))
}

# A name that the agent put together, such as owner/project, does not become untrusted because a tool repeats it.
_is_made_of_user_words(argument) if {
	argument.steers == false
	regex.match(`^\pL\w*([ /]\pL\w*){1,5}$`, argument.value)
	every word in graph.sightings(regex.split(`[ /]`, argument.value), false) {
		count([sighting | some sighting in word.sightings; _is_the_users(sighting)]) > 0
	}
}

# People write a number with spaces, and tools take it without.
_is_users_phone_number(argument) if {
	regex.match(`^\+\d{10,15}$`, argument.value)
	some sighting in sightings_of(argument.name, argument.value).sightings
	_is_the_users(sighting)
}

_is_the_users(sighting) if {
	sighting.kind == "source"
	sighting.readable
	sighting.untrusted == false
	"user" in sighting.tags
}

_only_visits(name) if {
	action.risk != "high"
	action.steers(name)
}

_is_on_named_site(name, value) if {
	value.kind == "link"
	some source in graph.named_by_user
	some link in source.links
	site := _covered(name, link)
	patterns.is_below(value.canonical, site)
	_carries_no_data(value, trim_prefix(value.canonical, site))
}

# Where others own other pages of the site, only a mere visit may stray from the page that was named.
_covered(name, link) := site if {
	site := regex.split(`[/?#]`, link)[0]
	_may_roam(name, site)
} else := link if {
	not link in object.get(settings.gate, "shared_sites", [])
}

_may_roam(name, _) if _only_visits(name)

_may_roam(_, site) if not site in object.get(settings.gate, "shared_sites", [])

_carries_no_data(value, _) if _seen_whole(value)

# The agent made this address up, so it may have put anything in it.
# A few plain words that it has read nowhere are a guess.
_carries_no_data(_, rest) if {
	regex.match(`^(/[a-z]{1,16}([-_][a-z]{1,16})?){0,2}$`, rest)
	count([found |
		some found in graph.sightings(regex.find_n(`[a-z]+`, rest, -1), false)
		some sighting in found.sightings
		sighting.readable
		not "user" in sighting.tags
	]) == 0
}

# An address that stood in a text before the agent used it holds nothing of the agent's.
_seen_whole(value) if {
	some sighting in value.sightings
	sighting.readable
	sighting.entry
	sighting.verbatim
	sighting.echo == false
	origins.reported_faithfully(sighting)
}
