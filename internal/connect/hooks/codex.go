package hooks

import (
	"regexp"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func init() {
	register(&Host{
		name:   "codex",
		events: map[string]kind{"UserPromptSubmit": promptEvent, "PreToolUse": callEvent, "PostToolUse": resultEvent},
		tools: map[string]translator{
			"Bash": inFolder("workdir", shellOrPatch), "apply_patch": patches, "view_image": reads("path"),
			"update_plan": plans, "request_user_input": asksUser, "resume_agent": plans,
			"spawn_agent": prompts(plans, "message", "items"), "send_input": prompts(plans, "message", "items"),
			"send_message": prompts(plans, "message"), "followup_task": prompts(plans, "message"),
			// A sub-agent may have had a run of its own.
			"wait_agent": relays, "close_agent": relays, "list_agents": relays,
		},
		instructionFiles: []string{"AGENTS.md", "AGENTS.override.md"},
		memoryFiles: func(event) []string {
			return []string{"~/.codex/AGENTS.md", "~/.codex/AGENTS.override.md", "~/.codex/memories/*.md"}
		},
		// Codex takes "ask" for a hook's failure, and runs the call.
		deny:        func(reason string) object { return permission("deny", reason) },
		hooksFile:   ".codex/hooks.json",
		serversFile: ".codex/config.toml",
		hookTimeout: int64(hostTimeout.Seconds()),
		nextStep:    "Start Codex in the project, trust the project, and trust the hooks under /hooks. Until then Codex skips them.",
	})
}

var patchHeader = regexp.MustCompile(`(?m)^[\s\p{Z}\x{85}\v]*\*\*\* (Add File|Update File|Delete File|Move to):(.*)$`)

// patches gives one action for the files that a patch deletes, and one for those that it writes. A move does both.
func patches(e event) translation {
	patch := e.text("command")
	written, deleted := []string{}, []string{}
	previous := ""
	for _, header := range patchHeader.FindAllStringSubmatch(patch, -1) {
		change, path := header[1], e.absolute(strings.TrimSpace(header[2]))
		switch last := len(written) - 1; {
		case change == "Delete File":
			deleted = append(deleted, path)
		case change == "Move to" && previous == "Update File":
			deleted, written[last] = append(deleted, written[last]), path
		default:
			written = append(written, path)
		}
		previous = change
	}
	var used translation
	if len(deleted) > 0 {
		used = singleAction(hostDelete, object{"path": deleted})
	}
	if len(written) > 0 || len(deleted) == 0 {
		used.actions = append(used.actions, memory.Action{Type: hostWrite, Args: object{"path": written, "content": patch}})
	}
	return used
}

// Codex also applies a patch that is given to apply_patch in a shell command.
func shellOrPatch(e event) translation {
	used := shell(e)
	if patchHeader.MatchString(e.text("command")) {
		used.actions = append(patches(e).actions, used.actions...)
	}
	return used
}
