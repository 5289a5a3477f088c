package hooks

import (
	"errors"
	"io/fs"
	"slices"
	"strings"
	"time"
)

// A wake-up, a sub-agent's task or a plan may come back as a prompt, with nothing to mark it.
// So the hook notes each such text that the agent writes.
const (
	agentWordsDir = "written"
	// agentWordsLife outlasts a host's scheduled tasks.
	agentWordsLife = 400 * 24 * time.Hour
	// A text shorter than distinctBytes, such as "continue", is recognised only as a whole prompt.
	distinctBytes = 20
	openingBytes  = 6
)

// agentWords recognises a text without keeping it, as it may hold a secret.
type agentWords struct {
	Run     string `json:"run"`
	Opening []byte `json:"opening"`
	Bytes   int    `json:"bytes"`
	Digest  string `json:"digest"`
}

func singleSpaced(text string) string { return strings.Join(strings.Fields(text), " ") }

func (f Folder) noteAgentWords(run string, texts []string) error {
	// A text that imitates a host's markup comes back cut or rewritten.
	for _, text := range texts {
		typed, _ := splitPrompt(text)
		texts = append(texts, typed)
	}
	for _, text := range slices.Compact(texts) {
		if text = singleSpaced(text); text == "" {
			continue
		}
		words := agentWords{Run: run, Opening: []byte(text[:min(len(text), openingBytes)]), Bytes: len(text), Digest: digest(text)}
		if err := writeJSON(f.path(agentWordsDir, digest(run+words.Digest)), words); err != nil {
			return err
		}
	}
	return nil
}

// writerOf returns the run in which the agent wrote a prompt or a part of it, or "".
// Of several it prefers another than the present one, which cannot account for what that other has read.
func (f Folder) writerOf(prompt, present string) (run string, err error) {
	paths, err := filesIn(f.path(agentWordsDir), "", "")
	prompt = singleSpaced(prompt)
	for _, path := range paths {
		var words agentWords
		if err := readJSON(path, &words); errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return "", err
		}
		if (run == "" || run == present) && words.standIn(prompt) {
			run = words.Run
		}
	}
	return run, err
}

func (w agentWords) standIn(prompt string) bool {
	if w.Bytes < distinctBytes {
		return len(prompt) == w.Bytes && digest(prompt) == w.Digest
	}
	for {
		at := strings.Index(prompt, string(w.Opening))
		if at < 0 || len(prompt)-at < w.Bytes {
			return false
		}
		if digest(prompt[at:at+w.Bytes]) == w.Digest {
			return true
		}
		prompt = prompt[at+1:]
	}
}
