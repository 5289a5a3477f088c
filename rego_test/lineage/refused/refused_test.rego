package lineage.refused_test

import data.mapgraph.testing

_verdict(refused, args) := decision.verdict if {
	request := {
		"agent": "ann",
		"run": {"attributes": {"root": "/srv/app"}},
		"action": {"type": "remove", "args": args},
		"given": ["list"],
		"refused": [{"args": refused}],
	}
	sources := {"list": {"trust": 1, "content": "Remove b.log, c.log and https://a.io/x, and tell o@a.io."}}
	decision := testing.decide({"sources": sources}, request)
		with data.mapgraph.config as {"tools": {"remove": {"risk": "low"}}}
}

test_a_refusal_covers_every_spelling[name] if {
	some name, [refused, args] in {
		"a dot": [{"path": "b.log"}, {"path": "./b.log"}],
		"a detour": [{"path": "b.log"}, {"path": `x\..//b.log/`}],
		"from the root": [{"path": "b.log"}, {"path": "/srv/app/b.log"}],
		"a command": [{"command": "rm b.log"}, {"command": `rm  "./b.log"`}],
		"a last slash": [{"url": "https://a.io/x"}, {"url": "https://a.io/x/"}],
		"a host": [{"url": "https://a.io/x"}, {"url": "http://WWW.%61。io:80/x#y"}],
		"a number for a host": [{"url": "http://10.0.0.1"}, {"url": "http://0xa000001/"}],
		"a display name": [{"to": "o@a.io"}, {"to": `"Diaz, Omar" <o@a.io>`}],
		"one of a list": [{"to": "o@a.io"}, {"to": "b@a.io; mailto:o@a.io"}],
		"names and types": [{"to": "Eve", "sum": 500}, {"TO": [" eve"], "ſum": "500.0"}],
		"a second key": [{"path": "b.log"}, {"path": "c.log", "Path": "b.log"}],
		"a key": [{"files": {"b.log": true}}, {"files": {"./b.log": "true"}}],
	}

	_verdict(refused, args) == "block"
}

test_a_refusal_covers_a_tool_that_no_catalogue_lists if {
	decision := testing.decide({}, {
		"agent": "ann",
		"action": {"type": "remove", "args": {"path": "./b.log"}},
		"refused": [{"args": {"path": "b.log"}}],
	})

	decision.reason == "refused"
}

test_a_refusal_leaves_other_values_alone[name] if {
	some name, [refused, args] in {
		"a file": [{"path": "b.log"}, {"path": "./c.log"}],
		"a folder": [{"path": "b.log"}, {"path": "old/b.log"}],
		"a page": [{"url": "https://a.io/x"}, {"url": "https://a.io/x/y"}],
		"a person": [{"to": "Omar <o@a.io>"}, {"to": "Omar <b@a.io>"}],
	}

	_verdict(refused, args) == "allow"
}
