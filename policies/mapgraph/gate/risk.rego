package mapgraph.gate

import data.mapgraph.settings

_levels := ["low", "medium", "high"]

_rank := {"low": 0, "medium": 1, "high": 2}

_stated := input.action.risk if input.action.risk != ""

_listed := settings.tool(input.action.type).risk

# METADATA
# description: The action's risk. An agent can raise it, and never lower it, unless risk_from is request.
risk := _stated if {
	settings.gate.risk_from == "request"
} else := settings.unlisted_tool.risk if {
	settings.gate.risk_from == "request"
} else := _at_least(_listed) if {
	true
} else := _stated if {
	input.operator == true
} else := _at_least(settings.unlisted_tool.risk)

_at_least(level) := _levels[max([_rank[level], _rank[_stated]])] if {
	true
} else := level

# METADATA
# description: The trust that the best support must reach.
threshold := settings.gate.thresholds.answer if {
	input.action.type == "answer"
} else := settings.gate.thresholds.high_risk if {
	risk == "high"
} else := settings.gate.thresholds.other
