package mapgraph.core.gate

import data.mapgraph.core.refused

# METADATA
# description: >-
#   Step 5, a person's answer. A refusal blocks, whatever the agent has read or proposed since.
#   A grant settles an ask_user, and nothing else.
answered(so_far) := {"verdict": "block", "reason": "refused"} if {
	refused.result == "same"
	so_far.verdict != "block"
} else := {"verdict": "allow", "reason": "approved"} if {
	so_far.verdict == "ask_user"
	input.approval == "granted"
} else := so_far
