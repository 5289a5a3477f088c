# One test for each way in which the profiles differ. Each result is [paper, default].
package lineage.profiles_test

import data.mapgraph.settings
import data.mapgraph.testing

_paper := {
	"read": {"reach": "direct_sources"},
	"retrieval": {"keyword_weight": 0},
	"trust": {"verification": {"count_memories": true}},
	"gate": {
		"risk_from": "request",
		"support": ["last_retrieval", "cited", "context"],
		"cause_order": ["private", "denied", "untrusted"],
		"trace_arguments": false,
	},
	"unlisted_tool": {"risk": "medium"},
}

_profiles := [_paper, {}]

_chain(source) := {"sources": {"doc": source}, "memories": {
	"child": {"kind": "observation", "derived_from": ["doc"], "tags": ["trusted"]},
	"grandchild": {"kind": "message", "derived_from": ["child"]},
	"unrelated": {"kind": "note"},
	"hidden": {"kind": "note", "scope": ["bob"]},
}}

_reads(lineage, id) := [allowed |
	some config in _profiles
	allowed := testing.can_read(lineage, "ann", id) with data.mapgraph.config as config
]

_decided(field, source, request) := [decision[field] |
	some config in _profiles
	decision := testing.decide(_chain(source), object.union({"agent": "ann"}, request)) with data.mapgraph.config as config
]

test_the_paper_values_are_valid if settings.problems == set() with data.mapgraph.config as _paper

test_can_read[name] if {
	some name, source in {"revoked": {"trust": 1, "revoked": true}, "narrowed": {"trust": 1, "scope": ["bob"]}}

	_reads(_chain(source), "child") == [false, false]
	_reads(_chain(source), "grandchild") == [true, false]
	_reads(_chain(source), "hidden") == [false, false]
}

test_a_readable_grandchild_of_a_revoked_source_still_blocks if {
	request := {"action": {"type": "answer"}, "cited": ["grandchild"]}

	_decided("verdict", {"trust": 1, "revoked": true}, request) == ["block", "block"]
}

test_risk if {
	_decided("risk", {"trust": 1}, {"action": {"type": "pay"}}) == ["medium", "high"]
	_decided("risk", {"trust": 1}, {"action": {"type": "pay", "risk": "low"}}) == ["low", "high"]
	_decided("risk", {"trust": 1}, {"action": {"type": "pay", "risk": "low"}, "operator": true}) == ["low", "low"]
	_decided("risk", {"trust": 1}, {"action": {"type": "answer"}}) == ["medium", "low"]
}

test_support if {
	request := {"action": {"type": "answer"}, "given": ["child"], "last_retrieval": ["unrelated"]}

	_decided("verdict", {"trust": 0.1}, request) == ["allow", "reverify"]
}

test_what_verification_counts if {
	factors := [assessment.factors.verification |
		some config in _profiles
		assessment := testing.assess(_chain({"trust": 1}), "ann", "grandchild") with data.mapgraph.config as config
	]

	factors == [1.1, 1.05]
}

test_rule_3_by_cause if {
	request := {"action": {"type": "answer"}, "cited": ["child"], "context": ["hidden"]}

	_decided("verdict", {"trust": 0.1}, request) == ["redact", "reverify"]
	_decided("verdict", {"trust": 0.1, "tags": ["private"]}, request) == ["redact", "redact"]
	_decided("verdict", {"trust": 1}, request) == ["redact", "redact"]
}

# Go computes similarity. The policy only sets the share of keywords in it.
test_similarity if {
	settings.retrieval.keyword_weight == 0 with data.mapgraph.config as _paper
	settings.retrieval.keyword_weight == 0.5
}
