package rules.origins_test

import data.mapgraph.core.tracing.origins

_text := {
	"id": "wiki", "kind": "source", "tool": "", "entry": true, "readable": true, "verified": false,
	"trust": 0.9, "tags": [], "untrusted": false, "stated": true, "in_third_party": false,
	"reported_by": "operator", "own_report": false, "echo": false,
	"cites_untrusted": false, "after_untrusted": false, "exposed_calls": [],
}

_page := object.union(_text, {"id": "page", "trust": 0.2, "untrusted": true})

_output := object.union(_text, {"id": "output", "kind": "tool_output", "tool": "contacts", "reported_by": "agent"})

_note := object.union(_page, {"id": "note", "kind": "message", "entry": false})

_traced(sightings) := {"value": "v", "doubtful": false, "key": false, "all_readable": true, "sightings": sightings}

_tools := {"tools": {"contacts": {"risk": "low"}, "search": {"risk": "low"}, "add": {"risk": "medium"}}}

# The ids of the source, the field and the untrusted text.
_found(traced) := [object.get(found, [role, "id"], "") | some role in ["source", "field", "untrusted"]] if {
	[found] := origins.of([traced]) with data.mapgraph.config as _tools
}

test_what_vouches_as_a_source[name] if {
	some name, [change, source] in {
		"a source": [{}, "wiki"],
		"a mere mention": [{"stated": false}, ""],
		"an import": [{"kind": "note"}, "wiki"],
		"an agent's note": [{"kind": "message", "entry": false}, ""],
		"a release": [{"kind": "release"}, ""],
		"a verified release": [{"kind": "release", "verified": true}, "wiki"],
		"a source's old content": [{"kind": "observation"}, ""],
		"unreadable": [{"readable": false}, ""],
	}

	_found(_traced([object.union(_text, change)])) == [source, "", ""]
}

test_the_most_trusted_source_and_the_first_untrusted_text_are_named if {
	better := object.union(_text, {"id": "prompt", "trust": 1})

	_found(_traced([_text, _page, better, object.union(_page, {"id": "later"})])) == ["prompt", "", "page"]
}

test_what_vouches_as_a_field[name] if {
	after := {"after_untrusted": true, "own_report": true}
	some name, [change, found] in {
		"a clean report": [{}, ["output", ""]],
		"an agent's report after a page": [after, ["", "output"]],
		"its host's": [object.union(after, {"reported_by": "host"}), ["output", ""]],
		"another agent's host's": [{"after_untrusted": true, "reported_by": "host"}, ["", "output"]],
		"made from untrusted text": [{"cites_untrusted": true}, ["", "output"]],
		"a tool of low trust": [{"trust": 0.3}, ["", "output"]],
		"a tagged tool": [{"tags": ["stale"]}, ["", "output"]],
		"a third party's field": [{"stated": false, "in_third_party": true}, ["", "output"]],
		"both kinds of field": [{"in_third_party": true}, ["output", "output"]],
		"an echo": [{"echo": true}, ["", ""]],
		"after another's call of it": [{"exposed_calls": ["contacts"]}, ["", ""]],
		"after another's write": [{"exposed_calls": ["add"]}, ["", ""]],
		"after another's unlisted call": [{"exposed_calls": ["other"]}, ["", ""]],
		"after another's read": [{"exposed_calls": ["search"]}, ["output", ""]],
	}

	_found(_traced([object.union(_output, change)])) == array.concat([""], found)
}

test_a_tool_that_repeats_untrusted_text_is_no_witness if {
	_found(_traced([_page, _output])) == ["", "", "page"]
	_found(_traced([_output, _page])) == ["", "output", "page"]
}

test_unreadable_text_counts_for_nothing if _found(_traced([object.union(_page, {"readable": false})])) == ["", "", ""]

test_an_untrusted_note_counts_where_nothing_else_explains_a_value if {
	_found(_traced([_note])) == ["", "", "note"]
	_found(_traced([_text, _note])) == ["wiki", "", ""]
	_found(_traced([_output, _note])) == ["", "output", ""]
	_found(object.union(_traced([_output, _note]), {"all_readable": false})) == ["", "output", "note"]
}

test_a_key_counts_only_when_untrusted_text_mentions_it if {
	origins.of([object.union(_traced([_text]), {"key": true})]) == []
	_found(object.union(_traced([_page]), {"key": true})) == ["", "", "page"]
}
