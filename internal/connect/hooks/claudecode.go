package hooks

func init() {
	register(&Host{
		name: "claude-code",
		events: map[string]kind{
			"UserPromptSubmit": promptEvent, "PreToolUse": callEvent, "PostToolUse": resultEvent, "PostToolUseFailure": resultEvent,
		},
		tools: map[string]translator{
			"Bash": shell, "Monitor": shell,
			"Read": reads("file_path"), "LS": reads("path"), "Glob": searches("path", "pattern"), "Grep": searches("path", "glob"),
			"Write": writes("file_path", "content"), "Edit": writes("file_path", "new_string"),
			"MultiEdit": writes("file_path", "edits"), "NotebookEdit": writes("notebook_path", "new_source"),
			"WebFetch": fetches, "WebSearch": searchesWeb,
			"TodoWrite": plans, "TaskCreate": plans, "TaskUpdate": plans, "TaskGet": plans, "TaskList": plans,
			"EnterPlanMode": plans, "ExitPlanMode": plans, "AskUserQuestion": plans, "Task": plans, "Agent": plans,
			"Skill": plans, "ToolSearch": plans, "KillShell": plans, "TaskStop": plans,
			"BashOutput": readsBackgroundOutput, "TaskOutput": readsBackgroundOutput,
		},
		attachmentMarker: "<task-notification>",
		hiddenFields:     []string{"base64", "structuredPatch", "originalFile"},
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

func permission(decision, reason string) object {
	return object{"hookSpecificOutput": object{"hookEventName": "PreToolUse", "permissionDecision": decision, "permissionDecisionReason": reason}}
}
