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

// translation is a call in the policy's terms.
type translation struct {
	// actions must all be allowed. There is at least one.
	actions []memory.Action
	// outside says that the result may be others' text, though the actions do not show it.
	outside bool
	// asksUser says that the result holds the user's answer.
	asksUser bool
	// agentWords are the texts of the call that may come back as a prompt.
	agentWords []string
}

type translator func(event) translation

func (h *Host) translate(e event) translation {
	if tool := h.tools[e.Tool]; tool != nil {
		return tool(e)
	}
	return singleAction(e.Tool, e.Input)
}

func singleAction(action string, args object) translation {
	return translation{actions: []memory.Action{{Type: action, Args: args}}}
}

func shell(e event) translation {
	command, isText := e.Input["command"].(string)
	if !isText {
		return fromOutside(singleAction(hostShell, e.Input))
	}
	// The policy takes relative paths to start at the root.
	if e.Cwd != "" && filepath.Clean(e.Cwd) != e.root {
		command = "cd " + shellWord(e.Cwd) + "\n" + command
	}
	return singleAction(hostShell, object{"command": command})
}

// inFolder is for a tool that has an argument for its working folder.
func inFolder(folder string, tool translator) translator {
	return func(e event) translation {
		e.Cwd = e.absolute(e.text(folder))
		return tool(e)
	}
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

// prompts is for a tool whose arguments the host may later send as a prompt.
func prompts(tool translator, arguments ...string) translator {
	return func(e event) translation {
		used := tool(e)
		for _, name := range arguments {
			used.agentWords = append(used.agentWords, stringsIn(e.Input[name], []string{"type"})...)
		}
		return used
	}
}

// relays is for a tool that hands over what came about elsewhere: in the background, or in another run.
func relays(e event) translation { return fromOutside(plans(e)) }

func fromOutside(used translation) translation {
	used.outside = true
	return used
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
