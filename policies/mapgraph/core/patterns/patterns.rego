# METADATA
# description: >-
#   The patterns by which data lists values and audiences.
#   A pattern clears a call, so it goes by the strict form.
package mapgraph.core.patterns

import data.mapgraph.graph

# METADATA
# description: >-
#   Whether a value, given by its kind and canonical form, fits a pattern: *@example.com for the mail
#   addresses of a domain, a folder or site that ends in /** for all below it, or else the value itself.
# scope: document
fits(kind, canonical, pattern, root) if canonical == _strict(kind, pattern, root)

fits("mail", canonical, pattern, _) if {
	startswith(pattern, "*@")
	endswith(canonical, trim_prefix(_strict("mail", pattern, ""), "*"))
}

fits("link", canonical, pattern, _) if {
	endswith(pattern, "/**")
	is_below(canonical, _strict("link", trim_suffix(pattern, "/**"), ""))
}

fits("path", canonical, pattern, root) if {
	endswith(pattern, "/**")
	_is_in_folder(canonical, _strict("path", trim_suffix(pattern, "**"), root))
}

# METADATA
# description: Whether a text, which is no pattern, is surely the value of this kind and canonical form.
is_same(kind, canonical, text) if canonical == _strict(kind, text, "")

# Only a pattern that starts with ./ is taken from the root.
# A test under stock OPA has no graph, and takes it as written.
_strict(kind, pattern, root) := form if {
	startswith(pattern, "./")
	form := graph.canonical(pattern, root).strict[kind]
} else := form if {
	form := graph.canonical(pattern, "").strict[kind]
} else := pattern

_is_in_folder(path, folder) if {
	start := concat("", [trim_suffix(folder, "/"), "/"])
	startswith(concat("", [path, "/"]), start)
	not _climbs(trim_prefix(path, folder))
}

# With no root, ./** is every relative path that does not climb.
_is_in_folder(path, ".") if {
	not regex.match(`^([/~$%]|.:)`, path)
	not _climbs(path)
}

_climbs(path) if ".." in split(path, "/")

# METADATA
# description: Whether a link is a site or folder, or a page below it. Both are in canonical form.
is_below(link, above) if {
	above != ""

	# Some servers also climb at an encoded slash, a backslash, or ..;
	not regex.match(`(?i)(/|%2f)\.\.([/;?#]|%2f|$)|%5c`, link)
	some end in ["/", "?", "#"]
	startswith(concat("", [link, "/"]), concat("", [above, end]))
}
