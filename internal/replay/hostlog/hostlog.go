// Package hostlog reads the logs of coding agents, and plays them through the hook that protects those agents.
//
// Each host has a reader in a file of its name. It gives steps, which events.go turns into what the host sends its hooks.
package hostlog

import (
	"reflect"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// The hosts have the names that the hook knows them by.
const (
	ClaudeCode = "claude-code"
	Codex      = "codex"
	Gemini     = "gemini"
)

// Log is one file.
type Log struct {
	Host          string
	Conversations []*Conversation
	// Problems has a [textfile.LineError] for each line that was left out.
	Problems []error
}

// Conversation is what one run of a host was told, and did.
type Conversation struct {
	// Session is the host's id for it. A sub-agent's own log has its parent's.
	Session    string
	IsSubagent bool
	// Root is the folder in which it began, and Project is the SHA-256 of that. Gemini CLI's log may give the second alone.
	Root, Project string
	Start         time.Time
	Steps         []Step

	// byID holds the positions of the calls and results, since logs repeat them.
	byID map[string][]int
}

// Kind tells what a step is.
type Kind int

// The agent's own words are no step: they vouch for nothing.
const (
	Prompt Kind = iota + 1
	Call
	Result
	// Attachment is text that the host gave the model, and shows no hook.
	Attachment
)

// Step is one thing that the agent was told, or one call that it made.
type Step struct {
	Kind Kind
	Place
	// ID pairs a result with its call.
	ID, Tool string
	Input    map[string]any
	// Text is what the model was shown. For a call, it holds arguments that are no JSON object.
	Text string
	// Event holds the fields that the host gives a hook for this step. It is nil if the host gives none.
	Event map[string]any
	// Failed is set on an error, and Rejected if that says that the call was not allowed to run.
	Failed, Rejected bool
}

// Place is where and when a step happened.
type Place struct {
	File                string
	Line                int
	Time                time.Time
	Cwd, PermissionMode string
}

// reader is one host's.
type reader struct {
	host string
	// claims tells whether one record shows a file to be this host's.
	claims func(object) bool
	read   func(*Log, []record)
}

var readers = []reader{
	{ClaudeCode, isClaudeCodeLine, readClaudeCode},
	{Codex, isCodexLine, readCodex},
	{Gemini, isGeminiHeader, readGemini},
}

// Read returns nil for a text that is no coding agent's log. The path only labels the steps,
// but for a sub-agent of Gemini CLI, whose folder names its parent.
func Read(path string, raw []byte) *Log {
	records, broken := recordsIn(path, raw)
	for _, r := range readers {
		if slices.ContainsFunc(records, func(line record) bool { return r.claims(line.object) }) {
			log := &Log{Host: r.host, Problems: broken}
			r.read(log, records)
			return log
		}
	}
	return nil
}

func (log *Log) begin(session string) *Conversation {
	c := &Conversation{Session: session}
	log.Conversations = append(log.Conversations, c)
	return c
}

func (log *Log) leaveOut(line record, cause string) {
	log.Problems = append(log.Problems, textfile.Errorf(line.line, "%s", cause))
}

// Join adds the steps of a sub-agent's own log by their times, since the hook sees them in the parent's conversation.
func (c *Conversation) Join(subagent *Conversation) {
	own, added := c.Steps, subagent.Steps
	c.Steps, c.byID = nil, nil
	for len(own)+len(added) > 0 {
		next := &own
		if len(own) == 0 || len(added) > 0 && !added[0].Time.IsZero() && added[0].Time.Before(own[0].Time) {
			next = &added
		}
		c.add((*next)[0])
		*next = (*next)[1:]
	}
}

// at notes the conversation's first folder and time.
func (c *Conversation) at(place Place) {
	if c.Root == "" && place.Cwd != "" {
		c.Root, c.Project = place.Cwd, digest(place.Cwd)
	}
	if c.Start.IsZero() {
		c.Start = place.Time
	}
}

// add leaves out a call or result that the conversation has already.
func (c *Conversation) add(step Step) {
	for _, position := range c.byID[step.ID] {
		switch earlier := &c.Steps[position]; {
		case earlier.Kind != step.Kind || earlier.Tool != step.Tool || earlier.Text != step.Text:
		case len(step.Input) == 0 || reflect.DeepEqual(earlier.Input, step.Input):
			return
		case len(earlier.Input) == 0:
			// The first line was written before the arguments had arrived.
			*earlier = step
			return
		}
	}
	if step.ID != "" {
		if c.byID == nil {
			c.byID = map[string][]int{}
		}
		c.byID[step.ID] = append(c.byID[step.ID], len(c.Steps))
	}
	c.Steps = append(c.Steps, step)
}

// ran reports whether the log shows that the call at a position was let run.
func (c *Conversation) ran(call int) bool {
	for _, position := range c.byID[c.Steps[call].ID] {
		if step := c.Steps[position]; position > call && step.Kind == Result {
			return !step.Rejected
		}
	}
	return false
}

func callStep(place Place, id, tool string, arguments any) Step {
	step := Step{Kind: Call, Place: place, ID: id, Tool: tool}
	var isObject bool
	if step.Input, isObject = arguments.(map[string]any); !isObject && arguments != nil {
		step.Text = encode(arguments)
	}
	step.Event = object{"tool_name": tool, "tool_input": arguments}
	return step
}

func promptStep(place Place, words string) Step {
	return Step{Kind: Prompt, Place: place, Text: words, Event: object{"prompt": words}}
}
