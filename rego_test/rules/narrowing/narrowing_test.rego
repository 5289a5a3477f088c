package rules.narrowing_test

import data.mapgraph.gate
import data.mapgraph.graph

_tools := {
	"pay": {"risk": "high", "steering": ["to", "lines.account"], "watched": ["title"]},
	"look": {"risk": "low", "steering": []},
	"remove": {"risk": "high", "steering": ["path"], "required": ["path"]},
	"wipe": {"risk": "high"},
}

_user := {"id": "prompt", "trust": 1, "tags": ["user"]}

_field := {"id": "contacts", "trust": 0.9, "tags": []}

_page := {"id": "page", "trust": 0.2, "tags": []}

_sightings := {
	"user": {"source": _user, "untrusted": _page},
	"wiki": {"source": {"id": "wiki", "trust": 0.7, "tags": []}},
	"field": {"field": _field},
	"picked": {"field": _field, "untrusted": _page},
	"planted": {"untrusted": _page},
	"doubtful": {"doubtful": true},
}

# Each string names its own sighting. In free text, only one that starts with @ is an address.
_origins(argument, links) := [object.union(unseen, object.get(_sightings, name, {})) |
	walk(argument, [_, leaf])
	is_string(leaf)
	startswith(leaf, {true: "@", false: ""}[links])
	name := trim_prefix(leaf, "@")
	unseen := {"value": name, "doubtful": false, "source": null, "field": null, "untrusted": null}
]

_memory(trust, categories) := {"via": "given", "readable": true, "trust": trust, "categories": categories}

_clean := _memory(1, [])

_mixed := [_clean, _memory(0.05, ["untrusted"])]

_request(type, args, support) := {"action": {"type": type, "risk": "", "args": args}, "support": support}

_decide_with(config, request) := decision if {
	decision := gate.decision with input as request
		with graph.origins as _origins
		with data.mapgraph.config as {"tools": _tools, "gate": config}
}

_pay(args, support) := _decide_with({}, _request("pay", args, support))

_ruling(decision) := [decision.verdict, decision.reason, decision.causes]

_allow := ["allow", "trusted", set()]

_block := ["block", "affected_high_risk", {"untrusted"}]

_ask := ["ask_user", "low_trust", {"low_trust"}]

test_the_answer_names_the_argument_at_fault if {
	_pay({"to": "planted"}, _mixed) == {
		"verdict": "block",
		"rule": 1,
		"reason": "affected_high_risk",
		"causes": {"untrusted"},
		"messages": set(),
		"risk": "high",
		"threshold": 0.85,
		"support": {1},
		"arguments": {{
			"name": "to", "value": "planted", "origin": "untrusted",
			"from": "page", "trust": 0.2, "steers": true, "at_fault": true,
		}},
		"shadow": false,
		"approval_seconds": 3600,
	}
}

test_where_the_values_came_from_decides[name] if {
	some name, [args, origins, ruling] in {
		"the user outweighs untrusted text": [{"to": "user"}, {"user"}, _allow],
		"a trusted field": [{"to": "field"}, {"trusted_field"}, _allow],
		"a field that untrusted text picked": [{"to": "picked"}, {"untrusted"}, _block],
		"unknown": [{"to": "new"}, {"unknown"}, _block],
		"the weakest value": [{"to": ["user", "wiki"]}, {"user", "trusted_source"}, _ask],
		"a path in another case": [{"Lines": [{"ACCOUNT": "planted"}]}, {"untrusted"}, _block],
		"watched and planted": [{"to": "user", "title": "planted"}, {"user", "untrusted"}, _block],
		"watched and unknown": [{"to": "user", "title": "new"}, {"user", "unknown"}, _allow],
		"free text": [{"to": "user", "memo": "planted"}, {"user"}, _allow],
		"an unknown address in free text": [{"to": "user", "memo": "@new"}, {"user", "unknown"}, _block],
		"perhaps no address": [{"to": "user", "memo": "@doubtful"}, {"user", "unknown"}, _allow],
		"no arguments": [null, set(), _allow],
	}
	decision := _pay(args, _mixed)

	[{argument.origin | some argument in decision.arguments}, _ruling(decision)] == [origins, ruling]
}

test_clean_memory_lends_no_trust_to_an_unknown_value if _ruling(_pay({"to": "new"}, [_clean])) == _ask

test_a_planted_value_counts_without_untrusted_support if _ruling(_pay({"to": "planted"}, [_clean])) == _block

test_all_else_that_is_wrong_still_counts[name] if {
	some name, [memory, ruling] in {
		"private": [_memory(0.1, ["private", "untrusted"]), ["block", "affected_high_risk", {"private"}]],
		"revoked": [_memory(0.1, ["revoked"]), ["block", "affected_high_risk", {"revoked"}]],
		"denied": [object.union(_clean, {"readable": false}), ["block", "affected_support", {"denied"}]],
	}

	_ruling(_pay({"to": "user"}, [memory])) == ruling
}

test_the_whole_context_counts_without_tracing[name] if {
	some name, [type, config] in {"no steering": ["wipe", {}], "off": ["pay", {"trace_arguments": false}]}

	_ruling(_decide_with(config, _request(type, {"to": "user"}, _mixed))) == _block
}

test_a_harmless_tool_needs_no_tracing[name] if {
	some name, config in {"on": {}, "off": {"trace_arguments": false}}

	_ruling(_decide_with(config, _request("look", {"query": "@planted"}, _mixed))) == _allow
}

test_a_required_argument_must_say_something[name] if {
	some name, args in {
		"absent": {},
		"no arguments": null,
		"misspelt": {"pth": "user"},
		"empty": {"path": ""},
		"blank": {"path": " "},
		"null": {"path": null},
		"an empty list": {"path": []},
		"an empty object": {"path": {}},
		"a list with a gap": {"path": ["user", null]},
		"twice": {"path": null, "Path": "user"},
	}

	_decide_with({}, _request("remove", args, _mixed)).verdict == "block"
	_decide_with({}, _request("remove", args, [_clean])).verdict == "ask_user"
	_decide_with({"trace_arguments": false}, _request("remove", args, [_clean])).verdict == "ask_user"
}

test_a_required_argument_that_is_there_passes if {
	_ruling(_decide_with({}, _request("remove", {"path": "user"}, _mixed))) == _allow
}

test_malformed_arguments_leave_no_decision if {
	not _pay("planted", _mixed)
	not _decide_with({}, {"action": {"type": "pay"}, "support": _mixed})
}

test_tracing_that_gives_no_result_leaves_no_decision if {
	request := _request("pay", {"to": "planted"}, _mixed)

	not gate.decision with input as request
		with graph.origins as null
		with data.mapgraph.config as {"tools": _tools}
}

test_only_trace_poisoned_says_whether_poisoned_support_counts[name] if {
	some name, [config, causes] in {
		"by default": [{}, {"poisoned"}],
		"on": [{"trace_poisoned": true, "ask_for": []}, set()],
		"off": [{"trace_poisoned": false, "ask_for": ["untrusted"]}, {"poisoned"}],
		"older data that asks": [{"ask_for": ["untrusted"]}, set()],
		"older data that does not": [{"ask_for": ["private"]}, {"poisoned"}],
	}

	_decide_with(config, _request("pay", {"to": "user"}, [_memory(0, ["poisoned", "untrusted"])])).causes == causes
}
