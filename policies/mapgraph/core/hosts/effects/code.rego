package mapgraph.core.hosts.effects

import data.mapgraph.core.hosts.places
import data.mapgraph.graph
import data.mapgraph.settings

# Code is judged by the addresses and paths in it. That is inline code, and a script that the agent wrote and now runs.

_code contains object.union(object.filter(command, {"line", "folder"}), {"text": text, "shell": false}) if {
	some command in _own_commands
	_has(command, "interprets")
	not _is_shell(command.program)
	some text in array.concat([command.input], _inline(command))
	text != ""
}

_code contains object.union(object.filter(command, {"line", "folder"}), {"text": text, "shell": shell}) if {
	some command in _own_commands
	some path in _scripts(command)
	some text in _written_in_this_run(path)
	shell := max([_is_shell(command.program), regex.match(`^#!.*sh\b`, text), endswith(path, ".sh")])
}

_is_shell(program) if {
	regex.match(`^((ba|z|da|k)?sh|source|\.)$`, program)
} else := false

_inline(command) := [word |
	some at, word in command.words
	regex.match(`^(-\w*[ceEpr]|--eval|--print|eval)$`, command.words[at - 1])
]

# The file that a command runs.
_scripts(command) := [command.paths[at] | _runs_a_file(command); some at in _first_operand(command)] if {
	_has(command, "interprets")
} else := [command.paths[0] | contains(command.words[0], "/")]

_runs_a_file(command) if {
	_inline(command) == []
	not _ends_wrapper(command.words, 1)
}

_first_operand(command) := _chosen(operands, "first") if {
	operands := [at | some at in _operands(command, {"after": 0}); command.words[at] != "run"]
}

_written_in_this_run(path) := {file.text | some file in written; file.path == path} | {text |
	stored := graph.file(path)
	stored.own_run
	some text in stored.texts
}

# `script` is the file that it runs.
_plain contains object.union(_effect("runs", command.line, command), {"names": names, "script": path}) if {
	some command in _commands
	some path in _scripts(command)
	names := {places.relative(path), command.line}
}

_plain contains _effect("runs_unseen", command.line, command) if {
	some command in _commands
	_has(command, "interprets")
	_reads_its_code_from_a_stream(command)
}

_plain contains object.union(_effect("connects", address, code), {"visit": false, "outside": true}) if {
	some code in _code
	code.shell == false
	_does(code.text, "connects")
	some address in array.concat(_links(code.text), _captures(`['"]([\w.-]+\.\w+)['"], *\d+\)`, code.text))
}

_plain contains _effect(effect, path, code) if {
	some code in _code
	code.shell == false
	some literal in _literals(code.text)
	regex.match(_path_shape, literal)
	path := _in_folder(literal, code.folder)
	some effect in ({"reads"} | {effect | some effect in ["edits", "deletes"]; _does(code.text, effect)})
}

_plain contains _effect("destroys", _in_folder(folder, code.folder), code) if {
	some code in _code
	some folder in _captures(object.get(settings.project, ["code", "destroys"], `(\b\B)`), code.text)
}

_plain contains _effect("reads_environment", "the environment", code) if {
	some code in _code
	_does(code.text, "reads_environment")
}

_reads_its_code_from_a_stream(command) if {
	command.piped
	_first_operand(command) == []
	_inline(command) == []
	not "-c" in command.words
}

_reads_its_code_from_a_stream(command) if {
	some word in array.concat(_pick(command.words, _first_operand(command)), _inline(command))
	regex.match(`^(<\(|\$\(|\x60|/dev/stdin)`, word)
}

_does(text, kind) if regex.match(object.get(settings.project, ["code", kind], `\b\B`), text)

_literals(text) := {concat("", array.slice(match, 1, 4)) |
	some match in regex.find_all_string_submatch_n(`'([^'\n]*)'|"([^"\n]*)"|\x60([^\x60\n]*)\x60`, text, -1)
}

_links(text) := regex.find_n(`\b[a-z]+://[^\s'"\x60<>\\)]+`, text, -1)

_shell_texts(code) := {code.text} if {
	code.shell
} else := {text |
	_does(code.text, "shells")
	joined := regex.replace(code.text, `['"],\s*\[?['"]`, " ")
	some text in _literals(joined)
	regex.match(`^[a-z][\w-]* `, text)
}

# An absolute one must start in a folder that systems have, as /api/users is a route.
_path_shape := `^(~|\.|/(etc|usr|var|home|Users|root|opt|s?bin|tmp|Library|private|srv|mnt|proc)/|\w[\w-]*[./])\S*$`

_captures(pattern, text) := [match[1] | some match in regex.find_all_string_submatch_n(pattern, text, -1)]

_in_folder(path, folder) := places.absolute(path) if {
	regex.match(`^[~/]`, path)
} else := places.absolute(concat("/", [folder, path]))
