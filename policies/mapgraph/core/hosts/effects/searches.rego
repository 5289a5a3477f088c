package mapgraph.core.hosts.effects

# Paths that one command finds and hands to another, by -exec or xargs.

_takes_found_paths(command, row) if {
	row.effect != "reads"
	command.piped
	"xargs" in {other.program | some other in _commands}
	true in {row.targets == "operands", _chosen(_operands(command, row), row.targets) == []}
}

_takes_found_paths(command, row) if {
	command.program != "find"
	"{}" in _pick(command.words, _chosen(_operands(command, row), row.targets))
}

_named_paths(command, row) := {path |
	some at in _chosen(_operands(command, row), row.targets)
	not command.words[at] in {"{}", "+", ";"}
	path := command.paths[at]
}

# xargs and -exec may be given anything below the folders that were searched.
_found_paths contains concat("/", [folder, "*"]) if {
	some command in _commands
	some folder in _searched(command)
}

_searched(command) := array.slice(command.paths, 1, first_test) if {
	command.program == "find"
	first_test := min({count(command.words)} | {at | some at, word in command.words; regex.match(`^[-!(]`, word)})
	first_test > 1
} else := array.concat([command.folder], [path | some path in command.paths; strings.count(path, "/") > own]) if {
	_has(command, "reads")
	own := strings.count(command.folder, "/") + 1
} else := [command.folder | command.piped == false]

_searches(command, row) := {command.line} if {
	row.targets == "searched"
} else := _finds | _before_xargs if {
	_takes_found_paths(command, row)
	count(_named_paths(command, row)) == 0
} else := set()

_finds contains command.line if {
	some command in _commands
	command.program == "find"
}

# Any earlier command may have printed into the pipe.
_before_xargs contains concat(" ", earlier.words) if {
	some script in ({_script} | _inner_scripts)
	some at, parsed in script.commands
	"xargs" in {_program(word) | some word in parsed.words}
	some earlier in array.slice(script.commands, 0, at)
	not array.slice(earlier.words, 0, 1) == ["cd"]
}
