package cli

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/review"
)

func init() { commands = append(commands, revokeCommand) }

func revokeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "revoke --space S ID",
		Short: "Revoke a source or memory, and every memory that was made from it",
		Long: "Revoke a source or memory that turned out to be wrong or hostile. Agents can no longer read it, or\n" +
			"any memory that was made from it. It cannot be undone, so look first with --dry-run. The text stays\n" +
			"in the store for audits; erase removes it.",
		Example: examples("revoke --space ops runbook --dry-run", "revoke --space ops runbook"),
		Args:    cobra.ExactArgs(1),
	}
	server := addRemoteFlags(command)
	format := addFormatFlag(command)
	space := requiredSpace(command)
	dryRun := command.Flags().Bool("dry-run", false, "show the memories, readers and actions that it reaches, and revoke nothing")
	exposed := command.Flags().Bool("exposed", false, "also revoke the memories whose writers had seen it but did not use it")
	command.RunE = func(c *cobra.Command, args []string) error {
		if *dryRun {
			reach, err := ask[memory.Reach](c, server, "GET", client.Path("spaces", *space, "reach", args[0]), nil)
			if err != nil {
				return err
			}
			return format.show(c, reach, func(w io.Writer) { sayReach(w, reach, *exposed) })
		}
		request := map[string]any{"source": args[0]}
		if *exposed {
			request["exposed"] = true
		}
		done, err := ask[memory.Revocation](c, server, "POST", client.Path("spaces", *space, "revoke"), request)
		if err != nil {
			return err
		}
		return format.show(c, done, func(w io.Writer) {
			say(w, "Revoked %s, which reaches %s.", done.Source, render.Count(done.Memories, "memory", "memories"))
			sayExposedStay(w, done.Exposed)
		})
	}
	return command
}

func sayExposedStay(w io.Writer, count int) {
	if count > 0 {
		say(w, "That leaves %s only exposed to it; --exposed takes those too.", render.Count(count, "memory", "memories"))
	}
}

func sayReach(w io.Writer, reach memory.Reach, withExposed bool) {
	sayList(w, "Memories", reach.Memories, reach.MemoryCount, nodeLine)
	sayList(w, "Files", reach.Files, reach.FileCount, func(f review.File) string { return f.ID + "  " + cmp.Or(f.Path, "(its path was erased)") })
	sayList(w, "Only exposed", reach.Exposed, reach.ExposedCount, nodeLine)
	sayList(w, "Readers", reach.Readers, reach.ReaderCount, func(r memory.Reader) string {
		return r.Agent + " in run " + r.Run + " was given " + render.Count(r.Count, "memory", "memories")
	})
	sayList(w, "Actions", reach.Actions, reach.ActionCount, func(a memory.DecisionSummary) string {
		return a.ID + "  " + a.Verdict + "  " + a.Type + " by " + a.Agent + " in run " + a.Run
	})
	verb := "Would revoke"
	if reach.Node.Revoked {
		verb = "Already revoked:"
	}
	say(w, "%s %s, which reaches %s, %s and %s.", verb, reach.Node.ID, render.Count(reach.MemoryCount, "memory", "memories"),
		render.Count(reach.ReaderCount, "reader", "readers"), render.Count(reach.ActionCount, "action", "actions"))
	if withExposed {
		say(w, "It would also revoke %s only exposed to it.", render.Count(reach.ExposedCount, "memory", "memories"))
	} else {
		sayExposedStay(w, reach.ExposedCount)
	}
	if reach.FileCount > 0 {
		say(w, "Once it is revoked, a run that reads one of the files is blocked. Clean each file, and then verify its id.")
	}
}

func sayList[T any](w io.Writer, title string, shown []T, total int, describe func(T) string) {
	if total > 0 {
		say(w, "%s", title)
	}
	for _, item := range shown {
		say(w, "  %s", describe(item))
	}
	if total > len(shown) {
		say(w, "  … and %d more", total-len(shown))
	}
}
