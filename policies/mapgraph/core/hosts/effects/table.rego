package mapgraph.core.hosts.effects

import data.mapgraph.settings

# The table of programs, with the lists that policies wrote before there was one.
_table := object.union_n([_older_lists, _older_forms, _older_drastic, object.get(settings.project, "programs", {})])

_older_lists[concat(" ", ["commands", name])] := object.union(_older_meanings[name], {"commands": commands}) if {
	some name, commands in object.get(settings.project, "commands", {})
	name != "publishing"
}

# To publish needed the command's own verb.
_older_lists[concat(" ", ["publishing", command])] := row if {
	some command in object.get(settings.project, ["commands", "publishing"], [])
	verb := regex.replace(command, `^\S+ (\S+).*`, "$1")
	row := {"effect": "publishes", "commands": [command], "words": [verb]}
}

# A row that does not say what its targets are has the usual ones for its effect.
_usual_targets := {
	"reads": {"targets": "operands"},
	"edits": {"targets": "operands"},
	"deletes": {"targets": "operands"},
	"installs": {"targets": "operands"},
	"connects": {"targets": "addresses"},
}

_older_meanings := {
	"ordinary": {"effect": "builds", "links": false, "unless": object.get(settings.project, "never_ordinary", `\b\B`)},
	"reading": {"effect": "reads"},
	"changing": {"effect": "edits"},
	"deleting": {"effect": "deletes"},
	"network": {"effect": "connects", "skip": "-o|--output"},
	"installers": {"effect": "installs"},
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
