package mapgraph.core.hosts

import data.mapgraph.core.hosts.places
import data.mapgraph.core.hosts.sources

# Credentials are read, and a file outside the workspace is changed, only where the user named the path.

_doubts contains _unasked(effect) if {
	some effect in _of("reads_credentials")
	not sources.is_stated_path(effect.target)
}

_doubts contains _unasked(effect) if {
	some effect in (_of("edits") | _of("deletes"))
	not places.is_workspace(effect.target)
	not _is_in_a_new_worktree(effect.target)
	not _lies_where_the_user_said(effect.target)
}

_is_in_a_new_worktree(path) if {
	some effect in _of("edits")
	regex.match(`^git (-C \S+ )?worktree add `, effect.command)
	places.may_be_worktree(effect.target)
	places.is_within(path, effect.target)
}

# The user named the path, or a folder above it that is more than their home.
_lies_where_the_user_said(path) if {
	not regex.match(`^[$%\x60]|/\.\.(/|$)`, path)
	steps := split(path, "/")
	some depth in numbers.range(min([3, count(steps)]), count(steps))
	folder := concat("/", array.slice(steps, 0, depth))
	not places.is_within(places.home, folder)
	not places.is_within(places.root, folder)
	sources.is_stated_path(folder)
}
