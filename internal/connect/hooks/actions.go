package hooks

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// The policy knows every host's built-in tools by these names.
const (
	hostShell     = "host.shell"
	hostRead      = "host.read"
	hostWrite     = "host.write"
	hostDelete    = "host.delete"
	hostFetch     = "host.fetch"
	hostSearchWeb = "host.search_web"
	hostPlan      = "host.plan"
)

var hostActions = []string{hostShell, hostRead, hostWrite, hostDelete, hostFetch, hostSearchWeb, hostPlan}

// translation is a call in the policy's terms: what must be allowed, and the name under which its result is recorded.
type translation struct {
	actions []memory.Action
	result  string
}

type translator func(event) translation

func (h *Host) translate(e event) translation {
	if tool := h.tools[e.Tool]; tool != nil {
		return tool(e)
	}
	return singleAction(e.Tool, e.Input)
}

func singleAction(action string, args object) translation {
	return translation{actions: []memory.Action{{Type: action, Args: args}}, result: action}
}

// fetchCommand matches a command whose output is recorded as fetched text. It errs towards a match, which only makes
// the policy warier. It is not project.commands.network, which lists the programs whose operands are addresses.
var fetchCommand = regexp.MustCompile(`://|(^|[^\w.-])(curl|wget|gh|glab|xh|https?|aria2c|lynx|w3m|nc|ncat|netcat|socat|ssh|scp|sftp|rsync|ftp|telnet|dig|nslookup|` +
	`git\s+(clone|fetch|pull|ls-remote)|npm\s+(view|info|search))(\.exe)?($|[\s;|&)])`)

var unquoted = strings.NewReplacer(`'`, "", `"`, "", `\`, "")

func shell(e event) translation {
	command, isText := e.Input["command"].(string)
	if !isText {
		return translation{actions: singleAction(hostShell, e.Input).actions, result: hostFetch}
	}
	script := command
	// The policy takes relative paths to start at the root.
	if e.Cwd != "" && filepath.Clean(e.Cwd) != e.root {
		script = "cd " + shellWord(e.Cwd) + "\n" + command
	}
	used := singleAction(hostShell, object{"command": script})
	if fetchCommand.MatchString(unquoted.Replace(command)) {
		used.result = hostFetch
	}
	return used
}

func reads(path string) translator {
	return func(e event) translation { return singleAction(hostRead, object{"path": e.absolute(e.text(path))}) }
}

// searches names the patterns too, since they can reach a folder of keys from above it.
func searches(folder, patterns string) translator {
	return func(e event) translation {
		e.Cwd = e.absolute(e.text(folder))
		paths := []string{e.Cwd}
		for _, pattern := range stringsIn(e.Input[patterns], nil) {
			paths = append(paths, e.absolute(pattern))
		}
		return singleAction(hostRead, object{"path": paths})
	}
}

func writes(path, content string) translator {
	return func(e event) translation {
		args := object{"content": strings.Join(stringsIn(e.Input[content], []string{"old_string"}), "\n")}
		if e.text(path) != "" {
			args["path"] = e.absolute(e.text(path))
		}
		return singleAction(hostWrite, args)
	}
}

func fetches(e event) translation { return singleAction(hostFetch, object{"url": e.Input["url"]}) }

func searchesWeb(e event) translation {
	return singleAction(hostSearchWeb, object{"query": e.Input["query"]})
}

func plans(event) translation { return singleAction(hostPlan, nil) }

// readsBackgroundOutput is for the output of a command in the background, which may have been one that fetches.
func readsBackgroundOutput(e event) translation {
	return translation{actions: plans(e).actions, result: hostFetch}
}

var plainWord = regexp.MustCompile(`^[\w@%+:,./-]+$`)

func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func shellLine(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = shellWord(word)
	}
	return strings.Join(quoted, " ")
}
