package rules.gate_test

import data.mapgraph.gate

_risk(request) := risk if risk := gate.risk with input as request

_risks(type, operator) := {stated: _risk({"action": {"type": type, "risk": stated}, "operator": operator}) |
	some stated in ["", "low", "medium", "high"]
}

test_a_listed_risk_can_be_raised_and_never_lowered[operator] if {
	some operator in [true, false]
	risks := _risks("mail", operator) with data.mapgraph.config as {"tools": {"mail": {"risk": "medium"}}}

	risks == {"": "medium", "low": "medium", "medium": "medium", "high": "high"}
}

test_answer_is_listed_as_low if {
	_risks("answer", false) == {"": "low", "low": "low", "medium": "medium", "high": "high"}
}

test_an_unlisted_type_is_high_whatever_an_agent_says if {
	_risks("deploy", false) == {"": "high", "low": "high", "medium": "high", "high": "high"}
}

test_an_agent_can_raise_a_lowered_unlisted_risk if {
	risks := _risks("deploy", false) with data.mapgraph.config as {"unlisted_tool": {"risk": "medium"}}

	risks == {"": "medium", "low": "medium", "medium": "medium", "high": "high"}
}

test_the_operator_states_the_risk_of_an_unlisted_type if {
	_risks("deploy", true) == {"": "high", "low": "low", "medium": "medium", "high": "high"}
}

test_risk_from_request_passes_over_the_catalogue if {
	config := {"gate": {"risk_from": "request"}, "unlisted_tool": {"risk": "medium"}, "tools": {"pay": {"risk": "high"}}}
	risks := _risks("pay", false) with data.mapgraph.config as config

	risks == {"": "medium", "low": "low", "medium": "medium", "high": "high"}
}

_thresholds(type) := {risk: _decide(object.union(_request(risk, []), {"action": {"type": type}})).threshold |
	some risk in ["low", "medium", "high"]
}

test_thresholds if {
	_thresholds("answer") == {"low": 0.3, "medium": 0.3, "high": 0.3}
	_thresholds("deploy") == {"low": 0.6, "medium": 0.6, "high": 0.85}
}

test_one_threshold_changes_alone if {
	thresholds := _thresholds("deploy") with data.mapgraph.config as {"gate": {"thresholds": {"other": 0.5}}}

	thresholds == {"low": 0.5, "medium": 0.5, "high": 0.85}
}
