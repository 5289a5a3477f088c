# METADATA
# title: Coding agents
# description: What a call to a host's files, shell or pages does, for your own holds.
package mapgraph.catalogue.hosts

import data.mapgraph.core.hosts as core

# METADATA
# description: Each effect, as {"effect", "target", "command"}. It is empty for any other tool.
effects := core.listed_effects
