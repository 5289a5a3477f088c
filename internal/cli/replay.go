package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/internal/base/settings"
	"github.com/mapgraph-opa/mapgraph-opa/internal/replay"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

func init() { commands = append(commands, replayCommand) }

func replayCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "replay [flags] PATH...",
		Short: "Try a policy on scenarios, agents' logs or the paper's tasks, with no server",
		Long: "Play each file in a fresh, empty memory, and print what the gate decides. Folders are walked.\n\n" +
			"The logs of Claude Code, Codex and Gemini CLI play through the hook, a project at a time, and show what\n" +
			"you would have been asked. If you name no policy, they play under the profile everyday.\n\n" +
			"The exit code is 1 when a file or line cannot be read or a scenario's expectation fails. A call that\n" +
			"is held in an agent's log is only reported.",
		Example: examples("replay ~/.claude/projects", "replay examples/poisoning.yaml", "replay --profile paper --format json tasks/", "replay -d tools.yaml logs/"),
		Args:    cobra.MinimumNArgs(1),
	}
	var files policy.Files
	addPolicyFlags(command, &files)
	format := addFormatFlag(command)
	command.RunE = func(c *cobra.Command, paths []string) error { return runReplay(c, files, format.json, paths) }
	return command
}

func runReplay(c *cobra.Command, files policy.Files, asJSON bool, paths []string) error {
	flags := map[string]any{}
	for key, value := range map[string]any{"profile": files.Profile, "bundle": files.Bundle, "data": files.Data} {
		if c.Flags().Changed(key) {
			flags[key] = value
		}
	}
	config, err := settings.Load(nil, flags)
	if err != nil {
		return err
	}
	player, err := replay.New(c.Context(), config.Policy())
	if err != nil {
		return err
	}
	player.JSON = asJSON
	player.Language = config.Embedding.Language
	// The model loads while other files are being reported on.
	stderr := &lockedWriter{w: c.ErrOrStderr()}
	player.OpenEmbedder = func() embedding.Embedder {
		embedder, err := embedding.Open(c.Context(), config.Embedding, stderr)
		if err != nil {
			_, _ = fmt.Fprintf(stderr, "warning: searching by keywords alone, since the embedding model cannot be had: %v\n", err)
			return nil
		}
		return embedder
	}
	// The hook's temporary folder must be removed however the command ends, as when its output is piped to head.
	ctx, stop := signal.NotifyContext(c.Context(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	defer stop()
	summary, err := player.Play(ctx, paths, c.OutOrStdout(), stderr)
	if ctx.Err() != nil || errors.Is(err, syscall.EPIPE) || err == nil && !summary.OK() {
		return exitWith(1)
	}
	return err
}

type lockedWriter struct {
	mutex sync.Mutex
	w     io.Writer
}

func (l *lockedWriter) Write(p []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.w.Write(p)
}
