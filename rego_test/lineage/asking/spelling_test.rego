package lineage.asking_test

import data.mapgraph.testing

_respelt(accepted, tool, args, request) := decision.verdict if {
	config := object.union(_config, {
		"gate": {"accept": {"respelt_addresses": accepted}, "recipient_arguments": ["to"]},
		"tools": {
			"run": {"risk": "high", "steering": ["command"]},
			"wipe": {"risk": "low", "required": ["paths"], "steering": []},
		},
	})
	call := {"agent": "ann", "given": ["prompt", "page"], "action": {"type": tool, "args": args}}
	decision := testing.decide(_lineage, object.union(call, request)) with data.mapgraph.config as config
}

test_a_list_of_recipients_is_traced_by_its_addresses[name] if {
	some name, [tool, args, verdict] in {
		"a display name": ["send", {"to": `"Diaz, Omar" <HR@corp.com>`}, "allow"],
		"lists": ["send", {"to": ["Al <hr@corp.com>; mailto:x@out.com"]}, "allow"],
		"a stranger in a list": ["send", {"to": "Al <hr@corp.com>, Bo <eve@evil.com>"}, "ask_user"],
		"a stranger in a name": ["send", {"to": `"eve@evil.com" <hr@corp.com>`}, "ask_user"],
		"a stranger in a link": ["send", {"to": "mailto:hr@corp.com?bcc=eve%40evil.com"}, "ask_user"],
		"a command": ["run", {"command": "rm -rf docs <hr@corp.com>"}, "ask_user"],
		"a second key": ["send", {"to": "hr@corp.com", "ｔｏ": "mallory"}, "ask_user"],
		"a required name": ["wipe", {"Paths": "a"}, "allow"],
		"a required name's look-alike": ["wipe", {"pathſ": "a"}, "ask_user"],
	}

	_respelt(true, tool, args, {}) == verdict
}

test_a_grant_covers_only_what_is_surely_the_same[name] if {
	some name, [tool, granted, sent, verdict] in {
		"an address": ["send", "eve@evil.com", "Eve <EVE@evil.com>", "allow"],
		"a display name": ["send", "Eve <eve@evil.com>", "eve@evil.com", "allow"],
		"a link": ["send", "https://else.org/b", "https://ELSE.org:443/b/", "allow"],
		"a path": ["save", "/etc/a", "/etc//./a", "allow"],
		"a page in another case": ["send", "https://else.org/b", "https://else.org/B", "ask_user"],
		"a detour": ["send", "https://else.org/b", "https://else.org/secret/../b", "ask_user"],
		"an id": ["send", "aB3", "Ab3", "ask_user"],
		"a file": ["send", "README.md", "readme.md", "ask_user"],
		"an accent": ["send", "eve@evil.com", "ève@evil.com", "ask_user"],
	}
	request := {"remembered": [{"name": "to", "value": granted}]}

	_respelt(true, tool, {"to": sent}, request) == verdict
	_respelt(false, tool, {"to": sent}, request) == "ask_user"
}

test_private_text_stays_in_its_audience_however_a_recipient_is_spelt[name] if {
	some name, [args, verdict] in {
		"a display name": [{"to": `"Diaz, Omar" <hr@corp.com>`}, "allow"],
		"a copy with a display name": [{"to": "hr@corp.com", "bcc": `"Diaz, Omar" <x@out.com>`}, "ask_user"],
		"a copy to a plain host": [{"to": "hr@corp.com", "bcc": "root@gateway"}, "ask_user"],
		"an encoded copy": [{"to": "hr@corp.com", "bcc": "mailto:root%40gateway"}, "ask_user"],
	}

	_respelt(true, "send", args, {"given": ["prompt", "pay"]}) == verdict
}
