package rules.catalogue_test

import data.mapgraph.catalogue

_plain(trust) := {"trust": trust, "field_trust": trust, "third_party": [], "tags": []}

test_outputs_are_untrusted_unless_the_data_says_otherwise if {
	catalogue.outputs == {"listed": {"answer": _plain(0.3)}, "unlisted": _plain(0.3)}
}

test_the_authors_tools_join_the_profiles if {
	outputs := catalogue.outputs with data.mapgraph.config as {
		"unlisted_tool": {"trust": 0.1},
		"tools": {"payroll": {"risk": "low", "trust": 0.9, "tags": ["salary"]}},
	}

	outputs == {
		"listed": {"answer": _plain(0.1), "payroll": object.union(_plain(0.9), {"tags": ["salary"]})},
		"unlisted": _plain(0.1),
	}
}

test_third_party_text_lowers_the_whole_output_only if {
	tools := {"inbox": {"risk": "low", "trust": 0.9, "third_party": ["body"]}}
	outputs := catalogue.outputs with data.mapgraph.config as {"tools": tools}

	outputs.listed.inbox == {"trust": 0.3, "field_trust": 0.9, "third_party": ["body"], "tags": []}
}
