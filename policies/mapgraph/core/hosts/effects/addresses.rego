package mapgraph.core.hosts.effects

# A dotted name is an address only where it is used as one: by a program that connects, or with a scheme.
# `files` are those that such a program may send.

_plain contains object.union(_effect("connects", address, command), more) if {
	some command in _commands
	some row in command.rows
	row.effect == "connects"
	visit := regex.match(object.get(row, "sends", ""), command.line) == false
	more := {"visit": visit, "outside": true, "files": array.concat(command.paths, command.reads)}
	some address in _addresses(command, row)
}

_plain contains object.union(_effect("connects", address, command), {"visit": false, "outside": true}) if {
	some command in _commands
	count([row | some row in command.rows; _handles_its_links(row)]) == 0
	some word in array.concat(command.words, command.assignments)
	[[_, address]] := regex.find_all_string_submatch_n(_whole_address, word, 1)
	not regex.match(`^file:|@(npm|sha\d+|workspace):`, address)
}

_addresses(command, row) := found if {
	row.targets == "addresses"
	found := _operands_like(command, row, `[.:$\x60]|^localhost`)
	found != []
} else := found if {
	row.targets == "remotes"
	found := _operands_like(command, row, `^[^/]*:`)
} else := found if {
	found := _pick(command.words, _chosen(_operands(command, row), "first"))
	found != []
} else := ["$ADDRESS"]

_whole_address := `^(?:-*\w[\w.-]*=)?(\w[\w+.-]*://\S+|[\w.-]+@[\w.-]+:\S*)$`

_operands_like(command, row, pattern) := [word |
	some word in _pick(command.words, _operands(command, row))
	regex.match(pattern, word)
]

_handles_its_links(row) if row.effect in {"reads", "connects", "wraps"}

_handles_its_links(row) if row.links == false
