package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

// checkSourcesFirst makes one of OPA's commands refuse the rules that a server would refuse, or fail on.
func checkSourcesFirst(command *cobra.Command) {
	run := command.RunE
	command.RunE = func(c *cobra.Command, paths []string) error {
		if err := checkProjectData(c, paths); err != nil {
			return refuseRules(c, err)
		}
		compiler, err := compilePaths(c, paths, flagText(c, "bundle") == "true")
		if err != nil {
			// The command finds the same fault, and reports it in its own format.
			return run(c, paths)
		}
		if err := errors.Join(bundle.CheckRules(compiler), bundle.CheckCalls(compiler)); err != nil {
			return refuseRules(c, err)
		}
		return run(c, paths)
	}
}

// checkProjectData looks only into folders that hold our policies, and leaves other uses of OPA as they are.
func checkProjectData(c *cobra.Command, paths []string) error {
	ignored, err := ignoreFilter(c)
	if err != nil {
		return err
	}
	for _, path := range paths {
		if _, err := os.Stat(filepath.Join(path, "mapgraph")); err != nil {
			continue
		}
		if err := bundle.CheckDataFiles(path, ignored); err != nil {
			return err
		}
	}
	return nil
}

// checkOptimisedOutput makes build keep an optimised bundle back until it is known to be sound.
func checkOptimisedOutput(command *cobra.Command) {
	run := command.RunE
	command.RunE = func(c *cobra.Command, paths []string) error {
		if flagText(c, "optimize") == "0" {
			return run(c, paths)
		}
		dir, err := os.MkdirTemp("", name)
		if err != nil {
			return refuseRules(c, err)
		}
		defer func() { _ = os.RemoveAll(dir) }()
		output := flagText(c, "output")
		draft := filepath.Join(dir, "bundle.tar.gz")
		if err := c.Flags().Set("output", draft); err != nil {
			return err
		}
		if err := run(c, paths); err != nil {
			return err
		}
		if err := publishOptimised(c, draft, output); err != nil {
			return refuseRules(c, err)
		}
		return nil
	}
}

func publishOptimised(c *cobra.Command, draft, output string) error {
	compiler, err := compilePaths(c, []string{draft}, true)
	if err != nil {
		return fmt.Errorf("the optimiser has made a bundle that does not load, so build without -O: %w", err)
	}
	if err := bundle.CheckRules(compiler); err != nil {
		return err
	}
	archive, err := os.ReadFile(draft)
	if err != nil {
		return err
	}
	return os.WriteFile(output, archive, 0o666)
}

// refuseRules reports each line of an error, in the shape of OPA's own errors where JSON was asked for.
func refuseRules(c *cobra.Command, err error) error {
	c.SilenceUsage = true
	c.SilenceErrors = true
	problems := strings.Split(err.Error(), "\n")
	if c.Name() != "check" || flagText(c, "format") != "json" {
		for _, problem := range problems {
			say(c.ErrOrStderr(), "error: %s", problem)
		}
		return err
	}
	var entries []map[string]string
	for _, problem := range problems {
		entries = append(entries, map[string]string{"message": problem})
	}
	_ = json.NewEncoder(c.ErrOrStderr()).Encode(map[string]any{"errors": entries}) // The exit code tells in any case.
	return err
}

func flagText(c *cobra.Command, flag string) string {
	found := c.Flags().Lookup(flag)
	if found == nil {
		return ""
	}
	return found.Value.String()
}
