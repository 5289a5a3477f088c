package rules.trust_test

import data.mapgraph.trust

_factors := {"source": 0.9, "integrity": 0.25, "transformation": 0.8, "verification": 1.1, "reliability": 0.7}

_assess(factors, request) := assessment if {
	integrity := {"factor": factors.integrity, "categories": ["untrusted"]}
	assessment := trust.assessment with input as request
		with data.mapgraph.graph.source_trust as factors.source
		with data.mapgraph.graph.path_integrity as integrity
		with data.mapgraph.graph.transformation as factors.transformation
		with data.mapgraph.graph.verification as factors.verification
		with data.mapgraph.graph.writer_reliability as factors.reliability
		with data.mapgraph.graph.ancestry as {"tags": ["stale"]}
}

test_trust_is_the_product_of_six_factors[readable] if {
	some [readable, permission, want] in [[true, 1, 0.1386], [false, 0, 0]]

	_assess(_factors, {"readable": readable}) == {
		"trust": want,
		"factors": object.union(_factors, {"permission": permission}),
		"categories": ["untrusted"],
		"tags": ["stale"],
	}
}

test_equal_factors_each_count if {
	_assess({name: 0.5 | some name, _ in _factors}, {"readable": true}).trust == 0.03125
}

test_trust_is_clipped_at_1 if {
	factors := {"source": 1, "integrity": 1, "transformation": 1, "verification": 1.2, "reliability": 1}

	_assess(factors, {"readable": true}).trust == 1
}

test_unknown_readability_leaves_no_assessment if {
	not _assess(_factors, {})
	not _assess(_factors, {"readable": "true"})
}
