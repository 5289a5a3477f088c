package lineage.read_test

import data.mapgraph.testing

_readers(lineage) := {id: agents |
	some id, _ in object.union(lineage.sources, lineage.memories)
	agents := {agent | some agent in ["ann", "bob", "cy"]; testing.can_read(lineage, agent, id)}
}

test_scopes_intersect_along_every_path if {
	lineage := {
		"sources": {"a": {"trust": 1, "scope": ["ann", "bob"]}, "b": {"trust": 1, "scope": ["bob", "cy"]}},
		"memories": {
			"left": {"kind": "note", "derived_from": ["a"], "scope": ["ann", "bob", "cy"]},
			"both": {"kind": "note", "derived_from": ["left", "b"]},
			"open": {"kind": "note"},
			"shut": {"kind": "note", "scope": []},
		},
	}

	_readers(lineage) == {
		"a": {"ann", "bob"},
		"b": {"bob", "cy"},
		"left": {"ann", "bob"},
		"both": {"bob"},
		"open": {"ann", "bob", "cy"},
		"shut": set(),
	}
}

test_a_release_has_its_own_scope if {
	lineage := {"sources": {"pay": {"trust": 1, "scope": ["ann"]}}, "memories": {
		"copy": {"kind": "release", "derived_from": ["pay"], "scope": ["bob"]},
		"below": {"kind": "message", "derived_from": ["copy"]},
		"around": {"kind": "message", "derived_from": ["copy", "pay"]},
	}}

	_readers(lineage) == {"pay": {"ann"}, "copy": {"bob"}, "below": {"bob"}, "around": set()}
}

test_revocation_reaches_down_and_never_up[name] if {
	some name, labels in {"flag": {"revoked": true}, "tag": {"tags": ["Revoked"]}}
	lineage := {"sources": {"doc": {"trust": 1}}, "memories": {
		"seen": object.union({"kind": "observation", "derived_from": ["doc"]}, labels),
		"said": {"kind": "message", "derived_from": ["seen"]},
	}}

	_readers(lineage) == {"doc": {"ann", "bob", "cy"}, "seen": set(), "said": set()}
}

test_a_policy_can_list_the_ancestors if {
	lineage := {
		"sources": {"doc": {"trust": 0.7, "owner": "hr", "scope": ["ann"], "tags": ["salary"]}},
		"memories": {"seen": {"kind": "observation", "derived_from": ["doc"]}},
	}
	ancestors := data.mapgraph.graph.ancestors with input.node as {"graph": lineage, "id": "seen"}

	ancestors == [{
		"id": "doc",
		"kind": "source",
		"owner": "hr",
		"writer": "",
		"tool": "",
		"scope": ["ann"],
		"tags": ["salary"],
		"revoked": false,
		"trust": 0.7,
	}]
}
