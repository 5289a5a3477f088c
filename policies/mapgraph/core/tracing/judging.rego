package mapgraph.core.tracing

import data.mapgraph.core.action

# Each of these takes an argument's name and one result of graph.origins, and judges that value:
#
#   name, value   the argument and the value
#   origin        user, trusted_source, trusted_field, untrusted, unknown or missing, or why it is accepted
#   from, trust   the text that it was found in, and that text's trust
#   steers        whether it needs a trusted origin
#   at_fault      whether it holds the action

# METADATA
# description: A steering value must come from a trusted text.
as_steering(name, found) := _unless_accepted(_judged(name, found, _steering_origin(found), _steering_faults(name)))

# METADATA
# description: An address must come from a trusted text, whichever argument it stands in.
as_address(name, found) := _unless_accepted(_judged(name, found, _steering_origin(found), {"untrusted", "unknown"}))

# METADATA
# description: The model may compose a watched value, but untrusted text may not dictate it.
as_watched(name, found) := _unless_accepted(_judged(name, found, _watched_origin(found), {"untrusted"}))

# A doubtful address, such as notes.md, may be a file's name.
_as_link(name, found) := as_watched(name, found) if {
	found.doubtful
} else := as_address(name, found)

# Injected text can pick among trusted values without naming one, as in "delete any repository".
_steering_faults(name) := {"untrusted", "unknown", "trusted_field"} if {
	name in action.entry.from_user
} else := {"untrusted", "unknown"}

# Untrusted text that names a value may have picked it, even from among trusted ones. Only a trusted
# source outweighs that.
_steering_origin(found) := "untrusted" if {
	found.source == null
	found.untrusted != null
} else := _watched_origin(found)

_watched_origin(found) := "user" if {
	"user" in found.source.tags
} else := "trusted_source" if {
	found.source != null
} else := "trusted_field" if {
	found.field != null
} else := "untrusted" if {
	found.untrusted != null
} else := "unknown"

# `in` as a value does not survive build -O1, hence the intersections.
_judged(name, found, origin, faults) := {
	"name": name,
	"value": found.value,
	"origin": origin,
	"from": object.get(found, [_witness_of[origin], "id"], ""),
	"trust": object.get(found, [_witness_of[origin], "trust"], 0),
	"steers": count({"unknown"} & faults) == 1,
	"at_fault": count({origin} & faults) == 1,
}

_witness_of := {
	"user": "source",
	"trusted_source": "source",
	"trusted_field": "field",
	"untrusted": "untrusted",
	"unknown": "none",
	"missing": "none",
}
