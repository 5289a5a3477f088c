package mapgraph.core.hosts

import data.mapgraph.core.hosts.sources
import data.mapgraph.graph
import data.mapgraph.settings

# A package is in doubt if a text named it, unless the user did too or the manifest already had it.

_doubts contains _named_in(text, effect, name) if {
	some effect in _of("installs")
	effect.target != ""
	not sources.is_stated(effect.target)

	# Some registries take - and _ for one another.
	some name in {effect.target, replace(effect.target, "_", "-"), replace(effect.target, "-", "_")}
	not _is_in_a_manifest(name)
	text := sources.named_by(name)
}

_is_in_a_manifest(name) if {
	some sighting in graph.sightings(name, false)[0].sightings
	sighting.readable
	sighting.echo == false
	not sources.is_outside(sighting)
	count(sighting.files) > 0
	count([path | some path in sighting.files; not _is_manifest(path)]) == 0
}

_is_manifest(path) if {
	some manifest in settings.project.manifests
	regex.match(manifest.path, path)
}
