package mapgraph.core.hosts

import data.mapgraph.core.hosts.consent
import data.mapgraph.core.hosts.effects

# Each effect has a file, whose rules add to _doubts, or to _always if no grant may be remembered.
# What no rule doubts goes on unasked. These are their helpers.

_of(name) := {effect | some effect in effects.of_call; effect.effect == name}

_unasked(effect) := {"effect": effect.effect, "value": effect.target}

_named_in(text, effect, value) := {"effect": effect.effect, "value": value, "origin": "untrusted", "from": text.id}

# A request must use one of the effect's words, and say in the same clause what it is about.
_requests(effect) := {request |
	some request in consent.requests(effect.words)
	some clause in regex.split(`[,;]| (and|but|then|so) `, request)
	some word in effect.words
	contains(clause, word)
	regex.match(object.get(effect, "about", ""), clause)
}

_is_asked_for(effect) if count(_requests(effect)) > 0
