package hooks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

const (
	// A host runs the call when it gives up on a hook, so the hook must give up first.
	hostTimeout    = time.Minute
	DefaultTimeout = hostTimeout / 2
	// DenyCode is the exit code at which every host stops the prompt or call, and shows standard error.
	DenyCode = 2
)

// Hook answers one host's events.
type Hook struct {
	Host       *Host
	URL, Space string
	// Root is the project's folder, by default the event's working folder.
	Root   string
	Folder Folder
	// StateDir is the server's, for the commands that messages name.
	StateDir string
	Timeout  time.Duration
	// FromLog is set by replay. The events' paths are then of another time or machine, so the hook must not look at them on disk.
	FromLog bool
}

// Answer reads an event, and returns what to print, which is nothing if the gate has no objection.
// The caller must turn an error into DenyCode.
func (h Hook) Answer(ctx context.Context, input io.Reader) (string, error) {
	type outcome struct {
		answer object
		err    error
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan outcome, 1)
	go func() {
		defer func() {
			if fault := recover(); fault != nil {
				done <- outcome{err: fmt.Errorf("the hook has a fault: %v", fault)}
			}
		}()
		answer, err := h.handle(ctx, input)
		done <- outcome{answer, err}
	}()
	select {
	case <-time.After(h.Timeout):
		return "", fmt.Errorf("there was no answer within %s", h.Timeout)
	case o := <-done:
		if o.err != nil || o.answer == nil {
			return "", o.err
		}
		return encode(o.answer)
	}
}

func (h Hook) handle(ctx context.Context, input io.Reader) (object, error) {
	raw, err := io.ReadAll(input)
	if err != nil {
		return nil, err
	}
	e, unreadable := h.Host.parse(raw)
	h.Root = filepath.Clean(cmp.Or(h.Root, e.Cwd, "/nonexistent"))
	e.root = h.Root
	if h.Folder == "" {
		h.Folder, err = FolderFor(h.Host, h.URL+" "+h.Space)
		if err != nil {
			return nil, err
		}
	}
	if unreadable != nil {
		// It may have been a result, which the model reads all the same.
		if run, found := runIn(raw); found {
			err = h.Folder.spool(h.Folder.inheritedRun(run), outsideText(string(raw)))
		}
		return nil, errors.Join(fmt.Errorf("the event cannot be read: %w", unreadable), err)
	}
	e.Run, err = h.join(ctx, e)
	switch {
	case e.kind == resultEvent || e.kind == failureEvent:
		// The model reads a result whatever has failed here.
		return nil, errors.Join(err, h.recordResult(ctx, e))
	case err != nil:
		return nil, err
	case e.kind == promptEvent:
		return nil, h.recordPrompt(ctx, e)
	default:
		return h.decide(ctx, e)
	}
}

// inRun gives a new run its root, records all that the model has read in it, and then does the work.
// The hooks of parallel calls take turns, so that none can use a grant that another is passing on.
func (h Hook) inRun(ctx context.Context, run string, work func(client.Agent) error) error {
	agent, err := h.Folder.agent(h.URL, h.Space, run)
	if err != nil {
		return err
	}
	unlock, err := h.Folder.lock(ctx, run)
	if err != nil {
		return err
	}
	defer unlock()
	if err := agent.SetCodingAgentsRoot(ctx, h.Root); err != nil && !client.HasCode(err, memory.CodeConflict) {
		return err
	}
	if err := h.Folder.drain(run, func(r report) error { return r.send(ctx, agent) }); err != nil {
		return err
	}
	return work(agent)
}
