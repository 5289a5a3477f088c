package mapgraph.core.hosts

import data.mapgraph.core.hosts.consent
import data.mapgraph.settings

# To publish needs the user's request, but for routine such as a work branch, which they must only not have declined.

_doubts contains _unasked(effect) if {
	some effect in _of("publishes")
	not effect.routine == true
	count([request | some request in _requests(effect); _covers(request, effect)]) == 0
}

# To ask for a branch or a pull request is not to ask for a push to main.
_covers(request, effect) if {
	not regex.match(object.get(settings.project, "main_branches", `\b\B`), effect.target)
} else if {
	contains(request, lower(effect.target))
} else if {
	not regex.match(`\b(branch|pr|pull request|fork)\b`, request)
}

_always contains sprintf("the user said not to %s", [word]) if {
	some effect in _of("publishes")
	effect.routine == true
	some word in effect.words
	consent.declined(word)
}
