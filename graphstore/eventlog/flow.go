package eventlog

import (
	"path"
	"slices"
)

// Flow is the policy's word on where a call takes text from, and where it puts it. Its paths are absolute.
type Flow struct {
	// Outside is set when the call's output, and what it writes, is others' text.
	Outside bool `json:"outside,omitempty"`
	// Reads holds files, folders and globs.
	Reads  []string `json:"reads,omitempty"`
	Writes []string `json:"writes,omitempty"`
}

// Targets returns the paths that a call may have written. If it wrote to a folder, what it read lies there under the same name.
func (f *Flow) Targets() []string {
	targets := slices.Clone(f.Writes)
	for _, folder := range f.Writes {
		targets = append(targets, f.CopiesIn(folder)...)
	}
	return targets
}

// CopiesIn returns where the files that a call read would lie in a folder.
func (f *Flow) CopiesIn(folder string) []string {
	copies := make([]string, len(f.Reads))
	for i, read := range f.Reads {
		copies[i] = path.Join(folder, path.Base(read))
	}
	return copies
}

// PathKey stands for a file's path in a record. It outlasts an erasure, since the file itself does.
func PathKey(space, path string) string { return Digest([]byte(space + "\x00" + path))[:32] }
