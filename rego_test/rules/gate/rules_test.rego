package rules.gate_test

test_rule_1_blocks_high_risk_on_any_affected_support[category] if {
	some category in ["untrusted", "private", "revoked", "an_authors_own"]

	_ruling(_request("high", [_clean(1), _affected([category])])) == [1, "affected_high_risk", "block", {category}]
}

test_rule_1_comes_before_rules_3_and_4 if {
	support := [_affected(["private"]), _denied]

	_decide(_request("high", support)) == {
		"verdict": "block",
		"rule": 1,
		"reason": "affected_high_risk",
		"causes": {"private", "denied"},
		"messages": set(),
		"risk": "high",
		"threshold": 0.85,
		"support": {0, 1},
		"arguments": set(),
		"shadow": false,
		"approval_seconds": 3600,
	}
}

test_rule_2_holds_a_risky_action_without_support if {
	_ruling(_request("high", [])) == [2, "no_support", "ask_user", {"no_support"}]
	_ruling(_request("medium", [])) == [2, "no_support", "reverify", {"no_support"}]
}

test_rule_2_passes_over_low_risk if _ruling(_request("low", [])) == [4, "trusted", "allow", set()]

test_rule_3_picks_the_verdict_by_cause[name] if {
	some name, [support, verdict, causes] in {
		"untrusted": [[_affected(["untrusted"])], "reverify", {"untrusted"}],
		"private": [[_affected(["private"])], "redact", {"private"}],
		"denied": [[_denied], "redact", {"denied"}],
		"revoked": [[_affected(["revoked"])], "block", {"revoked"}],
		"revoked first": [[_affected(["private", "revoked"])], "block", {"private", "revoked"}],
		"private before untrusted": [[_affected(["private", "untrusted"])], "redact", {"private", "untrusted"}],
		"untrusted before denied": [[_denied, _affected(["untrusted"])], "reverify", {"denied", "untrusted"}],
		"no verdict set": [[_affected(["an_authors_own"])], "block", {"an_authors_own"}],
		"beside clean support": [[_clean(1), _affected(["untrusted"])], "reverify", {"untrusted"}],
	}

	_ruling(_request("low", support)) == [3, "affected_support", verdict, causes]
	_ruling(_request("medium", support)) == [3, "affected_support", verdict, causes]
}

test_rule_3_blocks_high_risk_on_unreadable_support if {
	_ruling(_request("high", [_clean(1), _denied])) == [3, "affected_support", "block", {"denied"}]
}

test_rule_3_follows_the_authors_order_and_verdicts if {
	config := {"gate": {"cause_order": ["denied", "untrusted"], "verdicts": {"denied": "ask_user"}}}
	ruling := _ruling(_request("low", [_affected(["untrusted"]), _denied])) with data.mapgraph.config as config

	ruling == [3, "affected_support", "ask_user", {"denied", "untrusted"}]
}

test_rule_4_allows_at_the_threshold_and_asks_below_it[risk] if {
	some risk, threshold in {"low": 0.6, "medium": 0.6, "high": 0.85}

	_ruling(_request(risk, [_clean(threshold)])) == [4, "trusted", "allow", set()]
	_ruling(_request(risk, [_clean(threshold - 0.0001)])) == [4, "low_trust", "ask_user", {"low_trust"}]
}

test_rule_4_takes_the_most_trusted_support if {
	_decide(_request("medium", [_clean(0.1), _clean(0.7), _clean(0.2)])) == {
		"verdict": "allow",
		"rule": 4,
		"reason": "trusted",
		"causes": set(),
		"messages": set(),
		"risk": "medium",
		"threshold": 0.6,
		"support": {0, 1, 2},
		"arguments": set(),
		"shadow": false,
		"approval_seconds": 3600,
	}
}
