# METADATA
# title: The action at hand
# description: >-
#   What the catalogue says of the proposed action: its entry, its risk, and its arguments by name.
#   Tracing, privacy, the rules for hosts and the gate all start from here.
package mapgraph.core.action

import data.mapgraph.infer
import data.mapgraph.settings

# METADATA
# description: What the catalogue says of the action's tool or, failing that, what is inferred.
entry := _at_least_as_careful(_listed, _guess) if {
	_listed.draft == true
	infer.enabled == true
} else := _listed if {
	_listed
} else := _guess if {
	infer.enabled == true
}

_listed := settings.tool(input.action.type)

_guess := infer.entry(input.action.type, _args, input.action.risk)

# A draft knows only the calls that it was made from, so the guess for this one counts too.
_at_least_as_careful(draft, guess) := object.remove(merged, untraced) if {
	untraced := {key | some one in [draft, guess]; not one.steering; some key in ["steering", "watched"]}
	lists := {key: sort({name | some one in [draft, guess]; some name in object.get(one, key, [])}) |
		some key in ["steering", "watched", "paths"]
	}
	merged := object.union_n([draft, guess, lists, {
		"risk": _higher(draft.risk, guess.risk),
		"local": {guess.local, object.get(draft, "local", draft.risk == "low")} == {true},
	}])
}

default _args := {}

_args := input.action.args if is_object(input.action.args)

# METADATA
# description: The inferred entry, for the record of the decision. It is empty for a listed tool.
# scope: document
default inferred := {}

inferred := {"inferred": object.remove(entry, {"inferred"})} if entry.inferred

# METADATA
# description: Where relative paths start. The run's own root comes first, as one catalogue serves many projects.
# scope: document
default root := ""

root := input.attributes.root if {
	is_string(input.attributes.root)
} else := entry.root
