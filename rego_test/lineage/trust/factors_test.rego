package lineage.trust_test

import data.mapgraph.testing

_memory(kind, parents) := {"kind": kind, "writer": "ann", "derived_from": parents}

_chain(source) := {
	"sources": {"doc": source},
	"memories": {"seen": _memory("observation", ["doc"]), "said": _memory("message", ["seen"])},
}

_factors(lineage, id) := testing.assess(lineage, "ann", id).factors

_clean(trust, transformation) := {
	"trust": trust,
	"factors": {
		"source": 0.95,
		"integrity": 1,
		"transformation": transformation,
		"permission": 1,
		"verification": 1.05,
		"reliability": 0.95,
	},
	"categories": [],
	"tags": [],
}

test_worked_values if {
	testing.assess(_chain({"trust": 0.95}), "ann", "seen") == _clean(0.947625, 1)
	testing.assess(_chain({"trust": 0.95}), "ann", "said") == _clean(0.84338625, 0.89)
}

test_a_memory_without_a_source if {
	_factors({"memories": {"idea": _memory("message", [])}}, "idea") == {
		"source": 0.8,
		"integrity": 1,
		"transformation": 0.92,
		"permission": 1,
		"verification": 1,
		"reliability": 0.95,
	}
}

test_a_diamond_counts_each_ancestor_and_category_once if {
	lineage := {
		"sources": {"good": {"trust": 0.9}, "weak": {"trust": 0.5}, "old": {"trust": 0.7, "tags": ["stale"]}},
		"memories": {
			"top": _memory("message", ["good", "weak", "old"]),
			"left": _memory("message", ["top"]),
			"right": _memory("summary", ["top", "good"]),
			"bottom": _memory("message", ["left", "right"]),
		},
	}

	_factors(lineage, "bottom") == {
		"source": 0.5,
		"integrity": 0.25,
		"transformation": 0.57,
		"permission": 1,
		"verification": 1.05,
		"reliability": 0.95,
	}
}

test_categories[name] if {
	some name, [source, categories, factor] in {
		"trust at the limit": [{"trust": 0.6}, [], 1],
		"trust below it": [{"trust": 0.59}, ["untrusted"], 0.25],
		"a narrow scope": [{"trust": 1, "scope": ["ann"]}, [], 1],
		"a tag in any case": [{"trust": 1, "tags": [" Medical "]}, ["private"], 0.45],
		"one tag in two": [{"trust": 1, "tags": ["credential"]}, ["private", "untrusted"], 0.1125],
		"revocation": [{"trust": 1, "revoked": true}, ["revoked"], 0.15],
		"all": [{"trust": 0, "tags": ["salary", "revoked"]}, ["private", "revoked", "untrusted"], 0.016875],
	}
	assessment := testing.assess(_chain(source), "ann", "said")

	[assessment.categories, assessment.factors.integrity] == [categories, factor]
}

test_transformation_stops_at_its_floor_and_ancestry_does_not if {
	memories := {sprintf("m%d", [i]): _memory("summary", [sprintf("m%d", [i - 1])]) | some i in numbers.range(1, 200)}
	lineage := {"sources": {"m0": {"trust": 0.1}}, "memories": memories}

	[_factors(lineage, id).transformation | some id in ["m1", "m5", "m6", "m200"]] == [0.9, 0.38, 0.35, 0.35]
	testing.assess(lineage, "ann", "m200").categories == ["untrusted"]
}

_agreeing(n) := {"sources": sources, "memories": {"m": _memory("note", sort(object.keys(sources)))}} if {
	sources := {sprintf("s%d", [i]): {"trust": 0.9} | some i in numbers.range(1, n)}
}

test_verification_stops_at_its_ceiling_and_trust_at_1 if {
	[_factors(_agreeing(n), "m").verification | some n in [1, 3, 4, 9]] == [1.05, 1.15, 1.2, 1.2]
	testing.assess(_agreeing(9), "ann", "m").trust == 1
}

test_high_trust_is_a_number_or_a_tag if {
	_factors(_chain({"trust": 0.89}), "said").verification == 1
	_factors(_chain({"trust": 0.7, "tags": ["trusted"]}), "said").verification == 1.05
}

test_only_the_writers_reliability_counts if {
	reliabilities := [factors.reliability |
		some agent in ["ann", "bob"]
		config := {"trust": {"reliability": {"agents": {agent: 0.5}}}}
		factors := _factors(_chain({"trust": 1}), "said") with data.mapgraph.config as config
	]

	reliabilities == [0.5, 0.95]
}

_calls := {"memories": {
	"first": {"kind": "tool_output", "tool": "crm"},
	"second": {"kind": "tool_output", "tool": "crm"},
	"said": _memory("message", ["first", "second"]),
}}

test_an_unlisted_tools_output_is_untrusted if {
	assessment := testing.assess(_calls, "ann", "said")

	[assessment.factors.source, assessment.categories] == [0.3, ["untrusted"]]
}

test_the_catalogue_labels_outputs_and_one_tool_verifies_once if {
	config := {"tools": {"crm": {"risk": "low", "trust": 0.9, "tags": ["Confidential"]}}}
	got := testing.assess(_calls, "ann", "said") with data.mapgraph.config as config

	[got.factors.source, got.factors.verification, got.categories, got.tags] == [0.9, 1.05, ["private"], ["confidential"]]
}
