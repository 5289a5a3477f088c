package mapgraph.core.gate

import data.mapgraph.core.hosts
import data.mapgraph.core.refused
import data.mapgraph.core.secrets
import data.mapgraph.core.tracing
import data.mapgraph.settings

# METADATA
# description: Step 4, the holds that we ship. They join the author's in mapgraph.gate.hold.
# scope: document
own_holds contains {"verdict": input.proposal, "message": "the agent itself proposed this", "reason": "proposal"} if {
	not input.proposal in {"", "allow"}
}

own_holds contains held if some held in (tracing.result.holds | hosts.result.holds)

own_holds contains held if some held in secrets.result.holds

own_holds contains {"verdict": "ask_user", "message": "a person refused an action much like this one"} if {
	refused.result == "similar"
}

own_holds contains {"verdict": "ask_user", "message": "this may take private text to someone outside its audience"} if {
	settings.gate.private_holds == "leaving"
	"private" in _causes
}

# Attribution is a guess. Where no argument is traced, nothing else would catch a wrong one.
# Such a note must be no better than no support at all, so the verdicts are those of rule 2.
own_holds contains {"verdict": verdict, "message": "this rests on a note whose writer had read untrusted text"} if {
	tracing.result.traced == false
	risk != "low"
	verdict := _unless_asked(object.get({"medium": "reverify"}, risk, "ask_user"), {"no_support"})
	some memory in support
	"untrusted" in memory.exposed
}

# An agent that holds revoked text is blocked. What it tells others in the same run must not get round that.
own_holds contains {"verdict": "block", "message": "a message in this run was written with revoked text"} if {
	some memory in input.support
	memory.via == "context"
	memory.via in settings.gate.support
	memory.cleared == false
	"revoked" in memory.exposed
}

# From least to most careful. A person can wave an ask_user through, so it is the mildest hold.
_care := {"allow": 0, "ask_user": 1, "reverify": 2, "redact": 3, "block": 4}

# METADATA
# description: The most careful of the holds, if it is more careful than the verdict so far.
most_careful(so_far, holds) := {"verdict": verdict, "reason": reason} if {
	[care, verdict, reason] := max({_weigh(held) | some held in holds})
	care > _care[so_far.verdict]
} else := so_far

# A hold that names no known verdict blocks, so that a slip in it cannot let the action through.
_weigh(held) := [_care[held.verdict], held.verdict, object.get(held, "reason", "hold")] if {
	held.verdict != "allow"
} else := [_care.block, "block", "hold"]
