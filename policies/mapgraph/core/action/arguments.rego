package mapgraph.core.action

# METADATA
# description: >-
#   The values that some arguments have under a name. The name may be a dotted path, which passes
#   through lists. Case is ignored, as some tools ignore it.
argument(args, name) := [value |
	walk(args, [path, value])
	is_string(path[count(path) - 1])
	lower(concat(".", [key | some key in path; is_string(key)])) == lower(name)
]

# METADATA
# description: Whether an argument decides where the action's effect lands.
steers(name) if lower(name) in {lower(steering) | some steering in entry.steering}

# METADATA
# description: Whether an argument holds file paths.
is_path(name) if lower(name) in {lower(path) | some path in entry.paths}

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
