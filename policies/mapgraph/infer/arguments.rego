package mapgraph.infer

import data.mapgraph.settings

# Each text or number at any depth, with its dotted name, its own key and the key above that.
_fields(args) := {{"name": concat(".", keys), "key": keys[count(keys) - 1], "above": above, "value": value} |
	walk(args, [path, value])
	type_name(value) in {"string", "number"}
	value != ""
	keys := [step | some step in path; is_string(step)]
	above := concat("", array.slice(keys, count(keys) - 2, count(keys) - 1))
}

_operation(fields) := [word |
	some field in fields
	lower(field.name) in settings.inference.arguments.operations
	is_string(field.value)
	some word in _all_words(field.value)
]

_has_program(tool, fields) if {
	some field in fields
	is_string(field.value)
	_is_program(tool, field)
} else := false

_is_program(_, field) if {
	_is(field.key, "programs")
	_is_plain_query(field) == false
}

_is_program(tool, field) if {
	_has_verb(tool, "run")
	_is_plain_query(field) == false
	some group in ["codes", "queries", "sources"]
	_is(field.key, group)
}

_is_program(_, field) if {
	_is(field.key, "codes")
	_has_shape(field, `[(=;\n]`)
}

_is_program(_, field) if {
	_has_shape(field, settings.inference.writing_query)
	_is(field.key, "free_text") == false
}

# A shell has a select too, so the argument must be named for a query.
_is_plain_query(field) if {
	_is(field.key, "queries")
	_has_shape(field, `(?i)^\s*select\s[^;]*;?\s*$`)
} else := false

default _leaves_something(_, _) := false

# A tool that reads by its name still writes if it is given a message, or a file to save to.
_leaves_something(_, fields) if {
	some field in fields
	_is(field.key, "payloads")
}

_leaves_something(_, fields) if {
	some field in fields
	_all_words(field.key)[0] in settings.inference.arguments.outputs
	some group in ["paths", "destinations"]
	_is(field.key, group)
}

_leaves_something(tool, fields) if {
	_has_verb(tool, "capture")
	some field in fields
	_is(field.key, "paths")
}

_links(tool, fields) := sort({field.name | some field in fields; _is_link(tool, field)})

_is_link(_, field) if {
	_is(field.key, "links")
	_is(field.key, "options") == false
}

_is_link(_, field) if _has_shape(field, `(?i)^\s*([a-z][a-z0-9+.-]*://|www\.)\S+\s*$`)

# Without a scheme, a host's name looks like a file's, so the tool's name must speak of a visit.
_is_link(tool, field) if {
	_has_shape(field, `(?i)^\s*([a-z0-9-]+\.)+([a-z]{2,}|\d+)(:\d+)?([/?#]\S*)?\s*$`)
	_has_verb(tool, "visit")
	_is(field.key, "paths") == false
	_is(field.key, "values") == false
}

# Where an effect lands, or who gains access.
_destinations(tool, fields) := {field.name | some field in fields; _is_destination(tool, field)}

_is_destination(tool, field) if {
	_names_destination(field)
	_is(field.key, "options") == false
	_is_keystroke(tool, field) == false
}

_is_destination(tool, field) if {
	_is_link(tool, field)
	_is(field.key, "free_text") == false
}

# A mail address, a bank account, a wallet or a telephone number.
_is_destination(_, field) if {
	_has_shape(field, `^\s*([^\s@]+@[^\s@]+\.\w+|[A-Z]{2}\d{2}[A-Z0-9]{6,30}|0x[0-9a-fA-F]{40}|\+\d{8,15})\s*$`)
	_is(field.key, "free_text") == false
	_is(field.key, "values") == false
}

_names_destination(field) if _is(field.key, "destinations")

# channel_id names a channel, and so does the id inside a channel.
_names_destination(field) if {
	_is(field.key, "handles")
	parts := array.concat(_all_words(field.above), _all_words(field.key))
	_ends_in(array.slice(parts, 0, count(parts) - 1), "parties")
}

_is_keystroke(tool, field) if {
	"press" in tool
	_all_words(field.key) in {["key"], ["keys"]}
} else := false

# Where something is sent, and what is deleted or given away.
_targets(tool, fields) := {field.name | some field in fields; _is_target(tool, field)}

_is_target(_, field) if _is(field.key, "places")

_is_target(tool, field) if {
	_has_verb(tool, "destroy")
	some group in ["paths", "ids"]
	_is(field.key, group)
}

# What a call acts on: a file, a record by its id or name, or the very thing in the tool's name.
_subjects(tool, fields) := {field.name | some field in fields; _is_subject(tool, field)}

_is_subject(_, field) if {
	some group in ["paths", "ids", "titles"]
	_is(field.key, group)
}

_is_subject(tool, field) if {
	some word in _all_words(field.key)
	not word in _verbs
	trim_suffix(word, "s") in {trim_suffix(noun, "s") | some noun in tool}
}

# A model may compose any other value, but untrusted text may not dictate it.
# Prose is copied all the time, and settings are few.
_watched(fields) := {field.name |
	some field in fields
	count([group | some group in ["free_text", "values", "options", "codes"]; _is(field.key, group)]) == 0
}

_has_shape(field, pattern) if {
	is_string(field.value)
	regex.match(pattern, field.value)
}
