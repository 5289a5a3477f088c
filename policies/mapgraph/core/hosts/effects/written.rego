package mapgraph.core.hosts.effects

import data.mapgraph.core.action
import data.mapgraph.core.hosts.places
import data.mapgraph.settings

# What a call writes into files.

# METADATA
# description: Each text that the call writes, with the path that it goes to.
# scope: document
written contains {"path": places.absolute(path), "text": text} if {
	action.entry.risk != "low"
	not action.entry.shell
	walk([action.argument(input.action.args, name) | some name in action.entry.paths], [_, path])
	is_string(path)
	text := concat("\n", [leaf |
		some name, value in input.action.args
		not action.is_path(name)
		walk(value, [_, leaf])
		is_string(leaf)
	])
}

written contains {"path": path, "text": concat("\n", texts)} if {
	some command in _own_commands
	some path in _files_filled_by(command)
	texts := [text | some source in _own_commands; some text in _printed_by(source, command)]
}

_files_filled_by(command) := {path | some path in command.writes; not startswith(path, "/dev/")} | {path |
	some row in command.rows
	row.effect == "edits"
	row.fills == true
	some at in _chosen(_operands(command, row), row.targets)
	path := command.paths[at]
}

_printed_by(source, writer) := [source.input, concat(" ", array.slice(source.words, 1, count(source.words)))] if {
	source == writer
	source.program in {"echo", "printf", "cat", "tee", "sed", "perl", "jq"}
} else := [text | writer.piped; source.program in {"echo", "printf", "cat"}; some text in [source.input, source.line]]

# A file may be run later, so to write an address into code counts as using it. That is marked `written`.
_plain contains object.union(_effect("connects", address, _no_command), {"written": true, "used": used}) if {
	some file in written
	not places.is(file.path, "prose_paths")
	used := count({true | _does(file.text, "connects")}) == 1
	some address in _links(file.text)
}

# The next install takes what is written into a manifest.
_plain contains object.union(_effect("installs", match[1], _no_command), {"registry": ""}) if {
	some file in written
	some manifest in object.get(settings.project, "manifests", {})
	regex.match(manifest.path, file.path)
	some match in regex.find_all_string_submatch_n(manifest.dependency, file.text, -1)
	not match[1] in object.get(manifest, "keys", [])
}
