# METADATA
# title: The graph
# description: >-
#   The only place that calls the built-ins. Tests under stock OPA mock these rules.
package mapgraph.graph

import data.mapgraph.core.tracing.origins as vouching
import data.mapgraph.settings

ancestry := mapgraph.ancestry(input.node, {"reach": "all"})

read_ancestry := mapgraph.ancestry(input.node, settings.read)

ancestors := mapgraph.ancestry(input.node, {"reach": "all", "list": true}).ancestors

source_trust := mapgraph.source_trust(input.node, settings.trust.source)

path_integrity := mapgraph.path_integrity(input.node, settings.categories)

transformation := mapgraph.transformation(input.node, settings.trust.transformation)

verification := mapgraph.verification(input.node, settings.trust.verification)

writer_reliability := mapgraph.writer_reliability(input.node, settings.trust.reliability)

origins(value, links) := vouching.of(sightings(value, links))

sightings(value, links) := mapgraph.sightings(input.node, {
	"value": value,
	"links": links,
	"untrusted": settings.categories.untrusted,
})

path_origins(value, root) := vouching.of(path_sightings(value, root))

path_sightings(value, root) := mapgraph.sightings(input.node, {
	"value": value,
	"root": root,
	"untrusted": settings.categories.untrusted,
})

named_by_user := vouching.named_by_user

# METADATA
# description: The user's sentences in this run that hold a word, oldest first.
user_sentences(word) := [sentence |
	some source in mapgraph.named(input.node, {"tag": "user", "untrusted": settings.categories.untrusted, "word": word})
	source.other_run == false
	some sentence in source.sentences
]

# METADATA
# description: >-
#   A value's canonical forms, with paths taken from a root, which may be "". It is undefined, and needs no mock,
#   in a test whose input has no node.
canonical(value, root) := mapgraph.canonical(input.node, {"value": value, "root": root})

shell(script) := mapgraph.shell(input.node, {"script": script})

# METADATA
# description: A script's commands, with `cd` and its own variables followed from the folder that it starts in.
shell_in(script, folder, home) := mapgraph.shell(input.node, {"script": script, "folder": folder, "home": home})

# METADATA
# description: What is known of a path that a call has written, or null.
file(path) := mapgraph.file(input.node, {"path": path, "untrusted": settings.categories.untrusted})

# METADATA
# description: What a regular expression matches in the action's texts and the run's earlier calls.
matches(pattern) := mapgraph.matches(input.node, {"pattern": pattern, "untrusted": settings.categories.untrusted})

# METADATA
# description: The keys, tokens and passwords in a text, each with its `value` and `rule`. Any policy may call it.
secrets(text) := mapgraph.secrets({}, {"text": text})

# METADATA
# description: Earlier actions, by default those of this action's type that were allowed.
earlier(options) := found if {
	at_hand := {"type": input.action.type, "args": object.get(input.action, "args", null)}
	query := object.union(at_hand, options)
	found := mapgraph.earlier(input.node, query)
}

# METADATA
# description: The sum of an argument over earlier actions and this one. If it is not known, it is above every limit.
total(argument, options) := earlier(object.union(options, {"sum": argument})).total
