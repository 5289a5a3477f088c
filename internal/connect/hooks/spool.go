package hooks

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"
)

// A host shows the model a result whatever its hook says. So a result is kept in a file until the
// server has it, and no call of that run is decided before then.
const spoolDir = "unrecorded"

func (f Folder) spool(run string, r result) error {
	for i, part := range parts(r.Content) {
		encoded, err := json.Marshal(result{Tool: r.Tool, Content: part})
		if err != nil {
			return err
		}
		name := fmt.Sprintf("%s-%d-%d-%04d", digest(run), time.Now().UnixNano(), os.Getpid(), i)
		if err := replaceFile(f.path(spoolDir, name), encoded, 0o600); err != nil {
			return err
		}
	}
	return nil
}

// checkSpool fails if the spool is not writable, so that no call runs whose result could be lost.
func (f Folder) checkSpool() error {
	return replaceFile(f.path(spoolDir, "writable"), []byte("\n"), 0o600)
}

// drain hands a run's results to record, oldest first.
func (f Folder) drain(run string, record func(result) error) error {
	paths, err := filesIn(f.path(spoolDir), digest(run), "")
	if err != nil {
		return err
	}
	for _, path := range paths {
		encoded, err := os.ReadFile(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue // The hook of a parallel call has recorded it.
		} else if err != nil {
			return err
		}
		var r result
		if err := json.Unmarshal(encoded, &r); err != nil {
			return fmt.Errorf("%s is damaged, so start a new conversation: %w", path, err)
		}
		if err := record(r); err != nil {
			return fmt.Errorf("a result of %s is not yet recorded: %w", r.Tool, err)
		}
		if err := removeFile(path); err != nil {
			return err
		}
	}
	return nil
}
