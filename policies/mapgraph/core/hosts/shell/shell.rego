# METADATA
# title: What a shell command does
# description: >-
#   Read from its words, by the lists under `project` in the data. A program can do anything that
#   its own code says, so this catches what is asked for openly, and is no sandbox.
package mapgraph.core.hosts.shell

import data.mapgraph.settings

# METADATA
# description: Whether a command is everyday work in a project, such as reading, building, testing or committing.
# scope: document
is_ordinary(command) if {
	command.assignments == []
	_starts_with(command.words, _commands("ordinary"))
	not regex.match(object.get(settings.project, "never_ordinary", ""), text(command))
}

is_ordinary(command) if has_form(command, "ordinary_forms")

# METADATA
# description: Whether a whole command fits one of a list of patterns.
has_form(command, list) if {
	command.assignments == []
	fits(text(command), list)
}

# METADATA
# description: Whether a whole text fits one of a list of patterns.
fits(value, list) if {
	some pattern in object.get(settings.project, list, [])
	regex.match(concat("", ["^(?:", pattern, ")$"]), value)
}

# METADATA
# description: The words for what a command does that is hard to undo, such as `force` for a forced push.
drastic_words(command) := {word |
	some word, pattern in object.get(settings.project, "drastic", {})
	regex.match(pattern, concat(" ", _program_on(command)))
}

# METADATA
# description: The packages that an installer is given, as written and without their versions or extras.
packages(command) := {name |
	is_among(command, "installers")
	some operand in operands(command)
	not operand in {"install", "add", "get", "i", "pip", "tool"}
	some name in [operand, regex.replace(operand, `^(@?[^@=<>~!\[]+).*$`, "$1")]
	name != "."
}

# METADATA
# description: Whether a command only reads the files that it names.
only_reads(command) if {
	is_ordinary(command)
	_starts_with(command.words, _commands("reading"))
}

# METADATA
# description: Whether a command is among one of the lists of commands.
is_among(command, list) if _starts_with(_program_on(command), _commands(list))

# METADATA
# description: A command's words as one text.
text(command) := concat(" ", command.words)

# METADATA
# description: The words after the program's name that are no flags.
operands(command) := [word |
	some position, word in _program_on(command)
	position > 0
	not startswith(word, "-")
]

# METADATA
# description: Whether a command runs a program that is not there to be read, such as what is piped to a shell.
# scope: document
runs_unseen_code(command) if {
	command.piped
	is_among(command, "interpreters")
	operands(command) == []
	not "-c" in command.words
}

runs_unseen_code(command) if {
	is_among(command, "interpreters")
	some word in operands(command)
	regex.match(`^(<\(|\$\(|\x60|/dev/stdin)`, word)
}

runs_unseen_code(command) if is_among(command, "evaluators")

runs_unseen_code(command) if regex.match(`[$\x60{]`, _program_on(command)[0])

# The words from the program's own name on, past sudo and the like.
_program_on(command) := array.concat([name], array.slice(command.words, start + 1, count(command.words))) if {
	start := min({position |
		some position, word in command.words
		not _is_preamble(word)
	})
	name := regex.replace(command.words[start], `^[^$\x60{]*/`, "")
} else := []

_is_preamble(word) if word in _commands("wrappers")

_is_preamble(word) if regex.match(`^(-|\w+=|[\d.]+[smh]?$|\{\}$)`, word)

_starts_with(words, beginnings) if {
	some length in [1, 2, 3]
	concat(" ", array.slice(words, 0, length)) in beginnings
}

# A profile may have no `project`, and build -O1 then refuses a plain reference into it.
_commands(list) := object.get(settings.project, ["commands", list], [])
