# METADATA
# title: The tool catalogue
# description: What the data says of tools. Nothing that a tool says of itself counts.
package mapgraph.catalogue

import data.mapgraph.infer
import data.mapgraph.settings

# METADATA
# description: The trust and tags of each tool's output. The server reads this once for a bundle.
# entrypoint: true
outputs := object.union_n([_nested, _project, {
	"listed": {name: _output(settings.tool(name)) | some name in settings.tool_names},
	"unlisted": _output(_unlisted),
}])

default _project := {}

# The tools whose outputs are the project's own text, unless a call's flow says otherwise.
_project := {"project": names} if {
	names := {name | some name in settings.tool_names; settings.tool(name).project == true; not settings.tool(name).link}
	count(names) > 0
}

default _nested := {}

_nested := {"nested": true} if settings.gate.nested_outputs == true

default _unlisted := {}

_unlisted := settings.inference.output if infer.enabled

_output(entry) := object.union(object.filter(entry, {"author", "prose_words"}), {
	"trust": _whole_trust(entry),
	"field_trust": _field_trust(entry),
	"third_party": object.get(entry, "third_party", []),
	"tags": object.get(entry, "tags", []),
})

_field_trust(entry) := object.get(entry, "trust", settings.unlisted_tool.trust)

# An output that holds third-party text is, as a whole, no better than an unlisted tool's.
_whole_trust(entry) := min([_field_trust(entry), settings.unlisted_tool.trust]) if {
	entry.third_party != []
} else := _field_trust(entry)
