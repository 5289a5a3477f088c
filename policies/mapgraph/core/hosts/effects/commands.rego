package mapgraph.core.hosts.effects

import data.mapgraph.core.action
import data.mapgraph.core.hosts.places
import data.mapgraph.graph
import data.mapgraph.settings

# From a script to its commands. Each has the fields of graph.shell_in, from its program's name on, and:
#
#   program   that name, without its folder
#   line      its words as one text
#   rows      the rows of the table that it fits, each with `after`, the position of the row's last word

_script := graph.shell_in(input.action.args[action.entry.shell], places.root, places.home) if {
	is_string(input.action.args[action.entry.shell])
}

_own_commands := _commands_of(_script)

# One level down: what inline code hands to a shell, and the shell scripts that the agent wrote and now runs.
_inner_scripts contains graph.shell_in(text, code.folder, places.home) if {
	some code in _code
	some text in _shell_texts(code)
}

_commands := _own_commands | {command | some script in _inner_scripts; some command in _commands_of(script)}

_commands_of(script) := {_command(parsed, start) | some parsed in script.commands; some start in _starts(parsed.words)}

_command(parsed, start) := object.union(parsed, {
	"words": words,
	"paths": array.slice(object.get(parsed, "paths", []), start, count(parsed.words)),
	"program": program,
	"line": line,
	"rows": _rows(program, words, parsed.input),
}) if {
	words := array.slice(parsed.words, start, count(parsed.words))
	program := _program(concat("", array.slice(words, 0, 1)))
	line := concat(" ", array.concat([program], array.slice(words, 1, count(words))))
}

# python3.12, /usr/bin/python and Python.exe are one program.
_program(word) := regex.replace(lower(word), `^[^$\x60{]*/|\.exe$|^(?:.*/)?(python|pip)[\d.]+$`, "$1")

# A program starts at the first word, behind wrappers such as sudo, and behind find's -exec.
_starts(words) := ({0} | _wrapped(words)) | {at | some at, _ in words; words[at - 1] in {"-exec", "-execdir", "-ok"}}

_wrapped(words) := {at | some at in leading; at <= last; not _is_option(words[at]); not _ends_wrapper(words, at)} if {
	leading := _leading(words)
	last := min(array.concat([count(words)], [at | some at in leading; not _is_preamble(words, at)]))
}

_leading(words) := [at |
	_is_preamble(words, 0)
	array.slice(words, 0, 2) != ["command", "-v"]
	some at, _ in array.slice(words, 0, 16)
]

_is_preamble(words, at) if _program(words[at]) in _wrappers

_is_preamble(words, at) if _ends_wrapper(words, at + 1)

_is_preamble(words, at) if _ends_wrapper(words, at)

_is_preamble(words, at) if {
	_may_be_option(words, at)
	not _ends_wrapper(words, at - 1)
}

_ends_wrapper(words, at) if concat(" ", [_program(words[at - 1]), words[at]]) in _wrappers

_wrappers contains command if {
	some row in _table
	row.effect == "wraps"
	some command in row.commands
}

_is_option(word) if regex.match(`^(-|\+\w|\w+=|[\d.]+[smh]?$|\{\}$)`, word)

# An unknown option may take a value, so the word after it is tried both as a value and as a subcommand.
_may_be_option(words, at) if {
	at > 0
	_is_option(words[at])
}

_may_be_option(words, at) if regex.match(`^-[^=]*$`, words[at - 1])

_subcommands(words, after) := [at | some at in candidates; at <= last; not _is_option(words[at])] if {
	candidates := [at | some at, _ in array.slice(words, 0, after + 9); at > after]
	last := min(array.concat([count(words)], [at | some at in candidates; not _may_be_option(words, at)]))
}

# A task, or a program that the table lacks, is also judged by its verb: `* deploy` fits `gcloud run deploy`.
_rows(program, words, input_text) := named | by_verb if {
	names := _names(program, words)
	named := _fitting(names, program, words, input_text)
	verbs := {[regex.replace(name, `^.* `, "* "), after] | some [name, after] in names; after > 0}
	by_verb := {row |
		count([known | some known in named; known.effect != "runs"]) == 0
		some row in _fitting(verbs, program, words, input_text)
	}
}

# `git -C . push` goes by `git` and by `git push`. Each name comes with the position of its last word.
_names(program, words) := ({[program, 0]} | seconds) | thirds if {
	seconds := {[concat(" ", [program, words[at]]), at] | some at in _subcommands(words, 0)}
	thirds := {[concat(" ", [start, words[at]]), at] |
		some [start, second] in seconds
		some at in _subcommands(words, second)
	}
}

_fitting(names, program, words, input_text) := {object.union_n([usual, row, {"after": after}]) |
	some [name, after] in names
	some row in _table
	name in object.get(row, "commands", [program])
	text := _matched_text(row, array.concat([program], array.slice(words, 1, count(words))), input_text)
	regex.match(object.get(row, "when", ""), text)
	not regex.match(object.get(row, "unless", `\b\B`), text)
	usual := object.get(_usual_targets, row.effect, {})
}

# A commit message that speaks of `push --force` forces nothing. Only a row for code sees quoted texts.
_matched_text(row, words, input_text) := concat(" ", array.concat(words, [input_text])) if {
	row.code == true
} else := concat(" ", [regex.replace(word, `(?s)^.*\s.*$`, "TEXT") | some word in words])

# The positions of the words after a row's own that are neither options nor the values of options that it skips.
_operands(command, row) := [at |
	some at, word in command.words
	at > row.after
	not startswith(word, "-")
	word != ""
	not regex.match(sprintf("^(?:%s)$", [object.get(row, "skip", `\b\B`)]), command.words[at - 1])
]

_pick(items, positions) := [item | some at, item in items; at in positions]

_has(command, effect) if {
	some row in command.rows
	row.effect == effect
}

_pattern(key) := object.get(settings.project, key, `\b\B`)
