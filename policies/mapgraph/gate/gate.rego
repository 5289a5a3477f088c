package mapgraph.gate

import data.mapgraph.core.action as core_action
import data.mapgraph.core.gate as core
import data.mapgraph.core.hosts as core_hosts
import data.mapgraph.settings

# The gate's steps lie in core/gate, and not here, so that a helper of yours in this package cannot join one.

# METADATA
# title: The gate's decision
# description: The four rules' ruling, anything more careful that a hold asks for, and a person's answer.
# entrypoint: true
decision := object.union_n([core_action.inferred, core_hosts.result.record, {
	"verdict": final.verdict,
	"rule": core.ruling.rule,
	"reason": final.reason,
	"causes": core.ruling.causes,
	"messages": {held.message | some held in hold},
	"risk": risk,
	"threshold": threshold,
	"support": core.counted_positions,
	"arguments": arguments,
	"shadow": settings.gate.shadow,
	"approval_seconds": settings.gate.approval_seconds,
}]) if {
	core.facts_complete
	is_object(support)
	final := core.answered(core.most_careful(core.ruling, hold))
}

# METADATA
# description: >-
#   Further reasons to hold an action, as {"verdict": ..., "message": ...}. Add yours in a file
#   of your own, in this package. A hold can only make a decision more careful.
# scope: document
hold contains held if some held in core.own_holds

# METADATA
# description: The action's risk.
risk := core.risk

# METADATA
# description: The trust that the best support must reach.
threshold := core.threshold

# METADATA
# description: The memories that the action rests on, by their position in input.support.
support := core.support

# METADATA
# description: Each traced value of the action, with where it came from and whether that holds the action.
arguments := core.arguments
