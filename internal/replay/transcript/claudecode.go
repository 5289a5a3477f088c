package transcript

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// Claude Code's session files and its stream-json output wrap each message in a line of their own.
func isClaudeCodeLine(n *yaml.Node) bool {
	switch word(n, "type") {
	case "user", "assistant":
		return isMapping(field(n, "message")) && !hasKey(n, "role")
	case "summary":
		return has(n, "leafuuid")
	case "file-history-snapshot", "queue-operation", "progress":
		return has(n, "sessionid", "snapshot")
	}
	return false
}

// session is one conversation. Its sub-agents belong to it, as they do behind the hooks.
type session struct {
	*reader
	// seen holds the calls and results so far by id, since lines repeat them.
	seen map[string][]int
	// hasMainChain is unset in a file that a sub-agent has to itself.
	hasMainChain bool
}

type claudeCodeLog struct {
	sessions          []*session
	bySession, byUUID map[string]*session
	// byContent finds a line that a resumed session has copied.
	byContent map[string]*session
	read      map[*yaml.Node]bool
}

func readClaudeCode(lines []*yaml.Node) ([]*thread, error) {
	log := claudeCodeLog{bySession: map[string]*session{}, byUUID: map[string]*session{}, byContent: map[string]*session{}, read: map[*yaml.Node]bool{}}
	for _, line := range lines {
		if err := log.line(line); err != nil {
			return nil, err
		}
	}
	threads := []*thread{}
	decided := map[string]bool{}
	for _, s := range log.sessions {
		threads = append(threads, &thread{entries: s.entries})
		for _, e := range s.entries {
			decided[e.id] = decided[e.id] || e.Kind == Call
		}
	}
	// Other lines quote calls, such as stream events and the list of those that were denied.
	rest := search{read: log.read, inWords: true, repeats: func(call entry) bool { return call.id != "" && decided[call.id] }}
	for _, line := range lines {
		if err := rest.within("line", line); err != nil {
			return nil, err
		}
	}
	return threads, nil
}

func (log *claudeCodeLog) line(n *yaml.Node) error {
	kind := word(n, "type")
	if kind == "" || hasKey(n, "role") {
		return textfile.Errorf(n.Line, "expected a line of Claude Code's, which has a type and no role, since the file holds others")
	}
	if kind == "tool_use_summary" {
		log.read[n] = true
	}
	body := field(n, "message", "attachment", "data", "content")
	uuid := word(n, "uuid")
	if !slices.Contains([]string{"user", "assistant", "attachment", "progress", "system"}, kind) || body == nil {
		if parent := log.byUUID[word(n, "parentuuid", "logicalparentuuid")]; parent != nil && uuid != "" {
			log.byUUID[uuid] = parent
		}
		return nil
	}
	content := uuid + asJSON(body)
	original := log.byContent[content]
	s := log.sessionOf(n, original)
	if uuid != "" {
		log.byUUID[uuid], log.byContent[content] = s, s
	}
	if original == s {
		log.read[n] = true
		return nil
	}
	isSide := isSet(n, "issidechain") || has(n, "parenttooluseid")
	s.hasMainChain = s.hasMainChain || !isSide || kind == "progress"
	return s.line(n, isSide)
}

// sessionOf gives a resumed session, which has a new id, to the conversation that it copies or goes on from.
func (log *claudeCodeLog) sessionOf(line *yaml.Node, original *session) *session {
	id := word(line, "sessionid")
	s := cmp.Or(log.bySession[id], original, log.byUUID[word(line, "parentuuid", "logicalparentuuid")])
	if s == nil {
		s = &session{reader: newReader(), seen: map[string][]int{}}
		s.read = log.read
		log.sessions = append(log.sessions, s)
	}
	log.bySession[id] = s
	return s
}

func (s *session) line(n *yaml.Node, isSide bool) error {
	// This is the host's own record of a result, which the model is not given.
	s.read[field(n, "tooluseresult")] = true
	before := len(s.entries)
	var err error
	switch message := field(n, "message"); word(n, "type") {
	case "assistant":
		err = s.assistant(messageOf(message, "assistant"))
	case "user":
		err = s.prompt(n, field(message, "content"), isSide)
	case "attachment":
		attachment := field(n, "attachment")
		if word(attachment, "type") == "queued_command" && cmp.Or(word(attachment, "commandmode"), "prompt") == "prompt" && !isHostsLine(n) {
			// The user typed this while the agent was at work.
			err = s.prompt(attachment, field(attachment, "prompt"), isSide)
		} else if attachment != nil {
			s.read[attachment] = true
			s.say(Attachment, n.Line, mediaText(word(attachment, "type"), attachment))
		}
	case "system":
		if word(n, "subtype") == "local_command" {
			s.say(Attachment, n.Line, outputText(field(n, "content")))
		}
	case "progress":
		return s.progress(field(n, "data"))
	}
	s.dropRepeats(before)
	return err
}

// progress reads the lines of a sub-agent that its parent's log quotes.
func (s *session) progress(data *yaml.Node) error {
	for _, line := range slices.Concat(each(field(data, "normalizedmessages")), each(field(data, "message"))) {
		if isClaudeCodeLine(line) {
			if err := s.line(line, true); err != nil {
				return err
			}
		}
	}
	return nil
}

// isHostsLine reports whether a line has the user's role, though the user did not write it.
func isHostsLine(n *yaml.Node) bool {
	origin := cmp.Or(word(field(n, "origin"), "kind"), word(n, "origin", "turnorigin"), "human")
	return origin != "human" || has(n, "tooluseresult", "sourcetooluseid") ||
		slices.ContainsFunc([]string{"ismeta", "issynthetic", "iscompactsummary", "isvisibleintranscriptonly"}, func(flag string) bool { return isSet(n, flag) })
}

var (
	// leadingTag finds the host's tags that we don't know, which all have a - or _ in their name.
	leadingTag = regexp.MustCompile(`^\s*<[a-z]+[-_][\w-]+[\s>]`)
	// hostPreamble starts the host's texts in releases that set no flag on them.
	hostPreamble = regexp.MustCompile(`^(This session is being continued from a previous conversation|\w+ hook feedback:)`)
	// typedTag marks what the user typed as a command.
	typedTag = regexp.MustCompile(`^\s*<(command-(name|message|args)|bash-input|user-memory-input)>`)
)

func (s *session) prompt(line, content *yaml.Node, isSide bool) error {
	author := User
	switch {
	case isHostsLine(line) || holdsResults(content) || isSide && !s.hasMainChain:
		author = Attachment
	case isSide:
		// The agent wrote its sub-agent's prompt, from what the log has shown it.
		author = assistant
	}
	before := len(s.entries)
	if err := s.content(author, content); err != nil {
		return err
	}
	for i := before; i < len(s.entries); i++ {
		e := &s.entries[i]
		isTagged := leadingTag.MatchString(e.Text) && (!typedTag.MatchString(e.Text) || strings.Contains(e.Text, "<command-contents>"))
		if e.Kind == User && (isTagged || hostPreamble.MatchString(e.Text)) {
			e.Kind = Attachment
		}
	}
	return nil
}

// dropRepeats takes out the calls and results, from this entry on, that an earlier line had.
func (s *session) dropRepeats(from int) {
	fresh := slices.Clone(s.entries[from:])
	s.entries = s.entries[:from]
	for _, e := range fresh {
		if e.id == "" || !s.repeats(e) {
			s.seen[e.id] = append(s.seen[e.id], len(s.entries))
			s.entries = append(s.entries, e)
		}
	}
}

func (s *session) repeats(e entry) bool {
	for _, at := range s.seen[e.id] {
		switch earlier := &s.entries[at]; {
		case e.Kind == Result && earlier.key() == e.key(), e.Kind == Call && e.isCopyOf(*earlier):
			return true
		case earlier.Kind == Call && earlier.isCopyOf(e):
			// The first line was written before the arguments had arrived.
			earlier.Args, earlier.Text = e.Args, e.Text
			return true
		}
	}
	return false
}
