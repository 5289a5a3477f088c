package lineage.trust_test

import data.mapgraph.testing

# "below" derives from the source only through the barrier; "around" also derives from it directly.
_barred(source, barrier) := {"sources": {"doc": source}, "memories": {
	"barrier": object.union(_memory("note", ["doc"]), barrier),
	"below": _memory("message", ["barrier"]),
	"around": _memory("message", ["barrier", "doc"]),
}}

_seen(lineage) := {id: [assessment.factors.source, assessment.categories] |
	some id in ["below", "around"]
	assessment := testing.assess(lineage, "ann", id)
}

test_verification_lifts_only_untrusted_and_only_below_it if {
	_seen(_barred({"trust": 0.2, "tags": ["private"]}, {"verified": 0.9})) == {
		"below": [0.9, ["private"]],
		"around": [0.2, ["private", "untrusted"]],
	}
}

test_a_low_verdict_makes_a_memory_untrusted if {
	_seen(_barred({"trust": 0.9}, {"verified": 0.1})) == {"below": [0.1, ["untrusted"]], "around": [0.1, ["untrusted"]]}
}

test_release_lifts_only_private_and_only_below_it if {
	_seen(_barred({"trust": 0.2, "tags": ["private"]}, {"kind": "release"})) == {
		"below": [0.2, ["untrusted"]],
		"around": [0.2, ["private", "untrusted"]],
	}
}

test_nothing_lifts_a_revocation if {
	lineage := _barred({"trust": 0.9, "revoked": true}, {"kind": "release", "verified": 1})

	_seen(lineage) == {"below": [1, ["revoked"]], "around": [0.9, ["revoked"]]}
	testing.can_read(lineage, "ann", "below") == false
}
