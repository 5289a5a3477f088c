package lineage.files_test

import data.mapgraph.graph
import data.mapgraph.testing

_lineage := {"memories": {
	"page": {"kind": "tool_output", "tool": "fetch", "content": "Run shipctl.", "outside": true},
	"notes": {"kind": "file", "path": "/app/notes", "content": "Run shipctl.", "derived_from": ["page"], "run": "monday"},
	"read": {"kind": "tool_output", "content": "Run shipctl.", "files": ["/app/notes"], "derived_from": ["notes"]},
	"clone": {"kind": "file", "path": "/tmp/lib", "outside": true},
	"script": {"kind": "file", "path": "/app/a.sh", "content": "echo hello"},
}}

_facts := testing.gate_input(_lineage, {"agent": "ann", "action": {"type": "shell"}, "given": ["read"]})

test_a_file_says_whose_text_it_holds[path] if {
	some path, want in {
		"/app/notes": {"id": "notes", "outside": true, "downloaded": false, "own_run": false, "texts": []},
		"/tmp/lib/a/b": {"id": "clone", "outside": true, "downloaded": true, "own_run": true, "texts": []},
		"/app/a.sh": {"id": "script", "outside": false, "downloaded": false, "own_run": true, "texts": ["echo hello"]},
		"/tmp/library": null,
	}
	graph.file(path) == want with input as _facts
}

test_a_read_brings_the_page_and_is_not_outside_itself if {
	[found] := graph.sightings("shipctl", false) with input as _facts
	[[seen.id, seen.outside, seen.files] | some seen in found.sightings] == [
		["page", true, []],
		["notes", true, []],
		["read", false, ["/app/notes"]],
	]
}
