package mapgraph.core.hosts

import data.mapgraph.core.hosts.places
import data.mapgraph.core.hosts.sources
import data.mapgraph.graph

# A program that the table lacks runs, unless outside text dictated it. Code that cannot be seen does not.

_doubts contains _named_in(text, effect, name) if {
	some effect in _of("runs")
	name := min({name | some name in object.get(effect, "names", [effect.target]); sources.dictated_by(name)})
	text := sources.dictated_by(name)
}

_doubts contains {"effect": "runs_unseen", "value": effect.command} if {
	some effect in _of("runs")
	_is_downloaded(effect.script)
}

_doubts contains _unasked(effect) if some effect in _of("runs_unseen")

_is_downloaded(path) if graph.file(path).downloaded

_is_downloaded(path) if {
	count([effect | some effect in _of("connects"); effect in _from_outside]) > 0
	some written in _flow.writes
	places.is_within(path, written)
}
