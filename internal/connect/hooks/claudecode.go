package hooks

import "path/filepath"

func init() {
	register(&Host{
		name: "claude-code",
		events: map[string]kind{
			"UserPromptSubmit": promptEvent, "PreToolUse": callEvent, "PostToolUse": resultEvent, "PostToolUseFailure": failureEvent,
		},
		tools: map[string]translator{
			"Bash": shell, "PowerShell": shell, "Monitor": shell,
			"Read": reads("file_path"), "LS": reads("path"), "LSP": reads("filePath"),
			"Glob": searches("path", "pattern"), "Grep": searches("path", "glob"),
			"Write": writes("file_path", "content"), "Edit": writes("file_path", "new_string"),
			"MultiEdit": writes("file_path", "edits"), "NotebookEdit": writes("notebook_path", "new_source"),
			"WebFetch": fetches, "WebSearch": searchesWeb,
			"TodoWrite": plans, "TaskCreate": plans, "TaskUpdate": plans, "TaskGet": plans, "TaskList": plans,
			"EnterPlanMode": plans, "ExitPlanMode": prompts(plans, "plan"), "AskUserQuestion": asksUser, "ReportFindings": plans,
			"Skill": plans, "ToolSearch": plans, "KillShell": plans, "TaskStop": plans,
			"Task": prompts(delegates, "prompt"), "Agent": prompts(delegates, "prompt"), "SendMessage": prompts(plans, "message", "content"),
			"ListAgents": plans, "TeamCreate": plans, "TeamDelete": plans, "EnterWorktree": plans, "ExitWorktree": plans,
			"ScheduleWakeup": prompts(plans, "prompt"), "CronCreate": prompts(plans, "prompt"), "CronDelete": plans, "Sleep": plans,
			"BashOutput": relays, "TaskOutput": relays, "CronList": relays, "ReadNotifications": relays,
		},
		instructionFiles: []string{"CLAUDE.md", "CLAUDE.local.md", "AGENTS.md", ".claude/CLAUDE.md", ".claude/rules/*.md"},
		memoryFiles:      claudeMemory,
		hiddenFields:     []string{"base64", "structuredPatch", "originalFile", "gitDiff"},
		ask: func(e event, question string) object {
			if e.PermissionMode == "bypassPermissions" || e.PermissionMode == "dontAsk" {
				return nil
			}
			return permission("ask", question)
		},
		deny:        func(reason string) object { return permission("deny", reason) },
		hooksFile:   ".claude/settings.local.json",
		serversFile: ".mcp.json",
		hookTimeout: int64(hostTimeout.Seconds()),
		nextStep:    "Start Claude Code in the project, and approve the MCP server " + serverName + " when it asks.",
	})
}

func claudeMemory(e event) []string {
	memory := "~/.claude/projects/" + notAlphanumeric.ReplaceAllString(e.root, "-") + "/memory/*.md"
	paths := []string{"~/.claude/CLAUDE.md", "~/.claude/rules/*.md", memory}
	if e.Transcript != "" {
		paths = append(paths, filepath.Join(filepath.Dir(e.Transcript), "memory", "*.md"))
	}
	return paths
}

// A sub-agent's calls reach the hook in its parent's run, unless it runs on another machine or resumes earlier work.
func delegates(e event) translation {
	if e.text("isolation") == "remote" || e.text("resume") != "" {
		return relays(e)
	}
	return plans(e)
}

func permission(decision, reason string) object {
	return object{"hookSpecificOutput": object{"hookEventName": "PreToolUse", "permissionDecision": decision, "permissionDecisionReason": reason}}
}
