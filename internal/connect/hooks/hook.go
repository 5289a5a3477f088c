package hooks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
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
			err = h.Folder.spool(run, result{Tool: hostFetch, Content: string(raw)})
		}
		return nil, errors.Join(fmt.Errorf("the event cannot be read: %w", unreadable), err)
	}
	switch e.kind {
	case promptEvent:
		return nil, h.recordPrompt(ctx, e)
	case resultEvent:
		return nil, h.recordResult(ctx, e)
	default:
		return h.decide(ctx, e)
	}
}

func (h Hook) recordPrompt(ctx context.Context, e event) error {
	words := e.Prompt
	if h.Host.attachmentMarker != "" {
		var attached string
		words, attached, _ = strings.Cut(words, h.Host.attachmentMarker)
		if err := h.Folder.spool(e.Run, result{Tool: hostFetch, Content: attached}); err != nil {
			return err
		}
	}
	if err := h.Folder.dropTickets(e.Run); err != nil {
		return err
	}
	agent, err := h.syncRun(ctx, e.Run)
	if err != nil {
		return err
	}
	for _, part := range parts(words) {
		if err := agent.Prompt(ctx, part); err != nil {
			return err
		}
	}
	return nil
}

func (h Hook) recordResult(ctx context.Context, e event) error {
	if tool, own := e.ownTool(); own && h.Folder.takeTicket(e, tool) {
		return nil // Our server has recorded it, with its lineage.
	}
	r, err := h.Host.resultOf(e)
	if err != nil {
		return err
	}
	if err := h.Folder.spool(e.Run, r); err != nil {
		// The disk may have filled since the call, and the server can still be told.
		return errors.Join(err, h.recordUnspooled(ctx, e.Run, r))
	}
	_, err = h.syncRun(ctx, e.Run)
	return err
}

func (h Hook) decide(ctx context.Context, e event) (object, error) {
	if err := h.Folder.checkSpool(); err != nil {
		return nil, err
	}
	agent, err := h.syncRun(ctx, e.Run)
	if err != nil {
		return nil, err
	}
	if tool, own := e.ownTool(); own {
		return nil, h.Folder.leaveTicket(e, tool) // The policy judges a read or write when our server makes it.
	}
	for _, action := range h.Host.translate(e).actions {
		decision, err := agent.Decide(ctx, memory.Proposal{Action: action})
		if err != nil {
			return nil, err
		}
		// A policy that does not know these actions has none of the rules for keys, settings and commands.
		if !decision.Listed && slices.Contains(hostActions, action.Type) {
			return nil, unknownAction(action.Type)
		}
		if decision.Decision != "allow" {
			return h.hold(e, decision), nil
		}
	}
	return nil, nil
}

// syncRun gives a new run its root, and records all that the model has read in it. It returns
// the client for the run, so that nothing else can be sent first.
func (h Hook) syncRun(ctx context.Context, run string) (client.Agent, error) {
	agent, err := h.Folder.agent(h.URL, h.Space, run)
	if err != nil {
		return agent, err
	}
	if err := agent.SetRoot(ctx, h.Root); err != nil && !client.HasCode(err, memory.CodeConflict) {
		return agent, err
	}
	return agent, h.Folder.drain(run, func(r result) error { return agent.Observe(ctx, r.Tool, r.Content) })
}

func (h Hook) recordUnspooled(ctx context.Context, run string, r result) error {
	agent, err := h.Folder.agent(h.URL, h.Space, run)
	if err != nil {
		return err
	}
	for _, part := range parts(r.Content) {
		err = errors.Join(err, agent.Observe(ctx, r.Tool, part))
	}
	return err
}
