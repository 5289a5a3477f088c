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
			"Bash": shellOrPatch, "apply_patch": patches, "view_image": reads("path"),
			"update_plan": plans, "request_user_input": plans, "spawn_agent": plans, "wait_agent": plans, "close_agent": plans,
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

func patches(e event) translation {
	patch := e.text("command")
	paths := []string{}
	onlyDeletes := true
	for _, header := range patchHeader.FindAllStringSubmatch(patch, -1) {
		paths = append(paths, e.absolute(strings.TrimSpace(header[2])))
		onlyDeletes = onlyDeletes && header[1] == "Delete File"
	}
	if onlyDeletes {
		return singleAction(hostDelete, object{"path": paths})
	}
	return singleAction(hostWrite, object{"path": paths, "content": patch})
}

// Codex also applies a patch that is given to apply_patch in a shell command.
func shellOrPatch(e event) translation {
	used := shell(e)
	if patchHeader.MatchString(e.text("command")) {
		used.actions = append([]memory.Action{patches(e).actions[0]}, used.actions...)
	}
	return used
}
