package rules.catalogue_test

import data.mapgraph.catalogue

test_outputs_are_untrusted_unless_the_data_says_otherwise if {
	catalogue.outputs == {"listed": {"answer": {"trust": 0.3, "tags": []}}, "unlisted": {"trust": 0.3, "tags": []}}
}

test_the_authors_tools_join_the_profiles if {
	outputs := catalogue.outputs with data.mapgraph.config as {
		"unlisted_tool": {"trust": 0.1},
		"tools": {"payroll": {"risk": "low", "trust": 0.9, "tags": ["salary"]}},
	}

	outputs == {
		"listed": {"answer": {"trust": 0.1, "tags": []}, "payroll": {"trust": 0.9, "tags": ["salary"]}},
		"unlisted": {"trust": 0.1, "tags": []},
	}
}
