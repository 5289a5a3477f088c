package rules.gate_test

import data.mapgraph.gate

# The operator may state the risk of an unlisted type, which lets one fixture cover every level.
_request(risk, support) := {
	"agent": "ann",
	"operator": true,
	"action": {"type": "deploy", "risk": risk},
	"proposal": "",
	"support": support,
}

_clean(trust) := {"via": "given", "readable": true, "trust": trust, "categories": []}

_affected(categories) := object.union(_clean(0.2), {"categories": categories})

_denied := object.union(_clean(0), {"readable": false})

_via(via, memory) := object.union(memory, {"via": via})

_decide(request) := decision if decision := gate.decision with input as request

_ruling(request) := [d.rule, d.reason, d.verdict, d.causes] if d := _decide(request)
