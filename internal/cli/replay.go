package cli

import (
	"github.com/spf13/cobra"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/internal/replay"
	"github.com/mapgraph-opa/mapgraph-opa/internal/settings"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

func init() { commands = append(commands, replayCommand) }

func replayCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "replay [flags] PATH...",
		Short: "Play scenarios and the paper's tasks through the engine",
		Long: "Play scenario files and the paper's task files, each in a fresh space, through the server's own\n" +
			"engine. Folders are walked. The exit code is 1 when a file is bad or an expectation fails.",
		Example: "  " + name + " replay examples/poisoning.yaml\n  " + name + " replay --profile paper --format json tasks/",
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
	if embedder, err := embedding.Open(c.Context(), config.Embedding, c.ErrOrStderr()); err != nil {
		c.PrintErrf("warning: searching by keywords alone, since the embedding model cannot be had: %v\n", err)
	} else {
		player.Embedder = embedder
	}
	summary, err := player.Play(c.Context(), paths, c.OutOrStdout(), c.ErrOrStderr())
	if err == nil && !summary.OK() {
		return exitWith(1)
	}
	return err
}
