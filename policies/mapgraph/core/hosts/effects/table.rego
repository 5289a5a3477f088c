package mapgraph.core.hosts.effects

import data.mapgraph.settings

# The table of programs, with the lists that policies wrote before there was one.
_table := object.union_n([_older_lists, _older_forms, _older_drastic, object.get(settings.project, "programs", {})])

_older_lists[name] := object.union(_older_meanings[name], {"commands": commands}) if {
	some name, commands in object.get(settings.project, "commands", {})
	name != "publishing"
}

# To publish needed the command's own verb.
_older_lists[command] := {"effect": "publishes", "commands": [command], "words": [verb]} if {
	some command in object.get(settings.project, ["commands", "publishing"], [])
	verb := regex.replace(command, `^\S+ (\S+).*`, "$1")
}

_older_meanings := {
	"ordinary": {"effect": "builds", "links": false, "unless": object.get(settings.project, "never_ordinary", `\b\B`)},
	"reading": {"effect": "reads", "targets": "operands"},
	"changing": {"effect": "edits", "targets": "operands"},
	"deleting": {"effect": "deletes", "targets": "operands"},
	"network": {"effect": "connects", "targets": "addresses", "skip": "-o|--output"},
	"installers": {"effect": "installs", "targets": "operands"},
	"interpreters": {"effect": "interprets"},
	"evaluators": {"effect": "runs_unseen"},
	"wrappers": {"effect": "wraps"},
	"guarded": {"effect": "changes_settings"},
}

_older_forms[form] := {"effect": "builds", "when": sprintf("^(?:%s)$", [form])} if {
	some key in ["ordinary_forms", "setup_forms"]
	some form in object.get(settings.project, key, [])
}

_older_drastic[pattern] := {"effect": "destroys", "when": pattern, "words": [word]} if {
	some word, pattern in object.get(settings.project, "drastic", {})
}
