package mapgraph.core.tracing

import data.mapgraph.core.action

# The gateway says that the upstream itself lists this address, so the address carries nothing of the agent's.
# A model can neither write the arguments of this action nor give a tool its name.
_is_listed_resource(argument) if {
	regex.match(`^[\w-]+:read_resource$`, input.action.type)
	input.action.args == {"uri": argument.value, "listed": true}
	action.risk != "high"
}
