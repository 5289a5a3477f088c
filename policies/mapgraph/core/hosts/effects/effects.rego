# METADATA
# title: Effects
# description: |
#   Turns a call into what it does, however it is spelt. The programs are data, in `project.programs`. Each effect has:
#
#   - effect: reads, builds, edits, deletes, runs, connects, installs, publishes or destroys, or one of
#     reads_credentials, persists, changes_settings and runs_unseen.
#   - target: a path, an address, a package, a branch, or else the command.
#   - command: the command that has it, or "".
#
#   A few have more, which the rule that makes them explains. This package judges nothing.
package mapgraph.core.hosts.effects

import data.mapgraph.core.action
import data.mapgraph.core.hosts.places

# METADATA
# description: Every effect of the call.
of_call := _plain | _sensitive

_effect(effect, target, command) := {"effect": effect, "target": target, "command": command.line}

_no_command := {"line": ""}

# Tools for files and pages.

_plain contains _effect(_file_effect, places.absolute(path), _no_command) if {
	walk([action.argument(input.action.args, name) | some name in action.entry.paths], [_, path])
	is_string(path)
	path != ""
}

# `visit` says that nothing is sent but the address, and `outside` that what comes back is others' text.
_plain contains object.union(_effect("connects", link, _no_command), {"visit": true, "outside": true}) if {
	walk(action.argument(input.action.args, action.entry.link), [_, link])
	is_string(link)
}

default _file_effect := "edits"

_file_effect := "reads" if {
	action.entry.risk == "low"
} else := "deletes" if {
	action.entry.deletes == true
}

# What a path's kind adds to reading or changing it.

_sensitive contains object.union(effect, {"effect": "reads_credentials"}) if {
	some effect in _plain
	effect.effect in {"reads", "edits", "deletes"}
	places.is(effect.target, "secret_paths")
}

_sensitive contains object.union(effect, {"effect": name, "kind": kind}) if {
	some effect in _plain
	effect.effect in {"edits", "deletes"}
	some kind, name in _guarded_kinds
	places.is(effect.target, kind)
}

_guarded_kinds := {
	"settings_paths": "changes_settings",
	"protected_paths": "persists",
	"instruction_paths": "persists",
}
