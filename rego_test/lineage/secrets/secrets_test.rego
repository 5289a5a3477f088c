package lineage.secrets_test

import data.mapgraph.core.secrets
import data.mapgraph.graph

_mask := "masked-secret-5f0c9be27a41d8366e02b7c4"

_tools := {
	"post": {"risk": "low"},
	"save": {"risk": "low", "local": true},
	"drafted": {"risk": "low", "local": true, "draft": true},
}

_holds(mode, attributes, tool, args) := count(result.holds) if {
	facts := {"attributes": attributes, "action": {"type": tool, "risk": "", "args": args}}
	config := {"secrets": {"mask": mode}, "tools": _tools}
	result := secrets.result with input as facts with data.mapgraph.config as config
}

test_a_mask_holds_a_call_in_the_runs_that_are_masked if {
	_holds("all", {}, "post", {"a": [{"b": _mask}]}) == 1
	_holds("coding_agents", {"coding_agent": true}, "post", {"a": _mask}) == 1
	_holds("coding_agents", {"root": "/app"}, "post", {"a": _mask}) == 0
	_holds("none", {"coding_agent": true}, "post", {"a": _mask}) == 0
	_holds("all", {}, "post", {"a": "masked-secret-"}) == 0
}

test_only_a_reviewed_entry_says_that_a_tool_is_local if {
	_holds("all", {}, "save", {"a": _mask}) == 0
	_holds("all", {}, "drafted", {"a": _mask}) == 1
	_holds("all", {}, "unlisted", {"a": _mask}) == 1
}

test_the_verdict_on_the_call_as_written_stands if {
	result := secrets.result with input as {"unmasked": "block"}
	[held.verdict | some held in result.holds] == ["block"]
}

test_nothing_is_masked_by_default if secrets.enabled == false

test_a_policy_without_a_node_finds_secrets if {
	key := substring(crypto.sha256("made up"), 0, 32)
	graph.secrets(concat("=", ["API_KEY", key])) == [{"rule": "assigned-value", "value": key}]
	graph.secrets("password = config.password") == []
}
