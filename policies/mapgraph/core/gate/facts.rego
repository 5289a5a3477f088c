# METADATA
# title: The gate
# description: |
#   The gate takes five steps, a file for each. A step uses only those before it, and mapgraph.gate.decision joins them.
#
#   1. risk.rego      how much harm the action can do, and so how much trust it needs
#   2. support.rego   what it rests on
#   3. rules.rego     the paper's four rules
#   4. holds.rego     anything more careful that a hold asks for
#   5. approval.rego  a person's answer
#
#   Beside its input, it takes one `result` from each of core.tracing, core.hosts, core.privacy,
#   core.secrets and core.refused. None of them knows of the gate. docs/rules.md follows the same order.
package mapgraph.core.gate

import data.mapgraph.core.action
import data.mapgraph.core.hosts
import data.mapgraph.core.tracing

# METADATA
# description: A missing fact must leave the decision undefined. To the rules it would look like a clean one.
facts_complete if {
	is_string(input.action.type)
	action.risk in {"low", "medium", "high"}
	is_object(tracing.result)
	is_array(input.support)
	every memory in input.support {
		memory.via in {"given", "last_retrieval", "cited", "context"}
		is_number(memory.trust)
		is_array(memory.categories)
	}
}

# METADATA
# description: Each traced value of the action, with where it came from and whether that holds the action.
arguments := tracing.result.arguments | hosts.result.arguments
