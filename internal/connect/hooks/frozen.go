package hooks

import (
	"regexp"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// This file is a frozen copy of a rule that is now in Rego, for older bundles, whose decisions have no effects. Do not add to it.

var fetchCommand = regexp.MustCompile(`://|(^|[^\w.-])(curl|wget|gh|glab|xh|https?|aria2c|lynx|w3m|nc|ncat|netcat|socat|ssh|scp|sftp|rsync|ftp|telnet|dig|nslookup|` +
	`git\s+(clone|fetch|pull|ls-remote)|npm\s+(view|info|search))(\.exe)?($|[\s;|&)])`)

var unquoted = strings.NewReplacer(`'`, "", `"`, "", `\`, "")

// fetchesUnderOlderBundle reports whether a command's output is from outside, where the policy has not said.
func fetchesUnderOlderBundle(action memory.Action, decision memory.Decision) bool {
	command, _ := action.Args["command"].(string)
	return action.Type == hostShell && len(decision.Effects) == 0 && fetchCommand.MatchString(unquoted.Replace(command))
}
