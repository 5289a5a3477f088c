package hooks

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

// A host does not tell an MCP server which conversation calls, but it shows the hook each call first.
// So the hook leaves a ticket, named after the call and holding the run, and takes it back with the result.
const (
	ticketDir = "calls"
	servedDir = "served"
	// ticketLife expires unused tickets: no hook is told when the user declines a call.
	ticketLife = 10 * time.Minute
)

// Hosts respell the other characters of a tool's name.
var notAlphanumeric = regexp.MustCompile(`[^A-Za-z0-9]`)

// callName is the same for the hook and the server, however the host wrote the JSON for each.
func callName(tool string, arguments []byte) (string, error) {
	var values object
	if len(arguments) > 0 {
		if err := json.Unmarshal(arguments, &values); err != nil {
			return "", err
		}
	}
	if len(values) == 0 {
		values = nil
	}
	canonical, err := json.Marshal(values)
	return digest(notAlphanumeric.ReplaceAllString(tool, "_") + string(canonical)), err
}

func ticketName(e event, tool string) (string, error) {
	arguments, err := json.Marshal(e.Input)
	if err != nil {
		return "", err
	}
	call, err := callName(tool, arguments)
	return call + "-" + digest(e.Run), err
}

func (f Folder) leaveTicket(e event, tool string) error {
	name, err := ticketName(e, tool)
	if err != nil {
		return err
	}
	return replaceFile(f.path(ticketDir, name), []byte(e.Run), 0o600)
}

// takeTicket removes a call's ticket. It reports whether our MCP server served the call, and not another of the same name.
func (f Folder) takeTicket(e event, tool string) bool {
	name, err := ticketName(e, tool)
	if err != nil {
		return false
	}
	_ = os.Remove(f.path(ticketDir, name)) // One that stays expires.
	return os.Remove(f.path(servedDir, name)) == nil
}

// dropTickets ends a run's tickets once its user speaks again.
func (f Folder) dropTickets(run string) error {
	paths, err := filesIn(f.path(ticketDir), "", digest(run))
	for _, path := range paths {
		err = errors.Join(err, removeFile(path))
	}
	return err
}

// runOf returns the run in which the hook saw this call to our MCP server. It never guesses: a read
// that counted in the wrong run would go unseen in the right one.
func (f Folder) runOf(tool string, arguments []byte) (string, error) {
	call, err := callName(tool, arguments)
	if err != nil {
		return "", err
	}
	paths, err := filesIn(f.path(ticketDir), call, "")
	if err != nil {
		return "", err
	}
	var live []string
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
		if err == nil && time.Since(info.ModTime()) < ticketLife {
			live = append(live, path)
		}
	}
	if len(live) == 0 {
		return "", errors.New("the hook has not seen this call, so its conversation is unknown. Repeat it once; if that fails, tell the user that the hooks are not running")
	}
	if len(live) > 1 {
		return "", errors.New("another conversation is making the very same call. Repeat it later, or with other arguments")
	}
	run, err := os.ReadFile(live[0])
	if err != nil {
		return "", err
	}
	return string(run), replaceFile(f.path(servedDir, filepath.Base(live[0])), nil, 0o600)
}
