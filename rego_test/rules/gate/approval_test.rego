package rules.gate_test

_answered(request) := {state: [decision.verdict, decision.reason] |
	some state in ["none", "pending", "granted", "refused", "used", "expired", "void", true]
	decision := _decide(object.union(request, {"approval": state}))
}

test_only_an_answer_settles_an_ask_user if {
	asked := ["ask_user", "low_trust"]

	_answered(_request("high", [_clean(0.5)])) == {
		"none": asked,
		"pending": asked,
		"granted": ["allow", "approved"],
		"refused": ["block", "refused"],
		"used": asked,
		"expired": asked,
		"void": asked,
		true: asked,
	}
}

test_an_answer_settles_nothing_else[verdict] if {
	some verdict, request in {
		"allow": _allowed,
		"block": _request("high", [_affected(["untrusted"])]),
		"redact": _request("low", [_affected(["private"])]),
		"reverify": object.union(_request("high", []), {"proposal": "reverify"}),
	}
	unanswered := _decide(request)

	unanswered.verdict == verdict
	_decide(object.union(request, {"approval": "granted"})) == unanswered
	_decide(object.union(request, {"approval": "refused"})) == unanswered
}

test_a_grant_settles_a_hold_that_asks if {
	_decide(object.union(_allowed, {"proposal": "ask_user", "approval": "granted"})) == object.union(
		_decide(_allowed),
		{"reason": "approved", "messages": {"the agent itself proposed this"}},
	)
}
