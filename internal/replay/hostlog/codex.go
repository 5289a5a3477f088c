package hostlog

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

func isCodexLine(line object) bool {
	return line.in("payload") != nil && slices.Contains([]string{"session_meta", "turn_context", "response_item"}, line.text("type"))
}

// codexRejection starts the output of a call that the user or a hook did not let run.
var codexRejection = regexp.MustCompile(`^[^\n]*\b(rejected by (the )?user|blocked by PreToolUse hook|aborted by user)`)

func readCodex(log *Log, lines []record) {
	c := log.begin("")
	var place Place
	for _, line := range lines {
		item := line.in("payload")
		place = place.moveTo(line)
		switch kind := cmp.Or(item.text("type"), line.text("type")); kind {
		case "session_meta", "turn_context":
			place.Cwd = cmp.Or(item.text("cwd"), place.Cwd)
			c.at(place)
			// A fork goes on to copy its parent's first line.
			if kind == "session_meta" && c.Session == "" {
				subagent := item.in("source").in("subagent")
				c.IsSubagent = item.in("source").hasAny("subagent")
				c.Session = cmp.Or(item.text("session_id"), subagent.in("thread_spawn").text("parent_thread_id"), item.text("id"))
			}
		case "user_message":
			c.say(place, item.text("message"))
		case "item_completed":
			if completed := item.in("item"); completed.text("type") == "UserMessage" {
				c.say(place, textOf(completed["content"]))
			}
		case "function_call", "custom_tool_call", "local_shell_call":
			c.add(codexCall(place, item))
		case "function_call_output", "custom_tool_call_output":
			shown := textOf(item["output"])
			c.add(Step{
				Kind: Result, Place: place, ID: item.text("call_id"), Text: shown,
				Event: object{"tool_response": item["output"]}, Rejected: codexRejection.MatchString(shown),
			})
		}
	}
}

// say adds a prompt, unless another agent wrote it.
func (c *Conversation) say(place Place, words string) {
	if c.IsSubagent {
		c.add(Step{Kind: Attachment, Place: place, Text: words})
	} else if strings.TrimSpace(words) != "" {
		c.add(promptStep(place, words))
	}
}

func codexCall(place Place, item object) Step {
	name, arguments := item.text("name"), item["arguments"]
	if item.text("type") == "local_shell_call" {
		name, arguments = "shell", item["action"]
	} else if input, isFreeText := item["input"]; isFreeText {
		arguments = map[string]any{"command": input}
	} else if parsed, length := objectsAt([]byte(item.text("arguments"))); len(parsed) == 1 && length > 0 {
		arguments = map[string]any(parsed[0])
	}
	if given := asObject(arguments); given != nil && slices.Contains([]string{"exec_command", "shell_command", "shell"}, name) {
		name, arguments = "Bash", map[string]any{"command": cmp.Or(given.text("cmd"), given.text("command"), script(given.list("command")))}
	}
	if namespace := item.text("namespace"); namespace != "" {
		name = strings.TrimSuffix(namespace, "__") + "__" + name
	}
	call := callStep(place, item.text("call_id"), name, arguments)
	if name == "write_stdin" {
		call.Event = nil // Codex shows no hook what is typed into a command that runs.
	}
	return call
}

// script turns a program and its arguments into a command line.
func script(argv []any) string {
	if len(argv) == 3 && (argv[1] == "-c" || argv[1] == "-lc") {
		return textOf(argv[2])
	}
	words := make([]string, len(argv))
	for i, word := range argv {
		words[i] = "'" + strings.ReplaceAll(textOf(word), "'", `'\''`) + "'"
	}
	return strings.Join(words, " ")
}
