package mapgraph.infer

import data.mapgraph.settings

# METADATA
# description: >-
#   One entry for a tool, from the arguments of one or more calls: the most careful of what is inferred for each.
#   `mapgraph-opa catalogue` prints it.
draft(name, calls, stated_risk) := object.union(
	_untraced_if_unsteered(_drafted_call(name, calls, stated_risk), name, calls),
	_drafted_output(name, calls),
)

# As at the gate, where nothing steers a change or names what it acts on, all that the agent has read counts.
_untraced_if_unsteered(drafted, name, calls) := object.remove(drafted, {"steering", "watched", "paths"}) if {
	drafted.risk != "low"
	drafted.steering == []
	count([subject | some args in calls; some subject in _subjects(words(name), _fields(args))]) == 0
} else := drafted

_drafted_call(name, calls, stated_risk) := merged if {
	count([field | some args in calls; some field in _fields(args); _may_be_program(words(name), field)]) == 0
	entries := {entry(name, args, stated_risk) | some args in calls}
	count([one | some one in entries; is_array(one.steering)]) == count(entries)
	steering := _gathered(entries, "steering")
	merged := {
		"risk": _highest({one.risk | some one in entries} | {stated_risk}),
		"steering": sort(steering),
		"watched": sort(_gathered(entries, "watched") - steering),
		"paths": sort(_gathered(entries, "paths")),
		"local": {one.local | some one in entries} == {true},
	}
} else := {"risk": "high", "local": false}

# An entry holds for all later calls, so a query that only read in these proves nothing.
_may_be_program(_, field) if _is(field.key, "programs")

_may_be_program(_, field) if lower(field.key) == "code"

_may_be_program(tool, field) if {
	_is(field.key, "queries")
	_has(tool, "databases")
}

_gathered(entries, key) := {name | some one in entries; some name in one[key]; name != ""}

_highest(risks) := [risk | some risk in ["high", "medium", "low"]; risk in risks][0]

_drafted_output(name, calls) := settings.inference.output if {
	attests(name, {key | some args in calls; some key, _ in args}, [])
} else := {}
