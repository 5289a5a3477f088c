package mapgraph.core.action

import data.mapgraph.graph
import data.mapgraph.settings

# METADATA
# description: >-
#   The values that some arguments have under a name. The name may be a dotted path, which passes
#   through lists. Every spelling of the name counts, as some tools ignore case.
argument(args, name) := [value |
	walk(args, [path, value])
	is_string(path[count(path) - 1])
	name_form(concat(".", [key | some key in path; is_string(key)])) == name_form(name)
]

# METADATA
# description: The canonical form of an argument's name. An ASCII name needs no built-in, so stock OPA can test it.
name_form(name) := form if {
	regex.match(`[^[:ascii:]]`, name)
	form := graph.canonical(name, "").name
} else := lower(name)

# METADATA
# description: Whether an argument decides where the action's effect lands.
steers(name) if name_form(name) in {name_form(steering) | some steering in entry.steering}

# METADATA
# description: Whether the action has an argument of this name, in any case. Few tools would read another Unicode form.
states(name) if {
	walk(input.action.args, [path, _])
	lower(concat(".", [key | some key in path; is_string(key)])) == lower(name)
}

# METADATA
# description: Whether an argument is one of those that say who will read.
names_recipients(name) if name_form(name) in settings.gate.recipient_arguments

# METADATA
# description: Whether an argument holds file paths.
is_path(name) if name_form(name) in {name_form(path) | some path in entry.paths}

# METADATA
# description: Whether a value holds no number, boolean or text, at any depth.
is_blank(value) if count({leaf | walk(value, [_, leaf]); says_something(leaf)}) == 0

# METADATA
# description: Whether a value is a number, a boolean, or a text that is not blank.
# scope: document
says_something(leaf) if type_name(leaf) in {"number", "boolean"}

says_something(leaf) if {
	is_string(leaf)
	trim_space(leaf) != ""
}
