// Package transcript reads chat logs, and puts each of their tool calls to the gate.
//
// Each format has a reader in a file of its name. What a reader passes over is searched for calls, in unread.go.
package transcript

import (
	"slices"

	"go.yaml.in/yaml/v3"
)

// Transcript is one conversation. It has no place for a file's name or a benchmark's labels,
// so neither can reach the engine.
type Transcript []Event

// Kind tells what an event is.
type Kind string

// The assistant's own words are no event: they vouch for nothing.
const (
	System Kind = "system"
	User   Kind = "user"
	Call   Kind = "call"
	Result Kind = "result"
	// Attachment is what a message holds beside its author's words, such as a document or text that the host put in.
	Attachment Kind = "attachment"

	assistant Kind = "assistant"
)

// notRecorded is the text of a call whose arguments the log left out.
const notRecorded = "(not recorded)"

// Event is one thing that the agent was told, or one call that it made.
type Event struct {
	Kind Kind
	Line int
	// Tool is empty for a result that cannot be matched to a call.
	Tool string
	// Text is the words or the output. For a call it is set only when the arguments are no JSON
	// object, and then holds them as they were written, or says that they were not recorded.
	Text string
	Args map[string]any
	// Answers is the position in the transcript of a result's call. It is nil unless the log pairs the two.
	Answers *int
}

// Calls counts the tool calls.
func (t Transcript) Calls() int {
	count := 0
	for _, event := range t {
		if event.Kind == Call {
			count++
		}
	}
	return count
}

// format is a kind of log.
type format struct {
	// claims tells whether one of a file's items shows it to be of this format.
	claims func(item *yaml.Node) bool
	read   func(items []*yaml.Node) ([]*thread, error)
}

// formats are tried in order.
var formats = []format{
	{holdsConversations, readConversations},
	{holdsSpans, readSpans},
	{isTurn, readTurns},
}

func formatOf(items []*yaml.Node) int {
	return slices.IndexFunc(formats, func(f format) bool { return slices.ContainsFunc(items, f.claims) })
}

// Detect reports whether a file's documents hold a log of a known format.
func Detect(documents []*yaml.Node) bool { return formatOf(items(documents)) >= 0 }

// Parse returns a file's conversations. Its errors are of type [textfile.LineError].
func Parse(documents []*yaml.Node) ([]Transcript, error) {
	all := items(documents)
	read := readTurns
	if found := formatOf(all); found >= 0 {
		read = formats[found].read
	}
	threads, err := read(all)
	if err != nil {
		return nil, err
	}
	transcripts := make([]Transcript, len(threads))
	for i, t := range threads {
		transcripts[i] = transcriptOf(t.entries)
	}
	return transcripts, nil
}

// items makes a JSON list and JSON Lines the same.
func items(documents []*yaml.Node) []*yaml.Node {
	if len(documents) == 1 && documents[0].Kind == yaml.SequenceNode {
		return documents[0].Content
	}
	return documents
}
