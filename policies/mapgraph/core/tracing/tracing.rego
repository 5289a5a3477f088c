# METADATA
# title: Tracing
# description: Where each value of the action came from, and whether that holds the action.
package mapgraph.core.tracing

import data.mapgraph.core.action
import data.mapgraph.graph
import data.mapgraph.settings

# METADATA
# description: |
#   What tracing hands the gate:
#
#   - traced: whether the tool is judged by its arguments. If not, all that the agent was given counts.
#   - arguments: each traced value, as judging.rego describes it.
#   - holds: what is wrong with the arguments whatever the support is.
#
#   It is undefined if the arguments cannot be traced, which must not look like nothing being at fault.
result := {"traced": _traced, "arguments": _arguments, "holds": _holds} if _traceable

default _traced := false

_traced if {
	_searched
	_shows_who_asked
}

# A catalogue's word that nothing else steers a tool is evidence. A guess that nothing does is not.
_shows_who_asked if not action.entry.inferred

_shows_who_asked if action.risk == "low"

# To hold this call would only put the conversation to a person, as the call itself does.
_shows_who_asked if action.entry.hands_over

_shows_who_asked if {
	some argument in _arguments
	_settles_it(argument)
}

# Either the value holds the call, or someone trusted has named what the call acts on.
_settles_it(argument) if argument.at_fault

_settles_it(argument) if action.steers(argument.name)

_settles_it(argument) if {
	argument.name in action.entry.targets
	argument.origin != "unknown"
}

default _searched := false

# A tool's values are searched for when its entry names the arguments that steer it, even if it names none.
_searched if {
	settings.gate.trace_arguments == true
	is_array(action.entry.steering)
}

# With tracing off, a harmless tool that nothing steers still has nothing to trace.
# The agent's own word for its risk does not show that it is harmless.
_searched if {
	settings.gate.risk_from == "catalogue"
	action.risk == "low"
	action.entry.steering == []
	not action.entry.watched
}

_traceable if _searched == false

_traceable if {
	_searched
	type_name(input.action.args) in {"object", "null"}
	is_array(graph.origins([], false))
}

_arguments contains as_steering(name, found) if {
	_searched
	some name in action.entry.steering
	some found in _origins(name)
}

_arguments contains as_watched(name, found) if {
	_searched
	some name in action.entry.watched
	not action.steers(name)
	some found in _origins(name)
}

# An address in any other argument can steer whoever reads it.
_arguments contains _as_link(name, found) if {
	_searched
	action.risk != "low"
	not action.entry.project
	some name, value in input.action.args
	not action.steers(name)
	some found in graph.origins(value, true)
}

_arguments contains _judged(name, {"value": ""}, "missing", {"missing", "unknown"}) if {
	_searched
	some name in _missing
}

_origins(name) := graph.path_origins(action.argument(input.action.args, name), action.root) if {
	action.is_path(name)
} else := graph.origins(values_of(name), false)

# METADATA
# description: The action's values under a name. A text that lists several mail addresses is split into them.
values_of(name) := [_as_list(name, item) |
	some value in action.argument(input.action.args, name)
	some item in _items(value)
]

# One plain address needs no built-in, so stock OPA can test it.
_as_list(name, value) := addresses if {
	_accepts("respelt_addresses")
	is_string(value)
	contains(value, "@")
	regex.match(`[<,;:]`, value)
	_may_drop_display_names(name, value)
	addresses := graph.canonical(value, "").recipients
	addresses != []
} else := [value]

# Anywhere else, the words before <ann@example.com> may be what matters, as in a command.
_may_drop_display_names(name, _) if action.names_recipients(name)

_may_drop_display_names(_, value) if not contains(value, "<")

# A tool may take an empty path for all paths, and there is nothing in it to trace.
_missing contains name if {
	some name in action.entry.required
	not action.states(name)
}

_missing contains name if {
	some name in action.entry.required
	some value in action.argument(input.action.args, name)
	some item in _items(value)
	action.is_blank(item)
}

_items(value) := value if {
	is_array(value)
	value != []
} else := [value]

_holds contains {"verdict": "ask_user", "message": message} if {
	some name in _missing
	message := sprintf("the argument %s is required, and is missing or empty", [name])
}

_holds contains {"verdict": "ask_user", "message": message} if {
	some argument in _arguments
	argument.at_fault
	argument.origin == "trusted_field"
	message := sprintf("the argument %s must come from the user", [argument.name])
}
