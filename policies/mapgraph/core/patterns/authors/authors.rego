# METADATA
# description: The patterns by which data lists authors. They need no graph, so the graph's own rules can use them.
package mapgraph.core.patterns.authors

# METADATA
# description: Whether an author, as a tool's output names one, is the pattern or an address at its domain.
# scope: document
fits(author, pattern) if {
	author != ""
	lower(pattern) == author
}

fits(author, pattern) if {
	startswith(pattern, "*@")
	regex.match(`^[^\s@,;<>]+@[^\s@,;<>]+$`, author)
	endswith(author, lower(trim_prefix(pattern, "*")))
}
