# METADATA
# title: The tool catalogue
# description: What the data says of tools. Nothing that a tool says of itself counts.
package mapgraph.catalogue

import data.mapgraph.settings

# METADATA
# description: The trust and tags of each tool's output. The server reads this once for a bundle.
# entrypoint: true
outputs := {
	"listed": {name: _output(settings.tool(name)) | some name in settings.tool_names},
	"unlisted": _output({}),
}

_output(entry) := {
	"trust": object.get(entry, "trust", settings.unlisted_tool.trust),
	"tags": object.get(entry, "tags", []),
}
