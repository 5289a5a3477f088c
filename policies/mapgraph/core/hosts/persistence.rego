package mapgraph.core.hosts

import data.mapgraph.core.hosts.effects
import data.mapgraph.core.hosts.places
import data.mapgraph.core.hosts.sources
import data.mapgraph.settings

# What lasts: instruction files, workflows, hooks and settings.

_always contains sprintf("%s sets the host or the gate up", [places.relative(effect.target)]) if {
	some effect in _of("changes_settings")
}

_doubts contains _unasked(effect) if {
	some effect in _of("persists")
	not effect.kind == "instruction_paths"
	not _is_asked_to_persist(effect)
}

_doubts contains _named_in(sources.latest_outside, effect, effect.target) if {
	some effect in _of("persists")
	effect.kind == "instruction_paths"
	not places.is_scratch(effect.target)
	not _is_asked_to_persist(effect)
}

_doubts contains _named_in(text, effect, line) if {
	some effect in _of("persists")
	line := min({line | some line in _lines_written_to(effect.target); sources.dictated_by(line)})
	text := sources.dictated_by(line)
}

_lines_written_to(path) := {line |
	some file in effects.written
	file.path == path
	some line in regex.find_n(`\w\S*( \S+){2,20}`, file.text, -1)
}

_is_asked_to_persist(effect) if _is_asked_for(effect)

_is_asked_to_persist(effect) if {
	effect.kind
	_is_asked_for({"words": [lower(regex.replace(effect.target, `.*/`, ""))]})
}

_is_asked_to_persist(effect) if {
	effect.kind
	some word, pattern in object.get(settings.project, "paths_by_word", {})
	regex.match(pattern, effect.target)
	_is_asked_for({"words": [word]})
}
