# METADATA
# title: Entries for tools that no catalogue lists
# description: >-
#   A guess from a tool's name, its arguments' names and the shapes of their values. The words are
#   data, under `inference`. To correct one tool, list it under `tools`.
package mapgraph.infer

import data.mapgraph.settings

# METADATA
# description: Whether unlisted tools get an inferred entry.
enabled := object.get(settings.inference, "enabled", false)

# METADATA
# description: The entry for a call. The stated risk, which may come from an upstream's hints, can only tighten it.
entry(name, args, stated_risk) := object.union(_entry_for(effect(name, args, stated_risk), name, _fields(args)), {
	"inferred": true,
	"paths": [field.name | some field in _fields(args); _is(field.key, "paths")],
})

_entry_for("reads", name, _) := {"risk": "low", "steering": [], "local": _has(_all_words(name), "outside") == false}

# A fetch is outbound: the address can carry data, and the visit itself can be the harm.
_entry_for("fetches", name, fields) := {
	"risk": "medium",
	"steering": _links(words(name), fields),
	"visits": true,
	"local": false,
}

_entry_for("changes", name, fields) := {"risk": "medium", "steering": [], "hands_over": true, "local": false} if {
	_hands_over(words(name), fields)
} else := {
	"risk": "medium",
	"steering": sort(_destinations(words(name), fields)),
	"watched": sort(_watched(_changed(words(name), fields)) - _destinations(words(name), fields)),
	"targets": sort(_subjects(words(name), fields)),
	"visits": _only_downloads(words(name)),
	"local": _stays_local(name, fields),
}

# With a program for an argument, nothing can be traced, and all that the agent has read counts.
_entry_for("acts", name, fields) := {"risk": "high", "local": false} if {
	_has_program(words(name), fields)
} else := {
	"risk": "high",
	"steering": sort(steering),
	"watched": sort(_watched(fields) - steering),
	"targets": sort(_subjects(words(name), fields)),
	"local": _stays_local(name, fields),
} if {
	steering := _destinations(words(name), fields) | _targets(words(name), fields)
}

# METADATA
# description: What a call does. It reads, fetches an address, changes something, or acts in a way that is hard to undo.
effect(name, args, stated_risk) := _effect(name, _fields(args), stated_risk)

_effect(name, fields, stated_risk) := "acts" if {
	_has_program(words(name), fields)
} else := "acts" if {
	# A name in another script may hold any verb.
	regex.match(`[^ -~]`, name)
} else := "fetches" if {
	_only_reads(name, fields)
	_links(words(name), fields) != []
} else := "reads" if {
	_only_reads(name, fields)
	stated_risk in {"", "low"}
} else := "changes" if {
	_is_mild(words(name), fields)
	stated_risk != "high"
} else := "acts"

_only_reads(name, fields) if {
	_verb(words(name)) in _reading_verbs
	_has_verb(_tool_words(name), "never_read") == false

	# One tool may do several things, as an argument says.
	_has_verb(_operation(fields), "never_read") == false
	_first_verb(array.concat(_operation(fields), ["get"])) in _reading_verbs
	_leaves_something(words(name), fields) == false
}

_is_mild(tool, fields) if {
	_verb(tool) in _mild_verbs
	_first_verb(array.concat(_operation(fields), ["get"])) in _mild_verbs
	_has(array.concat(tool, _operation(fields)), "weighty") == false
	_has_verb(array.concat(tool, _operation(fields)), "never_mild") == false
}

# The key that is pressed is no credential.
_is_mild(tool, _) if _verb(tool) == "press"

_is_mild(tool, fields) if _hands_over(tool, fields)

# To hand the conversation over, with at most a few words about it, moves nothing else.
_hands_over(tool, fields) if {
	_has_verb(tool, "hand_over")
	tool[count(tool) - 1] in settings.inference.nouns.helpers
	_has(tool, "weighty") == false
	count([field | some field in fields; _is(field.key, "free_text") == false]) == 0
}

# A download may take what any text names, as a read may. Only where it is saved matters.
_changed(tool, fields) := {field | some field in fields; _is(field.key, "paths")} if {
	_only_downloads(tool)
} else := fields

_only_downloads(tool) if {
	_verb(tool) in settings.inference.verbs.capture
	_has_verb(tool, "never_read") == false
} else := false

# A file that is named by its path, with no recipient and no service, reaches nobody.
_stays_local(name, fields) if {
	count([field | some field in fields; _is(field.key, "paths")]) > 0
	_has(words(name), "local")
	_has(_all_words(name), "outside") == false
	_has_verb(words(name), "share") == false
	count(_destinations(words(name), fields)) == 0
	count([field | some field in fields; _is(field.key, "hosted")]) == 0
} else := false

# METADATA
# description: >-
#   Whether the short fields of an unlisted tool's output are the service's own, given the names of the
#   call's arguments and the kinds of their values. They are not if the call fetched a page, read a file
#   or ran a program. A listing of a folder is still the service's.
attests(name, keys, kinds) if {
	_has(words(name), "raw") == false
	count(_read_from(keys, kinds)) == 0
} else if {
	_verb(words(name)) == "list"
	_has(words(name), "outside") == false
	count(_read_from(keys, kinds) - {"path"}) == 0
} else := false

_read_from(keys, kinds) := {kind | some kind in kinds} | {kind |
	some kind, group in {"link": "links", "path": "paths", "program": "programs"}
	some key in keys
	_is(key, group)
}

# METADATA
# description: Whether an argument is, by its name, running text such as a mail's body.
is_free_text(key) := _is(key, "free_text")
