package hooks

import (
	"fmt"
	"os"
	"time"
)

// A host shows the model a result whatever its hook says. So a result is kept in a file until the
// server has it, and no call of that run is decided before then.
const spoolDir = "unrecorded"

func (f Folder) spool(run string, reports []report) error {
	for i, r := range reports {
		name := fmt.Sprintf("%s-%d-%d-%04d", digest(run), time.Now().UnixNano(), os.Getpid(), i)
		if err := writeJSON(f.path(spoolDir, name), r); err != nil {
			return err
		}
	}
	return nil
}

// checkSpool fails if the spool is not writable, so that no call runs whose result could be lost.
func (f Folder) checkSpool() error {
	return replaceFile(f.path(spoolDir, "writable"), []byte("\n"), 0o600)
}

// drain hands a run's reports to record, oldest first. The caller holds the run's lock.
func (f Folder) drain(run string, record func(report) error) error {
	paths, err := filesIn(f.path(spoolDir), digest(run), "")
	if err != nil {
		return err
	}
	for _, path := range paths {
		var r report
		if err := readJSON(path, &r); err != nil {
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
