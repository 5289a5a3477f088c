# METADATA
# title: Settings
# description: >-
#   The profile's data with the author's own laid over it. Objects merge key by key; a list is
#   replaced whole. Each section merges apart, so that a query pays only for what it reads.
package mapgraph.settings

import data.mapgraph.catalogue.shipped

default _config := {}

_config := data.mapgraph.config

_section(name) := object.union(data.mapgraph.profile[name], object.get(_config, name, {}))

_optional_section(name) := object.union(object.get(data.mapgraph.profile, name, {}), object.get(_config, name, {}))

read := _section("read")

# METADATA
# description: Settings for search. The server reads them once for a bundle.
# entrypoint: true
retrieval := _section("retrieval")

# METADATA
# description: Settings for the decision log. The server reads them once for a bundle.
# entrypoint: true
log := _section("log")

lineage := _optional_section("lineage")

project := _optional_section("project")

secrets := _optional_section("secrets")

inference := _optional_section("inference")

# METADATA
# description: The author's own data, such as teams.
custom := _optional_section("custom")

categories := _section("categories")

trust := _section("trust")

gate := _section("gate")

# METADATA
# description: >-
#   gate.trace_poisoned. Data that has `ask_for` without this key may be older than the key, and keeps
#   the meaning that it had: tracing clears poisoned support only if `ask_for` lists untrusted.
trace_poisoned := _trace_poisoned_in(_config.gate) if {
	is_boolean(_trace_poisoned_in(_config.gate))
} else := _trace_poisoned_in(data.mapgraph.profile.gate)

_trace_poisoned_in(layer) := layer.trace_poisoned if {
	is_boolean(layer.trace_poisoned)
} else := count([cause | some cause in causes; cause == "untrusted"]) > 0 if {
	causes := layer.ask_for
}

verify := _section("verify")

identity := _section("identity")

unlisted_tool := _section("unlisted_tool")

_catalogues := object.get(_config, "catalogues", [])

tool_names := object.keys(_section("tools")) | shipped.tool_names(_catalogues)

# METADATA
# description: A tool's entry under `tools`, or else in a shipped catalogue. Undefined for an unlisted tool.
tool(name) := entry if {
	entry := object.union(
		object.get(data.mapgraph.profile.tools, name, {}),
		object.get(_config, ["tools", name], {}),
	)
	entry != {}
} else := object.union(shipped.entry(_catalogues, name), shipped.in_project(_catalogues, name)) if {
	_has_guarded_project
} else := shipped.entry(_catalogues, name)

# Without the profile's list of start-up files, a free hand in the project would include those.
_has_guarded_project if {
	startswith(input.attributes.root, "/")
	object.get(project, "protected_paths", "") != ""
}
