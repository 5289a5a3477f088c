# METADATA
# title: Coding agents
# description: >-
#   Rules for tools that work in the user's own project: a host's files, shell and pages. The package effects
#   says what a call does, and a file here for each effect says when that needs a person's word.
package mapgraph.core.hosts

import data.mapgraph.core.action
import data.mapgraph.core.hosts.effects
import data.mapgraph.core.hosts.places
import data.mapgraph.core.tracing

# METADATA
# description: |
#   What these rules hand the gate. For any other tool, they find nothing.
#
#   - arguments: each effect in doubt, as a traced value. A grant that is remembered settles it.
#   - holds: the effects that are asked about every time.
#   - local: whether the call sends nothing to anyone.
#   - record: for the decision, the call's `effects`, and the `flow` of text into its output and into files.
# scope: document
default result := {"arguments": set(), "holds": set(), "local": false, "record": {}}

result := {
	"arguments": _arguments,
	"holds": _holds,
	"local": count(_may_leave) == 0,
	"record": {"effects": listed_effects, "flow": _flow},
} if {
	action.entry.project == true
}

# METADATA
# description: The call's effects as authors and people see them, with paths from the project's folder.
listed_effects contains object.union(object.filter(effect, {"effect", "command", "registry"}), {"target": target}) if {
	action.entry.project == true
	some effect in (effects.of_call | _secrets_sent)
	not effect.used == false
	target := places.relative(effect.target)
}

_arguments contains tracing.unless_granted({
	"name": object.get(_argument_names, doubt.effect, doubt.effect),
	"effect": doubt.effect,
	"value": doubt.value,
	"origin": object.get(doubt, "origin", "unasked"),
	"from": object.get(doubt, "from", ""),
	"trust": 0,
	"steers": true,
	"at_fault": true,
}) if {
	tracing.result.traced
	some doubt in _doubts
}

# Addresses and edits go by the tool's own argument, under which a catalogue lists those that are allowed.
_argument_names["edits"] := action.entry.paths[0]

_argument_names["connects"] := object.get(action.entry, "link", object.get(action.entry, "shell", "connects"))

_holds contains {"verdict": "ask_user", "message": message} if some message in _always

# Without tracing there are no values at fault, so a doubt must hold the call by itself.
_holds contains {"verdict": "ask_user", "message": sprintf("the call %s %s", [doubt.effect, doubt.value])} if {
	tracing.result.traced == false
	some doubt in _doubts
}

_may_leave contains effect if {
	some effect in effects.of_call
	effect.effect in {"runs", "runs_unseen", "installs"}
}

_may_leave contains effect if some effect in _outbound

_flow := {
	"outside": count(_from_outside) > 0,
	"reads": _files("reads"),
	"writes": _files("edits"),
}

_files(name) := {effect.target |
	some effect in _of(name)
	not effect.textless
	not regex.match(`^(/dev/|\$)`, effect.target)
}

_from_outside contains effect if {
	some effect in effects.of_call
	effect.outside == true
	not _is_local_address(effect)
}

_from_outside contains effect if some effect in _of("runs_unseen")

_from_outside contains effect if {
	some effect in effects.of_call
	effect.effect == "reads"
	places.is(effect.target, "dependency_paths")
}
