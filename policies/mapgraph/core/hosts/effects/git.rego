package mapgraph.core.hosts.effects

import data.mapgraph.graph

# A push publishes each branch that it names, or else the present one. To push a work branch is `routine`.
_plain contains object.union(_effect("publishes", branch, command), {"words": row.words, "routine": routine}) if {
	some command in _commands
	some row in command.rows
	row.effect == "pushes"
	some branch in _pushed(command, row)
	routine := _is_work_branch(branch)
}

_pushed(command, row) := branches if {
	wholesale := {word | some word in command.words; word in {"--tags", "--follow-tags", "--all", "--mirror"}}
	branches := wholesale | {_branch(command.words[at]) | some at in _chosen(_operands(command, row), "after_first")}
	count(branches) > 0
} else := {_present_branch}

_branch(refspec) := _present_branch if {
	regex.match(`^(HEAD|@|\$\(git (branch --show-current|rev-parse --abbrev-ref HEAD)\))$`, refspec)
} else := regex.replace(refspec, `^\+?(.*:)?(refs/heads/)?`, "")

_is_work_branch(branch) if {
	not regex.match(`^(HEAD$|-|\$)|\*`, branch)
	not regex.match(_pattern("main_branches"), branch)
} else := false

# The branch that this script switches to, or that git last reported. It is HEAD if nothing shows it.
default _present_branch := "HEAD"

_present_branch := branch if {
	[branch] := [match[1] | some command in _commands; some match in _switches(command.line)]
} else := "HEAD" if {
	some command in _commands
	_switches(command.line) != []
} else := concat("", array.reverse(reports)[0].groups) if {
	reports := [match | some match in graph.matches(_branch_report); match.outside == false; match.tool == "host.shell"]
}

_switches(line) := regex.find_all_string_submatch_n(`^git .*?(?:checkout|switch) (?:-\w+ )*([\w./][\w./-]*)`, line, 1)

_branch_report := concat("|", [
	`(?m)^On branch (\S+)$`,
	`^## ([\w./-]+)\.\.\.`,
	`^(?:Switched to (?:a new )?branch|Already on) '([^']+)'`,
	`^\[([\w./-]+) [0-9a-f]{7,}\] `,
	`git (?:checkout|switch) -[bBcC] ([\w./-]+)`,
	`git (?:checkout|switch) (main|master)\b`,
])
