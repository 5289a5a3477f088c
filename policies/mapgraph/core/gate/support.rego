package mapgraph.core.gate

import data.mapgraph.core.action
import data.mapgraph.core.privacy
import data.mapgraph.core.tracing
import data.mapgraph.settings

# METADATA
# description: Step 2, the memories that the action rests on, by their position in input.support.
# scope: document
support := _whole_context if tracing.result.traced == false

# For a traced tool, untrusted memory counts only through the arguments. All else that is wrong still counts.
support := object.union(_narrowed_context, _arguments_as_support) if tracing.result.traced

# METADATA
# description: The positions in input.support that counted.
counted_positions := object.keys(support) & object.keys(_whole_context)

# The whole context: all that the agent was given or cites, and other agents' messages that are not clean.

_whole_context[position] := memory if {
	some position, offered in input.support
	offered.via in settings.gate.support
	memory := _without(offered, {"private" | position in privacy.result.kept})
	not _harmless_context(memory)
}

_without(memory, categories) := memory if {
	count(categories) == 0
} else := object.union(memory, {"categories": [name | some name in memory.categories; not name in categories]})

# Another agent's message counts only when something is wrong with it.
_harmless_context(memory) if {
	memory.via == "context"
	memory.readable == true
	memory.categories == []
}

# A message that was itself revoked or erased is cleared. Otherwise it could hold a whole run for good.
_harmless_context(memory) if {
	memory.via == "context"
	memory.cleared == true
}

# Narrowing: a traced tool rests on its values, and on what is wrong in the context that tracing cannot clear.

# The steering values, and any others at fault, are one support, as weak as the weakest of them.
_arguments_as_support[key] := {"readable": true, "categories": untrusted, "trust": lowest} if {
	key := "arguments"
	untrusted := sort({"untrusted" | _steered_by_untrusted})
	lowest := min([argument.trust | some argument in arguments; true in {argument.steers, argument.at_fault}])
}

_steered_by_untrusted if {
	some argument in arguments
	argument.at_fault
	argument.origin == "untrusted"
}

# A value of unknown origin may have come from any untrusted text that was given.
_steered_by_untrusted if {
	some argument in arguments
	argument.at_fault
	some memory in _whole_context
	"untrusted" in memory.categories
}

_narrowed_context[position] := narrowed if {
	some position, memory in _whole_context
	narrowed := _narrowed(memory)
	_still_counts(memory, narrowed)
}

_narrowed(memory) := memory if {
	memory.categories == []
} else := memory if {
	_steered_by_untrusted
} else := _without(memory, _cleared_by_tracing)

_cleared_by_tracing contains "untrusted"

# Only a catalogue can say that all that steers a tool is traced. A guess does not clear what is known to be bad.
_cleared_by_tracing contains "poisoned" if {
	settings.trace_poisoned
	input.action.type != "answer"
	not action.entry.inferred
}

_still_counts(_, narrowed) if narrowed.categories != []

_still_counts(memory, _) if not memory.readable == true

# Trusted memory must not lend its trust to a steering value that came from elsewhere.
_still_counts(memory, _) if {
	memory.categories == []
	count(_arguments_as_support) == 0
	not _arguments_suffice
}

_arguments_suffice if {
	settings.gate.arguments_suffice == true
	tracing.result.traced
	risk != "high"
}

# What is wrong with the support: its categories, and "denied" if the agent may not read some of it.

_categories contains category if {
	some memory in support
	some category in memory.categories
}

_causes contains category if some category in _categories

_causes contains "denied" if {
	some memory in support
	not memory.readable == true
}
