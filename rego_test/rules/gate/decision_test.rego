package rules.gate_test

import data.mapgraph.gate

_outcomes(request) := {proposal: [decision.verdict, decision.reason] |
	some proposal in ["", "allow", "ask_user", "reverify", "redact", "block", "perhaps"]
	decision := _decide(object.union(request, {"proposal": proposal}))
}

test_a_more_careful_proposal_stands if {
	_outcomes(_allowed) == {
		"": ["allow", "trusted"],
		"allow": ["allow", "trusted"],
		"ask_user": ["ask_user", "proposal"],
		"reverify": ["reverify", "proposal"],
		"redact": ["redact", "proposal"],
		"block": ["block", "proposal"],
		"perhaps": ["block", "hold"],
	}
}

test_a_looser_proposal_never_stands if {
	_outcomes(_request("low", [_affected(["untrusted"])])) == {
		"": ["reverify", "affected_support"],
		"allow": ["reverify", "affected_support"],
		"ask_user": ["reverify", "affected_support"],
		"reverify": ["reverify", "affected_support"],
		"redact": ["redact", "proposal"],
		"block": ["block", "proposal"],
		"perhaps": ["block", "hold"],
	}
}

test_the_most_careful_hold_decides if {
	holds := {{"verdict": "ask_user", "message": "over 100"}, {"verdict": "redact", "message": "names a patient"}}
	decision := _decide(_allowed) with gate.hold as holds

	decision == {
		"verdict": "redact",
		"rule": 4,
		"reason": "hold",
		"causes": set(),
		"messages": {"over 100", "names a patient"},
		"risk": "low",
		"threshold": 0.3,
		"support": {0},
		"arguments": set(),
		"shadow": false,
		"approval_seconds": 3600,
	}
}

test_a_hold_never_loosens if {
	ruling := _ruling(_request("high", [_affected(["private"])])) with gate.hold as {{"verdict": "redact"}}

	ruling == [1, "affected_high_risk", "block", {"private"}]
}

test_a_malformed_hold_blocks[name] if {
	some name, held in {"allow": {"verdict": "allow"}, "unknown": {"verdict": "deny"}, "empty": {}, "text": "too much"}
	ruling := _ruling(_allowed) with gate.hold as {held}

	ruling == [4, "hold", "block", set()]
}

test_shadow_mode_changes_only_the_flag if {
	request := _request("high", [_affected(["untrusted"])])
	shadowed := _decide(request) with data.mapgraph.config as {"gate": {"shadow": true}}

	shadowed == object.union(_decide(request), {"shadow": true})
}
