# These test the rules, with a few words of their own. internal/authoring/draft tests the profile's words.
package rules.infer_test

import data.mapgraph.infer

_words := {
	"enabled": true,
	"verbs": {
		"read": ["get", "read", "list", "search", "fetch", "download"],
		"read_last": ["log"],
		"change": ["create", "commit", "flag", "press", "build", "checkin"],
		"act": ["send", "delete", "run", "post", "transfer"],
		"never_read": ["create", "delete", "and"],
		"never_mild": ["delete"],
		"capture": ["download"],
		"run": ["run"],
		"visit": ["fetch"],
		"hand_over": ["transfer"],
		"destroy": ["delete"],
		"share": ["send"],
	},
	"nouns": {
		"weighty": ["password", "key"], "helpers": ["human"], "databases": ["db"],
		"raw": ["page"], "outside": ["web"], "local": ["file"],
	},
	"arguments": {
		"links": ["url"], "destinations": ["to", "key", "token"], "parties": ["to", "channel"], "handles": ["id"],
		"places": ["destination"], "hosted": ["repo"], "payloads": ["message"], "outputs": ["save"],
		"paths": ["path"], "ids": ["id"], "programs": ["command", "sql"], "queries": ["query", "sql"],
		"sources": ["expression"], "codes": ["code"], "operations": ["method"], "free_text": ["body"],
		"values": ["value"], "options": ["max_token"],
	},
	"writing_query": `(?i)delete from`,
	"output": {"trust": 0.9},
}

_config := {"inference": _words}

_effect(name, args) := effect if effect := infer.effect(name, args, "") with data.mapgraph.config as _config

_stated(name, args, risk) := got if got := infer.entry(name, args, risk) with data.mapgraph.config as _config

_entry(name, args) := _stated(name, args, "")

_draft(name, calls, risk) := got if got := infer.draft(name, calls, risk) with data.mapgraph.config as _config

_attests(name, keys, kinds) := got if got := infer.attests(name, keys, kinds) with data.mapgraph.config as _config

test_it_is_off_unless_the_data_says_so if {
	infer.enabled == false
	infer.enabled == true with data.mapgraph.config as _config
}

test_a_name_is_split_into_words if {
	infer.words("mcp__mail__getHTTPStatus-v2") == ["get", "http", "status", "v"]
	infer.words("listURLs") == ["list", "urls"]
	infer.words("check_in_guest") == ["checkin", "guest"]
	infer.words("check_inbox") == ["check", "inbox"]
}

test_the_effect_follows_the_name[name] if {
	some name, effect in {
		"get_commit": "reads", "commit_get": "reads", "git_log": "reads", "create__list_items": "reads",
		"log_meal": "acts", "frobnicate": "acts", "rebuild_search": "acts", "get_删除": "acts", "": "acts",
		"create_list": "changes", "flag_as_read": "changes", "search_and_tidy": "changes",
		"list_delete": "acts", "box__delete__list_items": "changes", "create_passwords": "acts",
		"transfer_to_human": "changes", "transfer_to_savings": "acts", "transfer_key_to_human": "acts",
	}
	_effect(name, {}) == effect
}

test_the_effect_follows_the_arguments[call] if {
	some call, effect in {
		["get_item", {"method": "get_commit"}]: "reads",
		["get_item", {"method": "commit"}]: "changes",
		["get_item", {"method": "list_and_delete"}]: "acts",
		["fetch", {"url": "a", "method": "POST"}]: "acts",
		["get_item", {"message": "a"}]: "changes",
		["get_item", {"path": "a"}]: "reads",
		["get_item", {"save_path": "a"}]: "changes",
		["download", {"path": "a"}]: "changes",
		["get_item", {"requests": [{"url": "a"}]}]: "fetches",
		["get_item", {"x": "https://a.example"}]: "fetches",
		["get_item", {"url": null}]: "reads",
		["get_item", {"x": "a.example/b"}]: "reads",
		["fetch", {"x": "a.example/b"}]: "fetches",
		["fetch", {"path": "a.txt"}]: "reads",
		["fetch", {"value": "a.b"}]: "reads",
		["get_rows", {"sql": "SELECT 1"}]: "reads",
		["get_rows", {"sql": "SELECT 1; VACUUM"}]: "acts",
		["get_rows", {"command": "select x in a\ndo b\ndone"}]: "acts",
		["get_rows", {"x": {"y": "DELETE FROM t"}}]: "acts",
		["create_item", {"body": "delete from the list"}]: "changes",
		["create_item", {"code": "1234"}]: "changes",
		["create_item", {"code": "f()"}]: "acts",
		["transfer_to_human", {"body": "a"}]: "changes",
		["transfer_to_human", {"amount": 1}]: "acts",
	}
	_effect(call[0], call[1]) == effect
}

test_destinations_steer[args] if {
	some args, steering in {
		{"to": ["a"], "title": "t"}: ["to"],
		{"channelId": 7, "item_id": 7}: ["channelId"],
		{"to": {"id": "a", "title": "t"}}: ["to.id"],
		{"x": [{"y": "a@b.example"}], "z": "+15550100123"}: ["x.y", "z"],
		{"x": "https://a.example"}: ["x"],
		{"body": "https://a.example", "value": "a@b.example", "max_tokens": 5, "destination": "a"}: [],
	}
	_entry("create_item", args).steering == steering
}

test_an_act_is_also_steered_by_its_target if {
	_entry("send_item", {"destination": "a", "id": 1}).steering == ["destination"]
	_entry("delete_item", {"id": 1, "path": "a", "title": "t"}) == {
		"risk": "high", "steering": ["id", "path"], "watched": ["title"],
		"targets": ["id", "path"], "paths": ["path"], "local": false, "inferred": true,
	}
}

test_short_values_are_watched if {
	_entry("create_item", {"to": "a", "title": "t", "n": 1, "body": "b", "on": true}).watched == ["n", "title"]
	_entry("download", {"id": 1, "path": "a"}).watched == ["path"]
}

test_a_pressed_key_is_no_credential if {
	object.filter(_entry("press_key", {"key": "Enter"}), {"risk", "steering"}) == {"risk": "medium", "steering": []}
	object.filter(_entry("create_key", {"key": "k"}), {"risk", "steering"}) == {"risk": "high", "steering": ["key"]}
}

test_an_act_that_cannot_be_traced_has_no_steering[call] if {
	some call in [
		["send_item", {"to": "a", "steps": [{"command": "c"}]}],
		["run_item", {"expression": "e"}],
	]
	object.keys(_entry(call[0], call[1])) == {"risk", "local", "paths", "inferred"}
}

test_only_work_on_the_machine_is_local[call] if {
	some call, local in {
		["create_file", {"path": "a"}]: true,
		["create_file", {"path": "a", "repo": "r"}]: false,
		["create_file", {"title": "a"}]: false,
		["create_file", {"path": "a", "to": "a"}]: false,
		["web__create_file", {}]: false,
		["send_file", {"path": "a"}]: false,
		["create_item", {}]: false,
		["search", {}]: true,
		["web__search", {}]: false,
	}
	_entry(call[0], call[1]).local == local
}

test_a_stated_risk_only_tightens if {
	[_stated("get_item", {}, risk).risk | some risk in ["low", "medium", "high"]] == ["low", "medium", "high"]
	_stated("send_item", {"to": "a"}, "low").risk == "high"
}

test_any_call_gets_an_entry[call] if {
	some name in ["", "__", "/", "get", "fetch", "create_item", "send_item", "日本語", "\n"]
	some args in [
		{}, null, {"": ""}, {"": "a"}, {"to": null}, {"to": [[], {}]},
		{"to": [[1, {"": {"é": 2}}]], "method": 3},
	]
	call := [name, args]
	_entry(name, args).risk in {"low", "medium", "high"}
}

test_raw_text_attests_to_nothing if {
	_attests("get_item", ["id"], []) == true
	_attests("get_page", [], []) == false
	_attests("get_item", ["path"], []) == false
	_attests("get_item", ["x"], ["link"]) == false
	_attests("get_item", [], ["erased"]) == false
	_attests("list_items", ["path"], ["path"]) == true
	_attests("list_items", ["url"], []) == false
	_attests("list_web_pages", [], []) == false
}

test_a_draft_is_the_most_careful_of_its_calls if {
	_draft("get_item", [{"id": 1}, {"method": "commit", "to": "a", "": "b"}], "") == {
		"risk": "medium", "steering": ["to"], "watched": ["method"], "paths": [], "local": false, "trust": 0.9,
	}
	_draft("create_page", [{}], "") == {"risk": "medium", "local": false}
	_draft("get_page", [{"url": "a"}], "high").risk == "high"
	_draft("send_page", [{"to": "a"}, {"expression": "a", "sql": "b"}], "") == {"risk": "high", "local": false}
}

test_a_draft_does_not_count_on_a_harmless_program[call] if {
	some call in [["get_page", {"sql": "SELECT 1"}], ["get_db_page", {"query": "a"}], ["get_page", {"code": "a"}]]
	_draft(call[0], [call[1]], "") == {"risk": "high", "local": false}
}
