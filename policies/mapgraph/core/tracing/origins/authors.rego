package mapgraph.core.tracing.origins

import data.mapgraph.core.patterns.authors
import data.mapgraph.settings

# METADATA
# description: The links and names in the user's words. The graph package imports this one, and so cannot be asked.
named_by_user := mapgraph.named(input.node, {"tag": "user", "untrusted": settings.categories.untrusted})

# The catalogue lists this author of the tool's records.
_trusts(tool, author) if {
	some pattern in settings.tool(tool).trusted_authors
	authors.fits(author, pattern)
}

# The policy has chosen to trust whoever bears a first name that the user wrote. No profile does.
_trusts(_, author) if {
	settings.gate.accept.named_authors
	first := regex.split(`[^a-z]+`, author)[0]
	count(first) > 2
	not first in object.get(settings.inference, ["nouns", "no_names"], [])
	some source in named_by_user
	some name in source.names
	first in split(name, " ")
}
