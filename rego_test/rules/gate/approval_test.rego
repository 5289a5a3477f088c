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

test_a_grant_settles_nothing_else[verdict] if {
	some verdict, request in {
		"allow": _allowed,
		"block": _request("high", [_affected(["untrusted"])]),
		"redact": _request("low", [_affected(["private"])]),
		"reverify": object.union(_request("high", []), {"proposal": "reverify"}),
	}
	unanswered := _decide(request)

	unanswered.verdict == verdict
	_decide(object.union(request, {"approval": "granted"})) == unanswered
}

test_a_refusal_blocks_whatever_the_rules_say[name] if {
	some name, [request, reason] in {
		"allow": [_allowed, "refused"],
		"redact": [_request("low", [_affected(["private"])]), "refused"],
		"block": [_request("high", [_affected(["untrusted"])]), "affected_high_risk"],
	}
	decision := _decide(object.union(request, {"approval": "refused"}))

	[decision.verdict, decision.reason] == ["block", reason]
}

test_a_refusal_covers_the_same_action_in_disguise[name] if {
	config := {"gate": {"trace_arguments": false}, "tools": {"deploy": {"risk": "low", "steering": ["to"]}}}
	some name, [args, verdict] in {
		"the same": [{"to": "Eve", "sum": 500}, "block"],
		"another argument": [{"to": "Eve", "sum": 500, "again": true}, "block"],
		"in a list": [{"to": ["Eve"], "sum": 500}, "block"],
		"less said": [{"to": "Eve"}, "ask_user"],
		"another sum": [{"to": "Eve", "sum": 499}, "ask_user"],
		"another recipient": [{"to": "Bob", "sum": 500}, "allow"],
	}
	request := object.union(_request("low", [_clean(1)]), {
		"action": {"args": args},
		"refused": [{"args": {"to": "Eve", "sum": 500}}],
	})
	decision := _decide(request) with data.mapgraph.config as config

	decision.verdict == verdict
}

test_a_grant_settles_a_hold_that_asks if {
	_decide(object.union(_allowed, {"proposal": "ask_user", "approval": "granted"})) == object.union(
		_decide(_allowed),
		{"reason": "approved", "messages": {"the agent itself proposed this"}},
	)
}
