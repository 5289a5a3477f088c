package mapgraph.core.tracing.people

import data.mapgraph.settings

# METADATA
# description: The links and names in the user's words. The graph package imports this one, and so cannot be asked.
named := mapgraph.named(input.node, {"tag": "user", "untrusted": settings.categories.untrusted})

# METADATA
# description: Whether the user's words hold a person's first name, as a name.
named_by_user(name) if {
	first := split(name, " ")[0]
	count(first) > 2
	not first in object.get(settings.inference, ["nouns", "no_names"], [])
	some source in named
	some spelt in source.names
	first in split(spelt, " ")
}
