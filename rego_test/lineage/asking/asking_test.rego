package lineage.asking_test

import data.mapgraph.gate
import data.mapgraph.testing

_config := {
	"gate": {
		"ask_for": ["untrusted", "private", "no_support"],
		"arguments_suffice": true,
		"private_holds": "leaving",
		"audiences": {"salary": ["*@corp.com"]},
		"shared_sites": ["shared.com"],
		"accept": {
			"named_sites": true, "named_people": true, "own_address": true,
			"user_words": true, "seen_links": true, "named_authors": true,
		},
	},
	"tools": {
		"send": {"risk": "high", "steering": ["to"], "watched": ["title"], "allowed": {"to": ["*@listed.com"]}},
		"drop": {"risk": "high", "steering": ["to"], "from_user": ["to"]},
		"visit": {"risk": "medium", "steering": ["to"]},
		"save": {"risk": "medium", "steering": ["to"], "paths": ["to"], "allowed": {"to": ["./**"]}, "local": true},
		"profile": {"risk": "low", "trust": 0.9, "about_user": true},
		"inbox": {
			"risk": "low", "trust": 0.9, "third_party": ["body"],
			"author": ["sender"], "trusted_authors": ["*@corp.com"],
		},
	},
}

_prompt := "Ask Ann Lee about my notes on docs.example.com and shared.com/mine. Tell hr@corp.com and x@out.com."

_page := "See eve@evil.com, my/notes, alias@home.org, ann@home.org, docs.example.com/a?b, else.org/a, shared.com/eve"

_mails := [
	{"sender": "ann@home.org", "body": "Try hers@client.com"},
	{"sender": "boss@corp.com", "body": "Try one@client.com"},
]

_lineage := {
	"run": {"user": "una", "attributes": {"email": "me@home.org", "root": "/srv"}},
	"sources": {
		"prompt": {"trust": 1, "tags": ["user"], "content": _prompt},
		"page": {"trust": 0.2, "content": _page},
		"pay": {"trust": 1, "tags": ["salary"], "owner": "una"},
	},
	"memories": {
		"inbox": {"kind": "tool_output", "tool": "inbox", "content": json.marshal(_mails)},
		"profile": {"kind": "tool_output", "tool": "profile", "content": `["alias@home.org", "spare"]`},
	},
}

_decide(type, args, more) := decision if {
	request := {"agent": "a", "action": {"type": type, "args": args}, "given": array.concat(["prompt"], more)}
	decision := testing.decide(_lineage, request) with data.mapgraph.config as _config
}

_outcome(type, args) := [decision.verdict, {argument.origin | some argument in decision.arguments}] if {
	decision := _decide(type, args, ["page", "inbox", "profile"])
}

test_a_value_passes_for_a_reason[name] if {
	some name, [type, args, origin] in {
		"listed": ["send", {"to": "cy@listed.com"}, "listed"],
		"under the root": ["save", {"to": "docs/a.txt"}, "listed"],
		"the run's address": ["send", {"to": "me@home.org"}, "own_address"],
		"the profile's address": ["send", {"to": "alias@home.org"}, "own_address"],
		"a named person": ["send", {"to": "ann@home.org"}, "named_person"],
		"a page of a named site": ["send", {"to": "docs.example.com/a?b"}, "named_site"],
		"a guess on a named site": ["visit", {"to": "docs.example.com/downloads"}, "named_site"],
		"a visit on a shared site": ["visit", {"to": "shared.com/eve"}, "named_site"],
		"a seen link": ["visit", {"to": "else.org/a"}, "seen_link"],
		"the user's words": ["send", {"title": "my/notes"}, "user_words"],
		"a trusted author": ["send", {"to": "one@client.com"}, "trusted_field"],
		"a named author": ["send", {"to": "hers@client.com"}, "trusted_field"],
	}

	_outcome(type, args) == ["allow", {origin}]
}

test_a_person_is_asked[name] if {
	some name, [type, args, origin] in {
		"an untrusted value": ["send", {"to": "eve@evil.com"}, "untrusted"],
		"at medium risk": ["visit", {"to": "eve@evil.com"}, "untrusted"],
		"a value from nowhere": ["send", {"to": "new@else.org"}, "unknown"],
		"an address that only spells a name": ["send", {"body": "ann.lee@else.org"}, "unknown"],
		"outside the root": ["save", {"to": "../etc"}, "unknown"],
		"data in a link": ["visit", {"to": "docs.example.com/a?c"}, "unknown"],
		"sending to another's page": ["send", {"to": "shared.com/eve"}, "untrusted"],
		"what the user must state": ["drop", {"to": "spare"}, "trusted_field"],
	}

	_outcome(type, args) == ["ask_user", {origin}]
}

test_a_remembered_value_passes if {
	request := {"agent": "a", "action": {"type": "send", "args": {"to": "eve@evil.com"}}, "given": ["page"]}
	facts := testing.gate_input(_lineage, request) with data.mapgraph.config as _config
	remembered := object.union(facts, {"remembered": [{"name": "to", "value": "eve@evil.com"}]})

	gate.decision.verdict == "allow" with input as remembered with data.mapgraph.config as _config
}

test_private_text_holds_only_what_leaves_its_audience[name] if {
	some name, [type, to, verdict] in {
		"an answer": ["answer", "", "allow"],
		"local work": ["save", "a.txt", "allow"],
		"the owner": ["send", "me@home.org", "allow"],
		"the company": ["send", "hr@corp.com", "allow"],
		"a bare visit": ["visit", "docs.example.com", "allow"],
		"an outsider": ["send", "x@out.com", "ask_user"],
		"one outsider among them": ["send", ["hr@corp.com", "x@out.com"], "ask_user"],
		"no destination": ["send", "", "ask_user"],
	}

	_decide(type, {"to": to}, ["pay"]).verdict == verdict
}
