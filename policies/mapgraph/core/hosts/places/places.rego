# METADATA
# title: Places
# description: Where a path lies, and what kind of file it is. The patterns are data, under `project`.
package mapgraph.core.hosts.places

import data.mapgraph.core.action
import data.mapgraph.graph
import data.mapgraph.settings

# METADATA
# description: The project's folder.
root := graph.canonical(action.root, "").strict.path

# METADATA
# description: The user's home folder, as far as the project's place shows it.
# scope: document
default home := "~"

home := regex.find_all_string_submatch_n(`^((?:\w:)?/(?:Users|home)/[^/]+|/root)(?:/|$)`, root, 1)[0][1]

# METADATA
# description: A path in canonical form.
absolute(path) := graph.canonical(regex.replace(path, `^~(/|$)`, concat("", [home, "$1"])), action.root).strict.path

# METADATA
# description: A path as seen from the project's folder, if it lies there.
relative(path) := "." if {
	path == root
} else := trim_prefix(path, concat("", [trim_suffix(root, "/"), "/"]))

# METADATA
# description: Whether a path is of a kind, such as secret_paths. The project's own place is left out of the match.
is(path, kind) if regex.match(object.get(settings.project, kind, `\b\B`), relative(path))

# METADATA
# description: Whether a path is a folder, or lies below it.
# scope: document
is_within(path, folder) if {
	startswith(concat("", [path, "/"]), concat("", [trim_suffix(folder, "/"), "/"]))
	not ".." in split(path, "/")
}

is_within(path, ".") if not regex.match(`^([/~$%\x60]|\w:|\.\.(/|$))`, path)

# METADATA
# description: Whether a path lies in the project, one of its worktrees, or a scratch folder.
is_workspace(path) if {
	is_within(path, root)
} else if {
	is_scratch(path)
} else if {
	some worktree in _worktrees
	is_within(path, worktree)
}

# METADATA
# description: Whether a path lies outside the project, in a temporary folder or among the host's plans and memory.
is_scratch(path) if {
	not is_within(path, root)
	not is_within(root, path)
	not ".." in split(path, "/")
	is(path, "scratch_paths")
}

# The checkout that holds the project, if that is itself a worktree.
_worktrees contains regex.find_all_string_submatch_n(`^(.+?)/\.(?:claude/)?worktrees/`, root, 1)[0][1]

# Those that git made or listed in this run.
_worktrees contains folder if {
	some match in graph.matches(_worktree_pattern)
	match.outside == false
	match.tool == "host.shell"
	folder := absolute(concat("", match.groups))
	may_be_worktree(folder)
}

_worktree_pattern := concat("|", [
	`(?m)git (?:-C \S+ )?worktree add (?:-[bB] \S+ |-\S+ )*"?([^\s"-][^\s"]*)`,
	`^(/\S+) +[0-9a-f]{7,} [\[(]`,
	`^worktree (/.+)\nHEAD `,
])

# METADATA
# description: Whether a folder lies where worktrees do, which is beside the project or in a folder for them.
may_be_worktree(folder) if {
	not is_within(root, folder)
	beside := regex.replace(folder, `/[^/.][^/]*$`, "") == regex.replace(root, `/[^/]*$`, "")
	true in {beside, contains(lower(folder), "worktree")}
}
