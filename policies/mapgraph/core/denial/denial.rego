# METADATA
# description: CanRead with the reasons for a no, in one evaluation. Only the operator sees them.
package mapgraph.core.denial

import data.mapgraph.core.read as core
import data.mapgraph.read

outcome := {"allow": true} if {
	read.allow == true
} else := {"allow": read.allow, "causes": core.causes, "messages": _messages}

# Like CanRead, this runs no deny rule on what lineage has already ruled out.
_messages contains sprintf("%v", [message]) if {
	core.permitted
	some message in read.deny
}

# METADATA
# description: Whether only a revocation or an erasure stands in the way. The secrets in such a text still count.
# scope: document
default readable_if_unrevoked := false

readable_if_unrevoked if {
	not "scope" in core.causes
	count(read.deny) == 0
}
