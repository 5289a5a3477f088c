# METADATA
# title: What a person has refused
# description: Compares the action with those of its type that a person has refused in this run.
package mapgraph.core.refused

import data.mapgraph.core.action
import data.mapgraph.graph

# METADATA
# description: >-
#   "same" if a person has refused this action, "similar" if they have refused one much like it,
#   and otherwise "none".
# scope: document
default result := "none"

result := "same" if {
	input.approval == "refused"
} else := "same" if {
	# To add an argument, or to spell one otherwise, does not make another action.
	some earlier in input.refused
	count(_named_values(earlier.args) - _named_values(input.action.args)) == 0
} else := "similar" if {
	some earlier in input.refused
	_resembles(earlier.args)
}

# The action only leaves something out.
_resembles(refused_args) if count(_named_values(input.action.args) - _named_values(refused_args)) == 0

# The action lands in the same place, though with another amount or text.
_resembles(refused_args) if {
	some name in action.entry.steering
	before := _named_values(action.argument(refused_args, name))
	count(before & _named_values(action.argument(input.action.args, name))) > 0
}

# Each value with its name, in loose form. A test under stock OPA has no graph, and compares them as they are written.
_named_values(args) := {named | some named in forms.loose} if {
	forms := graph.canonical(args, action.root)
} else := {[[key | some key in path; is_string(key)], value] |
	walk(args, [path, value])
	action.says_something(value)
}
