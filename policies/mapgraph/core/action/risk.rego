package mapgraph.core.action

import data.mapgraph.settings

# METADATA
# description: The action's risk. An agent can raise it, and never lower it, unless risk_from is request.
risk := _stated if {
	settings.gate.risk_from == "request"
} else := settings.unlisted_tool.risk if {
	settings.gate.risk_from == "request"
} else := _higher(entry.risk, _claimed) if {
	entry.risk
} else := _stated if {
	input.operator == true
} else := _higher(settings.unlisted_tool.risk, _claimed)

_stated := input.action.risk if input.action.risk != ""

default _claimed := "low"

_claimed := input.action.risk if input.action.risk != ""

_rank := {"low": 0, "medium": 1, "high": 2}

# A stated risk that is no known level leaves the risk undefined.
_higher(a, b) := a if _rank[a] >= _rank[b]

_higher(a, b) := b if _rank[a] < _rank[b]
