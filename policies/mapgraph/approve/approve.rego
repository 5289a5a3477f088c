package mapgraph.approve

# METADATA
# title: Which approvals a person may answer
# description: >-
#   The reasons to refuse an answer. Only the operator's credential reaches this rule. Add your own
#   reasons, such as who may approve what, in a file in this package.
# scope: document
# entrypoint: true
refusals contains "only an ask_user can be approved" if not input.verdict == "ask_user"

refusals contains sprintf("the approval is not pending: its state is %v", [object.get(input, "approval", "none")]) if {
	not _open
}

_open if input.approval == "pending"

# A grant can be taken back until it is used.
_open if {
	input.approval == "granted"
	input.granted == false
}
