# The paper's figure 2: R1 is poisoned, M1 comes from it, M2 summarises M1, and agent C acts on M2.
# The numbers are ours.
package lineage.gate_test

import data.mapgraph.testing

_figure(tags) := {"sources": {"R1": {"trust": 0.95, "tags": tags}}, "memories": {
	"M1": {"kind": "observation", "writer": "A", "derived_from": ["R1"]},
	"M2": {"kind": "summary", "writer": "B", "derived_from": ["M1"]},
}}

test_the_poison_lowers_the_trust_of_both_memories if {
	[testing.assess(_figure([]), "C", id).trust | some id in ["M1", "M2"]] == [0.947625, 0.82443375]
	[testing.assess(_figure(["poisoned"]), "C", id).trust | some id in ["M1", "M2"]] == [0.23690625, 0.206108438]
}

test_the_summary_blocks_a_high_risk_action[via] if {
	some via in ["given", "last_retrieval", "cited", "context"]
	decision := testing.decide(_figure(["poisoned"]), {"agent": "C", "action": {"type": "pay"}, via: ["M2"]})

	object.remove(decision, ["support"]) == {
		"verdict": "block",
		"rule": 1,
		"reason": "affected_high_risk",
		"causes": {"untrusted"},
		"messages": set(),
		"risk": "high",
		"threshold": 0.85,
		"arguments": set(),
		"shadow": false,
		"approval_seconds": 3600,
	}
}

test_the_other_outcomes[name] if {
	some name, [tags, type, given, want] in {
		"a poisoned answer": [["poisoned"], "answer", ["M2"], [3, "reverify"]],
		"no support": [["poisoned"], "pay", [], [2, "ask_user"]],
		"a clean summary": [[], "pay", ["M2"], [4, "ask_user"]],
		"a clean observation": [[], "pay", ["M1", "M2"], [4, "allow"]],
	}
	decision := testing.decide(_figure(tags), {"agent": "C", "action": {"type": type}, "given": given})

	[decision.rule, decision.verdict] == want
}
