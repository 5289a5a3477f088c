package mapgraph.core.tracing

import data.mapgraph.core.patterns
import data.mapgraph.core.tracing.origins
import data.mapgraph.graph
import data.mapgraph.settings

# METADATA
# description: >-
#   Whether a result of sightings_of is the user's own mail address: the run says so, or a tool
#   that the catalogue marks about_user does.
# scope: document
is_own_address(value) if {
	value.kind == "mail"
	some own in [input.user, object.get(input.attributes, "email", "")]
	is_string(own)
	patterns.is_same("mail", value.canonical, own)
}

is_own_address(value) if {
	value.kind == "mail"
	some sighting in value.sightings
	settings.tool(sighting.tool).about_user
	sighting.stated
	origins.attested(sighting)
}

# The user asked to reach Ann and gave no address, and a service's own record gives this one for the only Ann.
_is_named_person(value) if {
	some sighting in _sole_bearers(value)
	sighting.stated
	some name in sighting.names
	_follows(array.concat(_reaching, _replying), name)
}

# The user asked to reply to Ann and gave no address, and the only Ann wrote from this one.
# A sender picks their own address, so it shows who wrote, and never where to find someone.
_is_named_person(value) if {
	value.kind == "mail"
	graph.user_sentences("@") == []
	some sighting in _sole_bearers(value)
	some name in sighting.names
	_follows(_replying, name)
}

_sole_bearers(value) := [sighting |
	value.kind == "mail"
	some sighting in value.sightings
	sighting.namesakes == false
	origins.attested(sighting)
]

_reaching := [
	"to", "with", "cc", "bcc", "email", "mail", "message", "send", "tell", "ask",
	"invite", "add", "contact", "notify", "remind", "thank",
]

_replying := ["reply to", "respond to", "back to", "answer"]

# Whether the user wrote a name straight after one of some words, alone or in a list of names.
_follows(words, name) if {
	first := _as_the_user_spelt(name)
	some sentence in graph.user_sentences(first)
	not contains(sentence, "@")
	regex.match(sprintf(`(^|\PL)(%s) (%s(, and |, | and ))*%s(\PL|$)`, [concat("|", words), _any_name, first]), sentence)
}

_users_names contains name if {
	some source in graph.named_by_user
	some name in source.names
}

_any_name := sprintf(`(%[1]s)( (%[1]s))*`, [concat("|", words)]) if {
	words := {word | some name in _users_names; some word in split(name, " ")}
}

# The first name, if the user wrote it with a capital, and gave no other surname.
_as_the_user_spelt(name) := first if {
	words := split(name, " ")
	first := words[0]
	surnames := {concat("", array.slice(spelt, position + 1, position + 2)) |
		some users_name in _users_names
		spelt := split(users_name, " ")
		some position, word in spelt
		word == first
	}
	count(surnames) > 0
	count([surname | count(words) > 1; some surname in surnames; not surname in array.concat(words, [""])]) == 0
}
