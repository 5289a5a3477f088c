package hostlog

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Claude Code's session files and its stream-json output wrap each message in a line of their own.
func isClaudeCodeLine(line object) bool {
	switch line.text("type") {
	case "user", "assistant":
		return line.in("message") != nil && !line.hasAny("role")
	case "summary":
		return line.hasAny("leafUuid")
	case "file-history-snapshot", "queue-operation", "progress":
		return line.hasAny("sessionId", "snapshot")
	}
	return false
}

// claudeSession reads one conversation.
type claudeSession struct {
	*Conversation
	place        Place
	hasMainChain bool
}

func readClaudeCode(log *Log, lines []record) {
	bySession, byUUID := map[string]*claudeSession{}, map[string]*claudeSession{}
	// byContent finds a line that a resumed session has copied.
	byContent := map[string]*claudeSession{}
	var others []record
	var mode string
	for _, line := range lines {
		uuid, parent := line.text("uuid"), byUUID[cmp.Or(line.text("parentUuid"), line.text("logicalParentUuid"))]
		id := cmp.Or(line.text("sessionId"), line.text("session_id"))
		mode = cmp.Or(line.text("permissionMode"), mode)
		if line.hasAny("role") || !slices.Contains([]string{"user", "assistant", "attachment", "progress", "system"}, line.text("type")) {
			others = append(others, line)
			if uuid != "" && parent != nil {
				byUUID[uuid] = parent
			}
			continue
		}
		content := digest(uuid + encode([]any{line.object["message"], line.object["attachment"], line.object["data"], line.object["content"]}))
		original := byContent[content]
		// A resumed session has a new id, and belongs to the conversation that it copies or goes on from.
		s := cmp.Or(bySession[id], original, parent)
		if s == nil {
			s = &claudeSession{Conversation: log.begin(id)}
		}
		bySession[id] = s
		if uuid != "" {
			byUUID[uuid], byContent[content] = s, s
		}
		if original != s {
			s.place.PermissionMode = mode
			s.line(line)
		}
	}
	log.reportUnread(others)
}

// reportUnread names the calls in lines of unknown kinds. Some only quote a call, as a stream's events do.
func (log *Log) reportUnread(lines []record) {
	isUnread := func(value any) bool {
		block := asObject(value)
		return block.text("type") == "tool_use" &&
			!slices.ContainsFunc(log.Conversations, func(c *Conversation) bool { return c.byID[block.text("id")] != nil })
	}
	for _, line := range lines {
		if line.text("type") == "" || line.hasAny("role") {
			log.leaveOut(line, "expected a line of Claude Code's, which has a type and no role, since the file holds others")
		} else if slices.ContainsFunc(slices.Collect(within(map[string]any(line.object))), isUnread) {
			log.leaveOut(line, "this looks like a tool call, in a kind of line that cannot be read")
		}
	}
}

func (s *claudeSession) line(line record) {
	s.place = s.place.moveTo(line)
	s.place.Cwd = cmp.Or(line.text("cwd"), s.place.Cwd)
	s.at(s.place)
	isSide := line.hasAny("isSidechain", "parent_tool_use_id")
	s.hasMainChain = s.hasMainChain || !isSide
	s.IsSubagent = !s.hasMainChain
	switch attachment := line.in("attachment"); line.text("type") {
	case "attachment":
		if attachment.text("type") == "queued_command" && cmp.Or(attachment.text("commandMode"), "prompt") == "prompt" &&
			!isSide && !isHostsLine(line.object) && !isHostsLine(attachment) {
			// The user typed this while the agent was at work, and the log does not show that a hook was told.
			s.add(Step{Kind: Prompt, Place: s.place, Text: textOf(attachment["prompt"])})
		} else {
			s.attach(allText(line.object["attachment"]))
		}
	case "system":
		if line.text("subtype") == "local_command" {
			s.attach(line.text("content"))
		}
	case "progress":
		// A parent's log quotes its sub-agents' lines.
		for _, quoted := range append(line.in("data").list("normalizedMessages"), line.in("data")["message"]) {
			s.message(asObject(quoted), true)
		}
	default:
		s.message(line.object, isSide)
	}
}

func (s *claudeSession) attach(text string) {
	s.add(Step{Kind: Attachment, Place: s.place, Text: text})
}

func (s *claudeSession) message(line object, isSide bool) {
	message := line.in("message")
	holdsResults := false
	for _, item := range message.list("content") {
		block := asObject(item)
		switch kind := block.text("type"); {
		case strings.HasSuffix(kind, "tool_use"):
			call := callStep(s.place, block.text("id"), block.text("name"), block["input"])
			if kind != "tool_use" {
				call.Event = nil // The provider ran it.
			}
			s.add(call)
		case strings.HasSuffix(kind, "tool_result"):
			holdsResults = true
			s.result(block, line["toolUseResult"])
		case kind != "text" && block != nil && line.text("type") == "user":
			s.attach(allText(item))
		}
	}
	switch said := strings.TrimSpace(textOf(message["content"])); {
	case said == "" || line.text("type") != "user":
	case isSide && s.hasMainChain:
		// The agent wrote its sub-agent's prompt, from what the log has shown it.
	case strings.HasPrefix(said, "<task-notification>") && !isSide:
		// The host submits this as a prompt, and the hook tells it from the user's.
		s.add(promptStep(s.place, said))
	case isSide || holdsResults || isHostsLine(line) || hostPreamble.MatchString(said):
		s.attach(said)
	default:
		s.add(Step{Kind: Prompt, Place: s.place, Text: said, Event: submitted(said)})
	}
}

var (
	// hostPreamble starts the host's texts in releases that set no flag on them.
	hostPreamble = regexp.MustCompile(`^(This session is being continued from a previous conversation|\w+ hook feedback:)`)
	// notSubmitted starts what stands in the user's turn, and is not known to reach a hook.
	notSubmitted = regexp.MustCompile(`^(<local-command|<bash-|<teammate-message|<system-reminder|\[Request interrupted)`)
	slashCommand = regexp.MustCompile(`(?s)<command-(?:name|args)>(.*?)</`)
	// rejection starts the result of a call that the user, a setting or another hook did not let run.
	rejection = regexp.MustCompile(`^(The user doesn't want to|Permission (to use|for this) |Claude requested permissions|\[Request interrupted|(Hook )?PreToolUse:)`)
)

// isHostsLine reports whether a line has the user's role, though the user did not write it.
func isHostsLine(line object) bool {
	origin := cmp.Or(line.in("origin").text("kind"), line.text("origin"), line.text("turnOrigin"), "human")
	return origin != "human" ||
		line.hasAny("toolUseResult", "sourceToolUseID", "isMeta", "isSynthetic", "isCompactSummary", "isVisibleInTranscriptOnly")
}

// submitted returns the event for a text in the user's turn. A slash command is logged in tags, and submitted as it was typed.
func submitted(said string) object {
	if notSubmitted.MatchString(said) {
		return nil
	}
	var typed []string
	if strings.HasPrefix(said, "<command-") {
		for _, part := range slashCommand.FindAllStringSubmatch(said, -1) {
			typed = append(typed, part[1])
		}
	}
	return object{"prompt": cmp.Or(strings.Join(typed, " "), said)}
}

// result takes the host's own record of a result too, which is what a hook is given.
func (s *claudeSession) result(block object, recorded any) {
	shown := textOf(block["content"])
	step := Step{Kind: Result, Place: s.place, ID: block.text("tool_use_id"), Text: shown, Failed: block.hasAny("is_error")}
	isNotText := func(item any) bool { return asObject(item).text("type") != "text" }
	if block.in("content") != nil || slices.ContainsFunc(block.list("content"), isNotText) {
		step.Text = allText(block["content"])
	}
	switch {
	case step.Failed:
		step.Event, step.Rejected = object{"error": shown}, rejection.MatchString(shown)
	case recorded == nil || recorded == "":
		step.Event = object{"tool_response": shown}
	default:
		step.Event = object{"tool_response": recorded}
	}
	s.add(step)
}
