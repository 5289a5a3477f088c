package hooks

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// A conversation does not start empty: the host gives the model its instruction files, and a fork has its parent's history.
const conversationDir = "conversations"

type conversationState struct {
	// Run is the conversation's own id, or the run that it inherited.
	Run string `json:"run"`
	// HistoryKnown says that the run accounts for all that came before the conversation's first event.
	HistoryKnown bool `json:"history_known,omitempty"`
}

func (f Folder) conversationPath(id string) string { return f.path(conversationDir, digest(id)) }

// inheritedRun returns the run of a conversation, as far as it is known.
func (f Folder) inheritedRun(id string) string {
	state := conversationState{Run: id}
	_ = readJSON(f.conversationPath(id), &state) // A damaged file stops the conversation's next call.
	return state.Run
}

// join returns the run of an event's conversation, and spools what a new one has read already.
func (h Hook) join(ctx context.Context, e event) (run string, err error) {
	unlock, err := h.Folder.lock(ctx, e.Run)
	if err != nil {
		return e.Run, err
	}
	defer unlock()
	path := h.Folder.conversationPath(e.Run)
	var state conversationState
	var reports []report
	switch err := readJSON(path, &state); {
	case errors.Is(err, fs.ErrNotExist):
		if state, err = h.stateAtStart(e); err != nil {
			return e.Run, err
		}
		reports = append(reports, h.instructionsRead(e))
		h.Folder.expire(decidedDir, decidedLife)
		h.Folder.expire(agentWordsDir, agentWordsLife)
	case err != nil:
		return e.Run, err
	case state.HistoryKnown || e.kind != callEvent:
		return state.Run, nil
	}
	// A host may write the transcript late. But by the first call it has, and any result in it is from before the hook's time.
	if !state.HistoryKnown && e.kind == callEvent {
		past, err := h.history(e)
		if err != nil {
			return state.Run, err
		}
		reports, state.HistoryKnown = append(reports, outsideText(past.unseenText())...), true
	}
	if err := h.Folder.spool(state.Run, reports); err != nil {
		return state.Run, err
	}
	return state.Run, writeJSON(path, state)
}

// stateAtStart has a conversation go on in its parent's run, if the hook has followed that one.
func (h Hook) stateAtStart(e event) (conversationState, error) {
	past, err := h.history(e)
	if err != nil {
		return conversationState{}, err
	}
	parent := past.parent
	if parent == "" && handover.MatchString(e.Prompt) {
		if parent, err = h.Folder.writerOf(e.Prompt, e.Run); err != nil {
			return conversationState{}, err
		}
	}
	var inherited conversationState
	if parent != "" && readJSON(h.Folder.conversationPath(parent), &inherited) == nil {
		return inherited, nil
	}
	return conversationState{Run: e.Run}, nil
}

// instructionsRead reports a read of every file that the host may have loaded, so that the engine gives the run their lineage.
func (h Hook) instructionsRead(e event) report {
	paths := h.instructionPaths(e)
	var texts []string
	if !h.FromLog {
		for _, path := range filesOnDisk(paths) {
			texts = append(texts, textOnDisk(path))
		}
	}
	r := report{Tool: hostRead, Action: &memory.Action{Type: hostRead, Args: object{"path": paths}}}
	if all := parts(strings.TrimSpace(strings.Join(texts, "\n"))); len(all) > 0 {
		r.Content = all[0]
	}
	return r
}

func (h Hook) instructionPaths(e event) []string {
	var paths []string
	for _, folder := range []string{h.Root, e.Cwd} {
		for ; filepath.IsAbs(folder) && folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
			for _, name := range h.Host.instructionFiles {
				paths = append(paths, filepath.Join(folder, name))
			}
		}
	}
	paths = append(paths, h.Host.memoryFiles(e)...)
	slices.Sort(paths)
	return slices.Compact(paths)
}

// filesOnDisk expands ~, and a pattern in a path's last step.
func filesOnDisk(paths []string) []string {
	var files []string
	home, homeErr := os.UserHomeDir()
	for _, path := range paths {
		if rest, inHome := strings.CutPrefix(path, "~/"); inHome && homeErr == nil {
			path = filepath.Join(home, rest)
		}
		if suffix, isPattern := strings.CutPrefix(filepath.Base(path), "*"); isPattern {
			found, _ := filesIn(filepath.Dir(path), "", suffix) // The host could not read that folder either.
			files = append(files, found...)
		} else {
			files = append(files, path)
		}
	}
	slices.Sort(files)
	return slices.Compact(files)
}

// textOnDisk returns the start of a file, or "" if there is none to read.
func textOnDisk(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	text, _ := io.ReadAll(io.LimitReader(file, partBytes))
	return strings.ToValidUTF8(string(text), " ")
}
