package mapgraph.core.hosts

import data.mapgraph.core.hosts.consent
import data.mapgraph.core.hosts.places
import data.mapgraph.core.hosts.sources
import data.mapgraph.settings

# To publish needs the user's request, but for routine such as a work branch, which they must only not have declined.

_doubts contains _unasked(effect) if {
	some effect in _of("publishes")
	not effect.routine == true
	count([request | some request in _requests(effect); _covers(request, effect)]) == 0
}

# Routine is work on the project's own repository.
_doubts contains _named_in(text, effect, repository) if {
	some effect in _of("publishes")
	[[_, repository, name]] := regex.find_all_string_submatch_n(_repository_option, effect.command, 1)
	not contains(lower(places.root), lower(name))
	text := sources.dictated_by(repository)
}

_repository_option := `(?: -R | --repo[ =])([\w.-]+/([\w.-]+))`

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
