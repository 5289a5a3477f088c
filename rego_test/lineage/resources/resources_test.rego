package lineage.resources_test

import data.mapgraph.testing

_tools := {
	"mail:read_resource": {"risk": "medium", "steering": ["uri"]},
	"vault:read_resource": {"risk": "high", "steering": ["uri"]},
	"mail__read_resource": {"risk": "medium", "steering": ["uri"]},
}

_listed := {"uri": "mail://guide", "listed": true}

_origins(type, args, accept) := {argument.origin | some argument in decision.arguments} if {
	config := {"tools": _tools, "gate": {"accept": accept}}
	request := {"agent": "a", "action": {"type": type, "args": args}}
	decision := testing.decide({}, request) with data.mapgraph.config as config
}

test_a_listed_resource_passes if {
	_origins("mail:read_resource", _listed, {"listed_resources": true}) == {"listed_resource"}
}

test_it_is_off_by_default if _origins("mail:read_resource", _listed, {}) == {"unknown"}

test_nothing_else_passes_so[name] if {
	some name, [type, args] in {
		"an address that is not listed": ["mail:read_resource", {"uri": "mail://guide"}],
		"a further argument": ["mail:read_resource", object.union(_listed, {"note": "x"})],
		"a read of high risk": ["vault:read_resource", _listed],
		"a tool, whose arguments the model writes": ["mail__read_resource", _listed],
	}

	_origins(type, args, {"listed_resources": true}) == {"unknown"}
}
