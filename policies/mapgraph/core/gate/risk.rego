package mapgraph.core.gate

import data.mapgraph.core.action
import data.mapgraph.settings

# METADATA
# description: Step 1, the action's risk. It is the higher of the catalogue's and the request's.
risk := action.risk

# METADATA
# description: The trust that the best support must reach.
threshold := settings.gate.thresholds.answer if {
	input.action.type == "answer"
} else := settings.gate.thresholds.high_risk if {
	risk == "high"
} else := settings.gate.thresholds.other
