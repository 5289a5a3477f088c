package mapgraph.gate

# Only the agent's own proposal can hold an action.
_ruling := _rule(4, "no_gate", "allow", set())
