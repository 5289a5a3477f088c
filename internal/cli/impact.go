package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"

	opabundle "github.com/open-policy-agent/opa/v1/bundle"
	"github.com/spf13/cobra"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/internal/server/httpapi"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

const exitFlips = 2

func init() { commands = append(commands, impactCommand) }

func impactCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "impact [-b CANDIDATE] [-d DATA]",
		Short: "List the recorded reads and decisions that a policy change would turn out otherwise",
		Long: "Try a policy change on a server's history before you ship it. Each recorded read and decision is\n" +
			"judged again under the candidate, on the memory as it was then. Those that would differ are listed,\n" +
			"the newly allowed first. Nothing changes on the server.\n\n" +
			"The server's own -d files still apply, as do its rules and data outside the candidate bundle's\n" +
			"roots. With -d alone, the candidate is the bundle in force with that data laid over it.\n\n" +
			"The exit code is 2 when something would differ (see --fail-on), and 1 on an error.",
		Example: examples("impact -b policy", "impact -d stricter.yaml --fail-on allowed"),
		Args:    cobra.NoArgs,
	}
	var files policy.Files
	addPolicyFlags(command, &files)
	command.Flags().Lookup("bundle").Usage = "the candidate: a bundle archive or folder"
	server := addRemoteFlags(command)
	format := addFormatFlag(command)
	spaces := command.Flags().StringArray("space", nil, "look at this space only (repeatable)")
	failOn := command.Flags().String("fail-on", "any", "which differences give exit code 2: any, allowed (newly allowed, or an error in the candidate) or none")
	command.RunE = func(c *cobra.Command, _ []string) error {
		if *failOn != "any" && *failOn != "allowed" && *failOn != "none" {
			return fmt.Errorf("--fail-on: use any, allowed or none")
		}
		request, err := impactRequest(files, *spaces)
		if err != nil {
			return err
		}
		impact, err := ask[memory.Impact](c, server, "POST", client.Path("impact"), request)
		if err != nil {
			return err
		}
		err = format.show(c, impact, func(w io.Writer) { printImpact(w, impact) })
		if err == nil && ((*failOn == "any" && impact.Changed > 0) || (*failOn == "allowed" && impact.NewlyAllowed+impact.Errors > 0)) {
			return exitWith(exitFlips)
		}
		return err
	}
	return command
}

func impactRequest(files policy.Files, spaces []string) (httpapi.ImpactRequest, error) {
	overlays, err := bundle.ReadOverlays(files.Data)
	request := httpapi.ImpactRequest{Data: overlays, Spaces: spaces}
	if err != nil || (files.Bundle == "" && files.Profile == "") {
		return request, err
	}
	candidate, err := files.ReadBundle()
	if err != nil {
		return request, err
	}
	var archive bytes.Buffer
	err = opabundle.NewWriter(&archive).UseModulePath(true).DisableFormat(true).Write(*candidate)
	request.Bundle = archive.Bytes()
	return request, err
}

func printImpact(w io.Writer, impact memory.Impact) {
	for i, flip := range impact.Flips {
		if i == 0 || flip.NewlyAllowed != impact.Flips[i-1].NewlyAllowed {
			say(w, "%s", map[bool]string{true: "Newly allowed:", false: "Otherwise changed:"}[flip.NewlyAllowed])
		}
		record := cmp.Or(flip.ID, fmt.Sprint("revision ", flip.Revision))
		say(w, "  %s  %s → %s  %s in %s, run %s: %s", record, flip.Before, flip.After, flip.Agent, flip.Space, flip.Run, flipped(flip))
	}
	if unlisted := impact.Changed - len(impact.Flips); unlisted > 0 {
		say(w, "  and %d more", unlisted)
	}
	say(w, "%s and %s judged again: %d changed, %d newly allowed.", render.Count(impact.Reads, "read", "reads"),
		render.Count(impact.Decisions, "decision", "decisions"), impact.Changed, impact.NewlyAllowed)
	if impact.Errors > 0 {
		say(w, "The candidate fails on %d of them.", impact.Errors)
	}
	if impact.Skipped > 0 {
		say(w, "%s left out, because their text was erased.", render.Count(impact.Skipped, "decision", "decisions"))
	}
}

func flipped(flip memory.Flip) string {
	what := cmp.Or(flip.Type, "read")
	switch {
	case flip.Request == "observe":
		what = "observation"
	case flip.Request != "":
		what = "read, to " + flip.Request + ","
	}
	if flip.Count > 0 {
		what += " of " + strings.Join(flip.Memories, ", ")
	}
	if unlisted := flip.Count - len(flip.Memories); unlisted > 0 {
		what += fmt.Sprintf(" and %d more", unlisted)
	}
	if flip.Reason != "" {
		what += " (" + flip.Reason + ")"
	}
	return what
}
