package hostlog

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

func isGeminiHeader(line object) bool { return line.hasAny("sessionId") && line.hasAny("projectHash") }

// readGemini reads a session that is one object with its messages, or a header and then a line for each change.
func readGemini(log *Log, lines []record) {
	c := log.begin("")
	for _, line := range lines {
		if isGeminiHeader(line.object) && c.Session == "" {
			c.Session, c.Project, c.IsSubagent = line.text("sessionId"), line.text("projectHash"), line.text("kind") == "subagent"
			c.Start, _ = time.Parse(time.RFC3339, line.text("startTime")) // Without one, it plays first.
			if c.IsSubagent {
				c.Session = filepath.Base(filepath.Dir(line.file))
			}
		}
	}
	c.Root = folderWithDigest(lines, c.Project)
	var place Place
	for _, message := range geminiMessages(lines) {
		place = place.moveTo(message)
		if said := textOf(message.object["content"]); message.text("type") == "user" && strings.HasPrefix(said, "<session_context>") {
			c.add(Step{Kind: Attachment, Place: place, Text: said})
		} else if message.text("type") == "user" {
			c.say(place, said)
		}
		for _, call := range message.list("toolCalls") {
			c.geminiCall(place, asObject(call))
		}
	}
}

// geminiMessages returns each message as it was last written. One that was rewound stays, since its calls were made.
func geminiMessages(lines []record) []record {
	var messages []record
	positions := map[string]int{}
	for _, line := range lines {
		for _, item := range append(append(line.list("messages"), line.in("$set").list("messages")...), map[string]any(line.object)) {
			message := record{asObject(item), line.file, line.line}
			if position, isKnown := positions[message.text("id")]; !isKnown || message.text("id") == "" {
				positions[message.text("id")] = len(messages)
				messages = append(messages, message)
			} else if len(message.list("toolCalls")) >= len(messages[position].list("toolCalls")) {
				messages[position] = message
			}
		}
	}
	return messages
}

// mcpDisplayName is the only place where the log tells a server's name from its tool's.
var mcpDisplayName = regexp.MustCompile(`^(\S+) \((.+) MCP Server\)$`)

func (c *Conversation) geminiCall(place Place, logged object) {
	id := cmp.Or(logged.text("id"), fmt.Sprint("step-", len(c.Steps)))
	call := callStep(place, id, logged.text("name"), logged["args"])
	if names := mcpDisplayName.FindStringSubmatch(logged.text("displayName")); names != nil {
		call.Event["mcp_context"] = object{"tool_name": names[1], "server_name": names[2]}
	}
	c.add(call)
	if logged["result"] == nil {
		return
	}
	shown := textOf(logged["result"])
	for part := range within(logged["result"]) {
		if response := asObject(part).in("functionResponse"); response != nil {
			shown += "\n" + allText(response["response"])
		}
	}
	result := Step{Kind: Result, Place: place, ID: id, Text: strings.TrimSpace(shown), Rejected: logged.text("status") == "cancelled"}
	if !result.Rejected {
		result.Event = object{"tool_response": object{"llmContent": result.Text}}
	}
	c.add(result)
}

// absolutePath runs to the end of a line, since a folder's name may have spaces.
var absolutePath = regexp.MustCompile(`(?:^|[\s"'=(` + "`" + `])((?:/|[A-Za-z]:\\)[^\n]{1,300})`)

// folderWithDigest finds the project's folder among the paths that a log mentions. It returns "" if none has the digest.
func folderWithDigest(lines []record, want string) string {
	for _, line := range lines {
		for _, match := range absolutePath.FindAllStringSubmatch(allText(map[string]any(line.object)), -1) {
			path := match[1] + "/"
			for end, next := range path {
				if strings.ContainsRune("/\\ \"'`),.:;", next) && digest(path[:end]) == want {
					return path[:end]
				}
			}
		}
	}
	return ""
}
