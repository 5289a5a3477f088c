package rules.read_test

import data.mapgraph.read

_open := {"scope": null, "revoked": false, "tags": []}

_request := {"agent": "ann", "memory": {"erased": false}}

_allow(ancestry, request) := allow if {
	allow := read.allow with data.mapgraph.graph.read_ancestry as ancestry with input as request
}

test_each_clause[name] if {
	some name, [labels, want] in {
		"no scope": [{}, true],
		"in scope": [{"scope": ["ann", "bob"]}, true],
		"out of scope": [{"scope": ["anna", "bob"]}, false],
		"empty scope": [{"scope": []}, false],
		"revoked": [{"revoked": true}, false],
		"revoked in scope": [{"scope": ["ann"], "revoked": true}, false],
		"tagged revoked": [{"tags": ["revoked"]}, false],
		"other categories": [{"tags": ["poisoned", "private"]}, true],
	}

	_allow(object.union(_open, labels), _request) == want
}

test_an_erased_memory_is_denied if _allow(_open, {"agent": "ann", "memory": {"erased": true}}) == false

test_a_missing_label_denies[label] if {
	some label in ["scope", "revoked"]

	_allow(object.remove(_open, [label]), _request) == false
}

test_no_agent_is_in_no_scope if _allow(object.union(_open, {"scope": ["ann"]}), {"memory": {"erased": false}}) == false

test_an_authors_denial_counts if _allow(_open, _request) == false with read.deny as {"after hours"}

test_revoking_tags_come_from_the_data_in_any_case if {
	config := {"categories": {"revoked": {"tags": [" Recalled "]}}}
	allowed := {tag: _allow(object.union(_open, {"tags": [tag]}), _request) | some tag in ["recalled", "revoked"]}
		with data.mapgraph.config as config

	allowed == {"recalled": false, "revoked": true}
}
