package mcpgateway

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os/exec"
	"slices"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

const (
	// startTimeout leaves time for an upstream that is downloaded as it starts.
	startTimeout = 2 * time.Minute
	// hostStartTimeout is less than hosts give the gateway to start.
	hostStartTimeout = 20 * time.Second

	// The wait before an upstream that failed to start is tried again doubles from the first to the longest.
	firstRetry   = time.Second
	longestRetry = time.Minute

	// initializeRevision is the last revision of MCP that starts by initialize.
	initializeRevision = "2025-11-25"
)

// Connect starts or reaches every server of an mcpServers file, and warns of those that fail, unless
// all do. They last until Close, or until ctx ends.
func Connect(ctx context.Context, path string) (Upstreams, error) {
	return connectWithin(ctx, path, nil)
}

// ConnectForHost is [Connect] without the wait for servers that are slow or down, which join a gateway when they are ready.
func ConnectForHost(ctx context.Context, path string) (Upstreams, error) {
	return connectWithin(ctx, path, time.After(hostStartTimeout))
}

func connectWithin(ctx context.Context, path string, stopWaiting <-chan time.Time) (Upstreams, error) {
	entries, faults, err := readEntries(path)
	if err != nil {
		return nil, err
	}
	for _, fault := range faults {
		slog.Warn("An upstream is left out", "error", fault)
	}
	var all Upstreams
	started := make(chan error, len(entries))
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		u := newUpstream(ctx, name, entries[name])
		u.forHost = stopWaiting != nil
		all = append(all, u)
		go func() { started <- u.start() }()
	}
	working := len(all)
	for range all {
		select {
		case <-stopWaiting:
			slog.Warn("Not all upstreams have started, and the gateway goes on meanwhile")
			return all, nil
		case err := <-started:
			if err != nil {
				faults = append(faults, err)
				working--
			}
		}
	}
	if working == 0 {
		all.Close()
		return nil, errors.Join(faults...)
	}
	return all, nil
}

// start returns an error only if the upstream is given up.
func (u *upstream) start() error {
	_, err := u.connected()
	if err == nil {
		return nil
	}
	err = fmt.Errorf("upstream %s: %w", u.name, err)
	if !u.forHost || needsTheUser(err) {
		slog.Warn("An upstream is left out", "error", err)
		return err
	}
	slog.Warn("An upstream did not start, and will be tried again", "error", err)
	go u.retry()
	return nil
}

// needsTheUser reports whether waiting cannot mend a failure: the command or the credential is wrong.
func needsTheUser(err error) bool {
	return errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) || errors.Is(err, errUnauthorized)
}

func (u *upstream) retry() {
	for wait := firstRetry; ; wait = min(2*wait, longestRetry) {
		select {
		case <-u.life.Done():
			return
		case <-time.After(wait):
		}
		_, err := u.connected()
		if err == nil {
			slog.Info("An upstream has started", "upstream", u.name)
			return
		}
		if needsTheUser(err) {
			slog.Warn("An upstream is left out", "upstream", u.name, "error", err)
			return
		}
	}
}

// handshake starts by initialize, and only then tries server/discover, which the SDK would send
// first. Servers on older libraries, such as Python's mcp 1.9, hang or exit at a method that they do not know.
func (u *upstream) handshake(ctx context.Context) (*mcp.ClientSession, error) {
	session, err := u.client.Connect(ctx, u.entry.transport(), &mcp.ClientSessionOptions{ProtocolVersion: initializeRevision})
	if needsTheUser(err) || ctx.Err() != nil || (err == nil && !u.gainsByDiscovery(session)) {
		return session, err
	}
	discovered, discoveryErr := u.client.Connect(ctx, u.entry.transport(), nil)
	if discoveryErr != nil {
		return session, err
	}
	if err == nil {
		_ = session.Close() // The server kept nothing of it.
	}
	return discovered, nil
}

// gainsByDiscovery reports whether a recent HTTP server keeps no session. It can then announce changes only on a newer revision.
func (u *upstream) gainsByDiscovery(session *mcp.ClientSession) bool {
	return u.entry.URL != "" && u.entry.Type != "sse" && session.ID() == "" && session.InitializeResult().ProtocolVersion >= initializeRevision
}
