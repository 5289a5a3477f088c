# METADATA
# title: Helpers for policy tests
# description: |
#   These put an inline graph to the policies, with the input that the server would build:
#
#       {
#           "sources": {"wiki": {"trust": 0.95, "scope": ["ann"], "tags": [], "revoked": false}},
#           "memories": {"seen": {"kind": "observation", "writer": "ann", "derived_from": ["wiki"]}},
#       }
#
#   A node may also have content, owner, user, tool, run, created (a date), exposed_to,
#   unaccounted, and verified (a verifier's trust). A file has a path, and an output may list the files
#   that it read. Either is outside if its call fetched it from others. Beside them, "run" may hold a name, a user and
#   attributes, "now" a date, and "earlier" a list of actions. A memory has only the scope and the
#   parents that you give it. A fault in the graph halts the test.
package mapgraph.testing

import data.mapgraph.catalogue
import data.mapgraph.gate
import data.mapgraph.read
import data.mapgraph.trust

# METADATA
# description: Whether the agent may read a source or a memory.
can_read(lineage, agent, id) := allowed if {
	facts := object.union(_about(lineage, id), {"agent": agent, "run": _run(lineage).name})
	now := _now(lineage)
	permitted := read.allow with input as facts with time.now_ns as now
	allowed := {permitted, _for_this_user(lineage, id)} == {true}
}

# METADATA
# description: A memory's path trust for the agent, with its factors, categories and tags.
assess(lineage, agent, id) := assessment if {
	facts := object.union(_about(lineage, id), {"readable": can_read(lineage, agent, id)})
	now := _now(lineage)
	assessment := trust.assessment with input as facts with time.now_ns as now
}

# METADATA
# description: >-
#   The gate's decision. The request has an agent and an action (type, and optionally risk and
#   args). It may have a proposal, operator, approval, refused, remembered, run, now, earlier, and lists
#   of ids under given, last_retrieval, cited and context. With any other key the decision is undefined.
decide(lineage, request) := decision if {
	facts := gate_input(lineage, request)
	decision := gate.decision with input as facts with time.now_ns as facts.now_ns
}

# METADATA
# description: The input that decide gives the gate.
gate_input(lineage, request) := facts if {
	_all_known("the request", request, ((object.keys(_optional) | _circumstances) | {"agent"}))
	stated := _with_circumstances(lineage, request)
	_all_known("the run", stated.run, {"name", "user", "attributes"})
	facts := _gate_input(stated, object.union(_optional, request))
	_well_stated(stated, facts)
}

# A built-in halts on a bad date or earlier action, also where no rule would call one.
_well_stated(lineage, facts) if {
	object.filter(lineage, {"now", "earlier"}) == {}
} else if {
	is_object(data.mapgraph.graph.ancestry) with input as facts
}

_all_known(what, document, known) if {
	unknown := object.keys(document) - known
	every key in unknown {
		# regal ignore:print-or-trace-call
		print(what, "has the unknown key", key, "and may have", known)
		key in known
	}
}

_gate_input(lineage, full) := facts if {
	run := _run(lineage)
	facts := {
		"space": "test",
		"run": run.name,
		"user": run.user,
		"attributes": run.attributes,
		"now_ns": _now(lineage),
		"node": {
			"graph": _nodes(lineage),
			"tools": catalogue.outputs,
			"given": _evidence(full),
			"unreadable": _unreadable(lineage, full.agent),
			"agent": full.agent, "run": run.name, "user": run.user,
			"now_ns": _now(lineage), "earlier": object.get(lineage, "earlier", []),
		},
		"approval": full.approval,
		"refused": full.refused,
		"remembered": full.remembered,
		"agent": full.agent,
		"operator": full.operator,
		"action": full.action,
		"proposal": full.proposal,
		"support": _groups(_members(lineage, full)),
	}
}

_optional := {
	"action": {"risk": "", "args": null},
	"operator": false,
	"proposal": "",
	"approval": "none",
	"refused": [],
	"remembered": [],
	"given": [],
	"last_retrieval": [],
	"cited": [],
	"context": [],
}

_evidence(request) := array.flatten([request.given, request.last_retrieval, request.cited])

_unreadable(lineage, agent) := sort({id |
	some section in ["sources", "memories"]
	some id, _ in lineage[section]
	can_read(lineage, agent, id) == false
})
