package rules.settings_test

import data.mapgraph.settings

test_objects_merge_by_key if {
	retrieval := settings.retrieval with data.mapgraph.config as {"retrieval": {"k": 9}}

	retrieval == {"k": 9, "keyword_weight": 0.5, "min_similarity": 0}
}

test_a_list_is_replaced_whole if {
	private := settings.categories.private with data.mapgraph.config as {"categories": {"private": {"tags": ["pii"]}}}

	private == {"factor": 0.45, "tags": ["pii"], "lifted_by": ["release"]}
}

test_a_tools_entry_merges if {
	entry := settings.tool("answer") with data.mapgraph.config as {"tools": {"answer": {"trust": 0.7}}}

	entry == {"risk": "low", "trust": 0.7}
}

test_an_unlisted_tool_has_no_entry if not settings.tool("deploy")

test_the_profile_has_no_problems if settings.problems == set()

test_a_problem_names_its_key[key] if {
	some key, config in {
		"mapgraph.config": {"gates": {}},
		"mapgraph.config.gate": {"gate": {"shadows": true}},
		"mapgraph.config.gate.shadow": {"gate": {"shadow": "true"}},
		"mapgraph.config.gate.thresholds.answer": {"gate": {"thresholds": {"answer": 30}}},
		"mapgraph.config.gate.verdicts.private": {"gate": {"verdicts": {"private": "allow"}}},
		"mapgraph.config.gate.support.0": {"gate": {"support": ["rumour"]}},
		"mapgraph.config.read.reach": {"read": {"reach": "parents"}},
		"mapgraph.config.retrieval.k": {"retrieval": {"k": 0}},
		"mapgraph.config.tools.pay": {"tools": {"pay": {"trust": 1}}},
		"mapgraph.config.tools.pay.risk": {"tools": {"pay": {"risk": "critical"}}},
		"mapgraph.config.categories.legal": {"categories": {"legal": {"tags": ["nda"]}}},
		"mapgraph.config.trust.verification.ceiling": {"trust": {"verification": {"ceiling": 0.9}}},
	}
	problems := settings.problems with data.mapgraph.config as config

	[split(problem, ": ")[0] | some problem in problems] == [key]
}

test_config_must_be_an_object if {
	settings.problems == {"mapgraph.config must be an object"} with data.mapgraph.config as []
}

test_a_missing_profile if {
	problems := settings.problems with data.mapgraph.profile as false

	problems == {"mapgraph.profile is missing: add bundles/default or bundles/paper"}
}

test_sections_one_level_too_high if {
	problems := settings.problems with data.mapgraph.categories as {}
		with data.mapgraph.retrieval as {}
		with data.mapgraph.tools as {}
		with data.mapgraph.unlisted_tool as {}

	problems == {
		"mapgraph.categories: unknown key; your settings go under mapgraph.config",
		"mapgraph.retrieval: unknown key; your settings go under mapgraph.config",
		"mapgraph.tools: unknown key; your settings go under mapgraph.config",
		"mapgraph.unlisted_tool: unknown key; your settings go under mapgraph.config",
	}
}
