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
entry := listed if {
	listed := settings.tool(input.action.type)
} else := _untraced_if_bare(infer.entry(input.action.type, _args, input.action.risk)) if {
	infer.enabled == true
}

# A change with no value in it shows nothing of who asked for it, so all that the agent has read counts.
_untraced_if_bare(guess) := object.remove(guess, {"steering", "watched"}) if {
	guess.risk != "low"
	is_blank(_args)
} else := guess

default _args := {}

_args := input.action.args if is_object(input.action.args)

# METADATA
# description: The inferred entry, for the record of the decision. It is empty for a listed tool.
# scope: document
default inferred := {}

inferred := {"inferred": object.remove(entry, {"inferred"})} if entry.inferred

# METADATA
# description: Where relative paths start. The run's own root comes first, as one catalogue serves many projects.
root := input.attributes.root if {
	is_string(input.attributes.root)
} else := object.get(entry, "root", "")
