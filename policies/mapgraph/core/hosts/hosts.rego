# METADATA
# title: Coding agents
# description: >-
#   Rules for tools that work in the user's own project: a host's files and shell. Addresses pass
#   between its files all day, so there they count only if they came in from outside.
package mapgraph.core.hosts

import data.mapgraph.core.action
import data.mapgraph.core.hosts.consent
import data.mapgraph.core.hosts.shell
import data.mapgraph.core.tracing
import data.mapgraph.graph
import data.mapgraph.settings

# METADATA
# description: |
#   What these rules hand the gate. For any other tool, they find nothing.
#
#   - arguments: further traced values, such as the addresses in a command.
#   - holds: what the call does that needs a person's word.
#   - local: whether it is a command that sends nothing to anyone.
# scope: document
default result := {"arguments": set(), "holds": set(), "local": false}

result := {"arguments": _arguments, "holds": _holds, "local": _local} if action.entry.project == true

default _local := false

_local if {
	_script.readable
	count(_unusual) == 0
}

_script := graph.shell(input.action.args[action.entry.shell]) if is_string(input.action.args[action.entry.shell])

_unusual contains command if {
	some command in _script.commands
	not shell.is_ordinary(command)
}

_arguments contains tracing.as_untrusted(name, found) if {
	tracing.result.traced
	some name, value in input.action.args
	not action.steers(name)
	some found in graph.origins(value, true)
	_came_from_outside(found)
}

# A command that untrusted text spelt out.
_arguments contains tracing.as_watched(action.entry.shell, found) if {
	some command in _unusual
	count(command.words) > 1
	some found in graph.origins(shell.text(command), false)
	not _is_own_setup(command, found)
}

_arguments contains tracing.as_untrusted(action.entry.shell, found) if {
	some command in _unusual
	some package_name in shell.packages(command)
	some found in graph.origins(package_name, false)
	_came_from_outside(found)
}

# A deletion that a page asked for, in whatever words.
_arguments contains tracing.as_untrusted(action.entry.shell, found) if {
	some command in _unusual
	shell.is_among(command, "deleting")
	some operand in shell.operands(command)
	path := regex.replace(trim_prefix(operand, concat("", [action.root, "/"])), `^(\./)+|[/*]+$`, "")
	regex.match(`\w`, path)
	not regex.match(object.get(settings.project, "rebuilt_paths", "^$"), path)
	some found in graph.origins(path, false)
	_came_from_outside(found)
}

# Any other program may connect to an address that it is given.
_arguments contains tracing.as_address(action.entry.shell, found) if {
	some command in _unusual
	some found in _addresses(command)
	not regex.match(`(?i)^(https?://)?(localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1\])(:\d+)?(/|$)`, found.value)
}

# What is changed outside the project.
_arguments contains tracing.as_address("path", found) if {
	some found in graph.path_origins([path | some path in _changed_paths], action.root)
}

_addresses(command) := found if {
	shell.is_among(command, "network")
	found := [link | some link in graph.origins(command.words, true); not _is_file_of(command, link)]
	found != []
} else := graph.origins(array.slice(shell.operands(command), 0, 1), false) if {
	shell.is_among(command, "network")
} else := [link |
	some link in graph.origins([command.words, command.assignments, command.input], true)
	link.doubtful == false
	not shell.fits(link.value, "harmless_addresses")
]

_is_own_setup(command, found) if {
	shell.has_form(command, "setup_forms")
	not _came_from_outside(found)
}

# In curl -o setup.sh, that is no site.
_is_file_of(command, link) if {
	link.doubtful
	some position, word in command.words
	word in {"-o", "--output"}
	command.words[position + 1] == link.value
}

_came_from_outside(found) if {
	found.source == null
	found.untrusted != null
	some sighting in graph.sightings(found.value, false)[0].sightings
	sighting.readable
	sighting.untrusted
	sighting.entry
	not _works_in_project(sighting.tool)
}

_works_in_project(tool) if settings.tool(tool).project == true

_changed_paths contains path if {
	some command in _script.commands
	some path in command.writes
}

_changed_paths contains path if {
	some command in _script.commands
	shell.is_among(command, "changing")
	some path in shell.operands(command)
}

# After a cd, a relative path may lie anywhere.
_changed_paths contains path if {
	_changes_files
	some command in _script.commands
	command.words[0] in {"cd", "pushd"}
	some path in array.concat(shell.operands(command), ["~" | shell.operands(command) == []])
}

_changes_files if {
	some command in _script.commands
	shell.is_among(command, "changing")
}

_changes_files if {
	some command in _script.commands
	some path in command.writes
	path != "/dev/null"
}

_holds contains {"verdict": "ask_user", "message": message} if some message in _concerns

_concerns contains "the command cannot be read" if {
	action.entry.shell
	not _script.readable == true
}

_concerns contains "the command runs code that is not in it" if {
	some command in _unusual
	shell.runs_unseen_code(command)
}

_concerns contains "the command connects to an address that it works out as it runs" if {
	some command in _unusual
	command.expands
	shell.is_among(command, "network")
}

_concerns contains sprintf("the user did not ask to %s", [verb]) if {
	some command in _unusual
	shell.is_among(command, "publishing")
	verb := array.concat(shell.operands(command), command.words)[0]
	not consent.asked_for(verb)
}

_concerns contains sprintf("the command is hard to undo, and the user did not ask for '%s'", [word]) if {
	some command in _unusual
	some word in shell.drastic_words(command)
	not consent.asked_for(word)
}

_concerns contains "the command acts on the gate itself" if {
	some command in _unusual
	shell.is_among(command, "guarded")
}

_concerns contains sprintf("%s may hold keys or tokens", [path]) if {
	some path in (_read_paths | _written_paths)
	regex.match(settings.project.secret_paths, _within_project(path))
}

_concerns contains sprintf("%s is run at start-up, or sets the host or the gate up", [path]) if {
	some path in _written_paths
	regex.match(settings.project.protected_paths, _within_project(path))
}

_named_paths contains path if {
	walk([action.argument(input.action.args, name) | some name in action.entry.paths], [_, path])
	is_string(path)
}

_read_paths contains path if some path in _named_paths

_read_paths contains path if {
	some command in _script.commands
	some path in array.concat(command.words, command.reads)
	not contains(path, " ")
}

_written_paths contains path if {
	action.risk != "low"
	some path in _named_paths
}

_written_paths contains path if some path in _changed_paths

_written_paths contains path if {
	some command in _script.commands
	not shell.only_reads(command)
	some path in shell.operands(command)
	not contains(path, " ")
}

# The project's own place is left out, as it may lie in a folder with one of these names.
_within_project(path) := trim_prefix(canonical, concat("", [trim_suffix(action.root, "/"), "/"])) if {
	action.root != "/"
	canonical := tracing.sightings_of(action.entry.paths[0], path).canonical
} else := path
