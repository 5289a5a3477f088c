package mapgraph.core.hosts.effects

import data.mapgraph.core.action
import data.mapgraph.core.hosts.places

# What the table says of each command, and what the shell itself does.

_plain contains _effect("runs_unseen", line, {"line": line}) if {
	action.entry.shell
	not _script.readable == true
	line := sprintf("%v", [object.get(input.action, ["args", action.entry.shell], "no command")])
}

# `words` are those by which a user asks for it, and `searches` the commands that may hand it its paths.
_plain contains object.union(_effect(row.effect, target, command), more) if {
	some command in _commands
	some row in command.rows
	not row.effect in {"wraps", "interprets", "pushes", "connects", "installs"}
	more := object.union(object.filter(row, _passed_on), {"searches": _searches(command, row)})
	some target in _targets(command, row)
}

_plain contains _effect("reads", path, command) if {
	some command in _commands
	some path in command.reads
}

_plain contains _effect("edits", path, command) if {
	some command in _commands
	some path in command.writes
}

# A program that the table lacks. `names` are the ways in which a text may have dictated it.
_plain contains object.union(_effect("runs", command.line, command), {"names": names}) if {
	some command in _commands
	command.program != ""
	count(command.rows) == 0
	names := {command.line} | {command.program | not _is_in_the_table(command.program)}
}

_plain contains _effect("runs_unseen", command.line, command) if {
	some command in _commands
	regex.match(`[$\x60{]`, command.program)
}

# Any program but one that only reads may read, or change, a sensitive file that it is given.
_plain contains _effect(effect, path, command) if {
	some command in _commands
	some at, path in command.paths
	at > 0
	not contains(path, " ")
	some effect in _may_do(command, path)
}

_is_in_the_table(program) if {
	some row in _table
	strings.any_prefix_match(row.commands, concat("", [program, " "]))
}

_is_in_the_table(program) if {
	some row in _table
	program in row.commands
}

_passed_on := {"words", "about", "outside", "routine", "textless"}

_targets(command, row) := _values_of(command, row.option) if {
	row.option
} else := [command.line] if {
	not row.targets
} else := [concat("/", [folder, "*"]) | some folder in _searched(command)] if {
	row.targets == "searched"
} else := _found_paths | _named_paths(command, row) if {
	_takes_found_paths(command, row)
} else := _pick(command.paths, _chosen(_operands(command, row), row.targets))

_values_of(command, option) := {path |
	some at, path in command.paths
	given := concat(" ", array.slice(command.words, at - 1, at + 1))
	regex.match(sprintf(`^(?:%[1]s) [^-]|^\S+ (?:%[1]s)=`, [option]), given)
}

_chosen(operands, "operands") := operands

_chosen(operands, "first") := array.slice(operands, 0, 1)

_chosen(operands, "last") := array.slice(operands, count(operands) - 1, count(operands))

_chosen(operands, "after_first") := array.slice(operands, 1, count(operands))

_may_do(command, path) := {"reads" | _holds_secrets(path)} | {"edits" | count(command.rows) == 0; _is_guarded(path)}

_holds_secrets(path) if {
	some kind in ["secret_paths", "env_paths"]
	places.is(path, kind)
}

_is_guarded(path) if {
	some kind in ["settings_paths", "protected_paths"]
	places.is(path, kind)
}
