package hooks

import (
	"path/filepath"
	"regexp"
	"strings"
)

func init() {
	register(&Host{
		name:   "gemini",
		events: map[string]kind{"BeforeAgent": promptEvent, "BeforeTool": callEvent, "AfterTool": resultEvent},
		tools: map[string]translator{
			"run_shell_command": inFolder("dir_path", shell),
			"read_file":         reads("file_path"), "list_directory": reads("dir_path"), "read_many_files": searches("dir_path", "include"),
			"glob": searches("dir_path", "pattern"), "grep_search": searches("dir_path", "include_pattern"),
			"write_file": writes("file_path", "content"), "replace": writes("file_path", "new_string"),
			"web_fetch": fetchesFromPrompt, "google_web_search": searchesWeb,
			"write_todos": plans, "ask_user": asksUser, "enter_plan_mode": plans, "exit_plan_mode": plans, "update_topic": plans,
			"activate_skill": plans, "get_internal_docs": plans, "complete_task": plans,
			"tracker_create_task": plans, "tracker_update_task": plans, "tracker_get_task": plans, "tracker_list_tasks": plans,
			"tracker_add_dependency": plans, "tracker_visualize": plans,
			// A sub-agent may run on another machine.
			"invoke_agent": prompts(relays, "prompt"),
		},
		instructionFiles: []string{"GEMINI.md"},
		memoryFiles:      geminiMemory,
		hiddenFields:     []string{"returnDisplay", "inlineData"},
		// Its reference has no "ask", and a release that does not know the word runs the call.
		deny:        func(reason string) object { return object{"decision": "deny", "reason": reason} },
		hooksFile:   ".gemini/settings.json",
		serversFile: ".gemini/settings.json",
		hookTimeout: hostTimeout.Milliseconds(),
		nextStep:    "Start Gemini CLI in the project, and trust the folder if it asks.",
	})
}

// geminiMemory finds the project's memory beside its folder of transcripts.
func geminiMemory(e event) []string {
	paths := []string{"~/.gemini/GEMINI.md"}
	if e.Transcript != "" {
		paths = append(paths, filepath.Join(filepath.Dir(e.Transcript), "..", "memory", "*.md"))
	}
	return paths
}

var link = regexp.MustCompile(`(?i)[a-z][a-z0-9+.-]*://\S+`)

func fetchesFromPrompt(e event) translation {
	urls := []string{}
	if url := e.text("url"); url != "" {
		urls = append(urls, url)
	}
	for _, url := range link.FindAllString(e.text("prompt"), -1) {
		urls = append(urls, strings.TrimRight(url, ".,;"))
	}
	return singleAction(hostFetch, object{"url": urls})
}
