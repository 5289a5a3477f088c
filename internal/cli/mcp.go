package cli

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/spf13/cobra"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/hooks"
	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/mcpgateway"
)

func init() { commands = append(commands, mcpCommand) }

const upstreamsUsage = `file of MCP servers, in the "mcpServers" form that hosts use`

func mcpCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "mcp --url URL --space S [--run R | --new-run] [--upstreams FILE]",
		Short: "Serve one agent's memory over MCP, and gate other MCP servers",
		Long: "An MCP server on standard input and output for one agent, whose token is in MAPGRAPH_TOKEN.\n" +
			"With --upstreams it also offers those servers' tools and resources, decides each call before\nforwarding it, and records each result.",
		Example: examples("mcp --space ops --new-run", "mcp --space ops --new-run --upstreams upstreams.json"),
		Args:    cobra.NoArgs,
	}
	flags := command.Flags()
	space := flags.String("space", "", "the space (required, except with --behind-hooks)")
	url := flags.String("url", "", "the server (default $MAPGRAPH_URL, or "+defaultURL+")")
	run := flags.String("run", "", `the run (default the token's, or "default")`)
	newRun := flags.Bool("new-run", false, "start a run of its own for this connection")
	var options mcpOptions
	flags.StringVar(&options.upstreams, "upstreams", "", upstreamsUsage)
	flags.StringVar(&options.promptFile, "prompt-file", "", "file with the user's words, to record as trusted; takes a host token")
	flags.StringVar(&options.root, "root", "", "the project's folder, which a catalogue calls ./; takes a host token")
	flags.BoolVar(&options.behindHooks, "behind-hooks", false, "offer only the upstreams' tools, and leave deciding and recording to the host's hooks")
	hooksFolder := flags.String("hooks", "", "a hook's folder: offer the memory tools in the runs that it sees; protect sets this up")
	for _, other := range []string{"run", "new-run", "upstreams", "prompt-file", "root", "behind-hooks"} {
		command.MarkFlagsMutuallyExclusive("hooks", other)
	}
	command.MarkFlagsOneRequired("space", "behind-hooks")
	command.MarkFlagsMutuallyExclusive("run", "new-run", "behind-hooks")
	command.MarkFlagsMutuallyExclusive("behind-hooks", "root")
	command.MarkFlagsMutuallyExclusive("behind-hooks", "prompt-file")
	command.RunE = func(c *cobra.Command, _ []string) error {
		server := client.Client{URL: cmp.Or(*url, os.Getenv("MAPGRAPH_URL"), defaultURL), Token: strings.TrimSpace(os.Getenv("MAPGRAPH_TOKEN"))}
		if *hooksFolder != "" {
			return hooks.MemoryServer(server.URL, *space, hooks.Folder(*hooksFolder)).Run(c.Context(), &mcp.StdioTransport{})
		}
		if server.Token == "" && !options.behindHooks {
			return errors.New("set MAPGRAPH_TOKEN to the agent's token, which `" + name + " token issue` makes")
		}
		if *newRun {
			*run = "mcp-" + strings.ToLower(rand.Text())
			slog.Info("This connection has a new run", "run", *run)
		}
		// A signal must end the upstreams' processes too.
		ctx, stop := signal.NotifyContext(c.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		err := serveMCP(ctx, client.Agent{Client: server, Space: *space, Run: *run}, options)
		if ctx.Err() != nil {
			return nil
		}
		return err
	}
	return command
}

type mcpOptions struct {
	upstreams, promptFile, root string
	behindHooks                 bool
}

func setRoot(ctx context.Context, agent client.Agent, folder string) error {
	if agent.Run == "" {
		return errors.New("--root needs --run or --new-run")
	}
	folder, err := filepath.Abs(folder)
	if err != nil {
		return err
	}
	// Some hosts start their servers at the top of the disk, or in the home folder.
	if home, _ := os.UserHomeDir(); folder == filepath.Dir(folder) || folder == home {
		return fmt.Errorf("--root is %s, which holds more than a project: name the project's folder in full", folder)
	}
	if err := agent.SetRoot(ctx, filepath.ToSlash(folder)); err != nil {
		return fmt.Errorf("--root takes a host token (token issue --host), and a run that has not begun elsewhere: %w", err)
	}
	return nil
}

func serveMCP(ctx context.Context, agent client.Agent, options mcpOptions) (err error) {
	if options.behindHooks && options.upstreams == "" {
		return errors.New("--behind-hooks needs --upstreams")
	}
	if options.root != "" {
		if err := setRoot(ctx, agent, options.root); err != nil {
			return err
		}
	}
	var upstreams mcpgateway.Upstreams
	if options.upstreams != "" {
		upstreams, err = mcpgateway.ConnectForHost(ctx, options.upstreams)
		if err != nil {
			return err
		}
		defer upstreams.Close()
	}
	if options.behindHooks {
		slog.Warn("The gateway decides and records nothing: only the host's hooks protect these tools")
		return mcpgateway.BehindHooks(upstreams).Run(ctx, &mcp.StdioTransport{})
	}
	gateway := mcpgateway.New(agent, upstreams)
	if promptFile := options.promptFile; promptFile != "" {
		prompt, err := textfile.Read(promptFile)
		if err != nil {
			return err
		}
		if err := gateway.RecordPrompt(ctx, string(prompt)); err != nil {
			return textfile.In(promptFile, err)
		}
	}
	return gateway.Run(ctx, &mcp.StdioTransport{})
}
