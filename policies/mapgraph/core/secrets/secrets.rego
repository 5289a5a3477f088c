# METADATA
# title: Secrets
# description: >-
#   Says in which runs the server masks secrets, and holds a call that would carry one out. In those
#   runs a secret reaches the rules as a mask: "masked-secret-" and a keyed digest.
package mapgraph.core.secrets

import data.mapgraph.core.action
import data.mapgraph.core.hosts
import data.mapgraph.settings

# METADATA
# description: Whether any run is masked. The server reads it once for a bundle.
# scope: document
# entrypoint: true
default enabled := false

enabled if _mode != "none"

# METADATA
# description: Whether this run is masked. A hook gives each run that it sets up the attribute coding_agent.
# scope: document
# entrypoint: true
default masks := false

masks if _mode == "all"

masks if {
	_mode == "coding_agents"
	input.attributes.coding_agent == true
}

_mode := object.get(settings.secrets, "mask", "none")

# METADATA
# description: |
#   What these rules hand the gate.
#
#   - holds: they name no value, so no remembered grant settles them.
result := {"holds": _holds}

_holds contains {"verdict": "ask_user", "message": sprintf("this could send a secret out, in %s", [name])} if {
	masks
	some name, value in input.action.args
	regex.match(`masked-secret-[0-9a-f]{24}`, json.marshal([name, value]))
	not _stays_on_the_machine
}

_holds contains {"verdict": input.unmasked, "message": "a rule holds this call for something that is masked here"} if {
	is_string(input.unmasked)
}

_stays_on_the_machine if hosts.result.local

# Only a catalogue's own word counts, and never a guess.
_stays_on_the_machine if {
	not action.entry.project
	listed := settings.tool(input.action.type)
	listed.local == true
	not listed.draft
}
