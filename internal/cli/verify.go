package cli

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func init() { commands = append(commands, verifyCommand) }

func verifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "verify --space SPACE ID --trust TRUST",
		Short: "Vouch for a source or a memory that you have checked",
		Long: "Say that you have checked a source or a memory, and how far you trust it. Use it when an action got\n" +
			"the verdict reverify. From then on it has the trust that you give, wherever it came from, and the\n" +
			"memories made from it gain too. What is private or revoked stays so, but for a revoked file: to verify\n" +
			"that says that you have cleaned it, and later reads of it are not blocked.",
		Example: examples("verify --space ops runbook --trust 0.95"),
		Args:    cobra.ExactArgs(1),
	}
	server := addRemoteFlags(command)
	format := addFormatFlag(command)
	space := command.Flags().String("space", "", "the space that holds it (required)")
	trust := command.Flags().Float64("trust", 0, "how far it is trusted, from 0 to 1 (required)")
	command.RunE = func(c *cobra.Command, args []string) error {
		if *space == "" || !c.Flags().Changed("trust") {
			return errors.New("--space and --trust are required")
		}
		verified, err := ask[memory.Verification](c, server, "POST", client.Path("spaces", *space, "verify"), memory.Verification{ID: args[0], Trust: trust})
		if err != nil {
			return err
		}
		return format.show(c, verified, func(w io.Writer) { say(w, "%s is verified with trust %g", verified.ID, *trust) })
	}
	return command
}
