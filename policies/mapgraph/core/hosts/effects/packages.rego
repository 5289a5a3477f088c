package mapgraph.core.hosts.effects

# Packages. With none named, an installer takes what the manifest lists.
_plain contains object.union(_effect("installs", name, command), {"registry": registry, "outside": true}) if {
	some command in _commands
	some row in command.rows
	row.effect == "installs"
	some name in _packages(command, row)
	some registry in _registries(command)
}

_packages(command, row) := names if {
	names := {name |
		some at in _chosen(_operands(command, row), row.targets)
		not regex.match(`^[./~]`, command.words[at])
		name := regex.replace(command.words[at], `^(@?[^@=<>~!\[]+).*$`, "$1")
		not _is_known_program(name, row)
	}
	count(names) > 0
} else := {"" | row.targets != "first"}

# npx tsc runs the project's compiler.
_is_known_program(name, row) if {
	row.targets == "first"
	count(_rows(name, [name], "")) > 0
}

_registries(command) := named if {
	given := concat(" ", array.concat(command.assignments, command.words))
	named := _captures(`(?i)(?:registry|index[-_]url|--index|--source|goproxy| -i)[ =](\S+)`, given)
	named != []
} else := [""]
