package hooks

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
)

// history is what a conversation's transcript says of its past. The hosts' formats differ, but none uses another's names.
type history struct {
	// parent is the conversation that this one goes on from.
	parent string
	// results are tools' outputs and the summaries that replaced them. messages are what hosts added to prompts.
	results, messages []string
}

func (h Hook) history(e event) (past history, err error) {
	if h.FromLog || e.Transcript == "" {
		return past, nil
	}
	transcript, err := os.ReadFile(e.Transcript)
	if errors.Is(err, fs.ErrNotExist) {
		return past, nil
	} else if err != nil {
		return past, fmt.Errorf("what the conversation has read is unknown: %w", err)
	}
	rows := bytes.Split(transcript, []byte("\n"))
	if json.Valid(transcript) {
		rows = [][]byte{transcript}
	}
	for i, encoded := range rows {
		var row object
		if json.Unmarshal(encoded, &row) == nil {
			past.add(row, e.Run)
		} else if i < len(rows)-1 && len(bytes.TrimSpace(encoded)) > 0 {
			// A broken line may have been a result. The last may still be being written.
			past.results = append(past.results, string(encoded))
		}
	}
	return past, nil
}

func (p *history) add(row object, self string) {
	payload, message := asObject(row["payload"]), asObject(row["message"])
	for _, id := range stringsIn([]any{row["sessionId"], asObject(row["forkedFrom"])["sessionId"], payload["forked_from_id"]}, nil) {
		if id != self && id != "" {
			p.parent = id
		}
	}
	if row["isCompactSummary"] == true || row["type"] == "compacted" {
		p.results = append(p.results, stringsIn([]any{message, payload}, nil)...)
	}
	if kind, _ := payload["type"].(string); strings.HasSuffix(kind, "_call_output") {
		p.results = append(p.results, stringsIn(payload["output"], []string{"type", "image_url"})...)
	}
	p.results = append(p.results, stringsIn(valuesUnder(row, "functionResponse"), []string{"id", "name", "inlineData"})...)
	blocks, _ := message["content"].([]any)
	for _, block := range blocks {
		if block := asObject(block); block["type"] == "tool_result" {
			p.results = append(p.results, stringsIn(block["content"], []string{"type", "source"})...)
		}
	}
	if prompt, isText := message["content"].(string); isText && row["type"] == "user" {
		_, added := splitPrompt(prompt)
		p.messages = append(p.messages, added)
	}
}

// unseenText returns what the model read before the hook's time. It is not empty for a fork, even if the transcript leaves the history out.
func (p history) unseenText() string {
	texts := p.results
	if p.parent != "" {
		texts = append(texts, "This conversation goes on from "+p.parent+", which the hook did not follow.")
	}
	if len(texts) == 0 {
		return ""
	}
	return strings.Join(slices.Concat(texts, p.messages), "\n")
}
