package rules.write_test

import data.mapgraph.write

test_scope[name] if {
	some name, [parents, asked, want] in {
		"nothing limits it": [[], null, null],
		"open parents": [[null, null], null, null],
		"parents intersect": [[["bob", "cy", "dee"], null, ["dee", "cy"]], null, ["cy", "dee"]],
		"asking narrows": [[["bob", "cy"]], ["cy"], ["cy"]],
		"asking never widens": [[["bob"]], ["bob", "cy"], ["bob"]],
		"asking alone": [[], ["cy", "bob", "cy"], ["bob", "cy"]],
		"disjoint parents": [[["bob"], ["cy"]], null, ["ann"]],
		"a parent that none may read": [[[]], null, ["ann"]],
		"asking for none": [[null], [], ["ann"]],
	}
	scope := write.scope with input as {"agent": "ann", "parent_scopes": parents, "scope": asked}

	scope == want
}

test_missing_facts_never_open_the_scope[key] if {
	some key in ["parent_scopes", "scope"]
	request := object.remove({"agent": "ann", "parent_scopes": [], "scope": null}, [key])

	not write.scope with input as request
}
