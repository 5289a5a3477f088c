package mcpgateway

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"log/slog"
	"maps"
	"slices"

	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	"github.com/modelcontextprotocol/go-sdk/mcp"
)

const maxListed = 10_000

// lists are what an upstream offers.
type lists struct {
	tools     []*mcp.Tool
	resources []*mcp.Resource
	templates []*mcp.ResourceTemplate
	prompts   []*mcp.Prompt
	// instructions are the upstream's advice to the model.
	instructions string
}

// follow calls listed with the lists, at once and after each change.
func (u *upstream) follow(listed func(lists)) {
	u.listing.Lock()
	defer u.listing.Unlock()
	u.listed = listed
	listed(u.lists)
}

func (u *upstream) listAgain(session *mcp.ClientSession) {
	u.connecting.Lock()
	defer u.connecting.Unlock()
	// Only a gateway follows changes, and only those of the session in use.
	if !u.forHost || u.session != session {
		return
	}
	ctx, cancel := context.WithTimeout(u.life, hostStartTimeout)
	defer cancel()
	if err := u.list(ctx, session); err != nil {
		slog.Warn("An upstream's changed lists could not be read", "upstream", u.name, "error", err)
	}
}

// list reads the lists. The caller holds u.connecting.
func (u *upstream) list(ctx context.Context, session *mcp.ClientSession) error {
	offers := session.InitializeResult().Capabilities
	if offers == nil {
		offers = &mcp.ServerCapabilities{}
	}
	found := lists{instructions: session.InitializeResult().Instructions}
	if offers.Tools != nil {
		tools, err := collect(session.Tools(ctx, nil))
		if err != nil {
			return err
		}
		found.tools = u.usable(u.filtered(tools))
	}
	var faults [3]error
	if offers.Resources != nil {
		found.resources, faults[0] = collect(session.Resources(ctx, nil))
		found.templates, faults[1] = collect(session.ResourceTemplates(ctx, nil))
	}
	if offers.Prompts != nil {
		found.prompts, faults[2] = collect(session.Prompts(ctx, nil))
	}
	if err := errors.Join(faults[:]...); err != nil {
		slog.Warn("An upstream's resources or prompts are left out", "upstream", u.name, "error", err)
	}
	u.listing.Lock()
	defer u.listing.Unlock()
	u.lists = found
	if u.listed != nil {
		u.listed(found)
	}
	return nil
}

// filtered returns the tools that the upstreams file lets through.
func (u *upstream) filtered(tools []*mcp.Tool) []*mcp.Tool {
	for _, name := range u.entry.excluded() {
		if !slices.ContainsFunc(tools, func(tool *mcp.Tool) bool { return tool.Name == name }) {
			slog.Warn("The upstreams file excludes a name that none of the upstream's tools has", "upstream", u.name, "tool", name)
		}
	}
	return slices.DeleteFunc(tools, func(tool *mcp.Tool) bool { return !u.entry.offers(tool.Name) })
}

// usable returns one tool for each action, with a schema that hosts take.
func (u *upstream) usable(tools []*mcp.Tool) []*mcp.Tool {
	given := map[string]bool{}
	for _, tool := range tools {
		given[u.name+"__"+tool.Name] = true
	}
	var kept []*mcp.Tool
	taken := map[string]bool{}
	for _, tool := range tools {
		action := u.toolAction(tool)
		respelt := action != u.name+"__"+tool.Name
		if tool.Name == "" || taken[action] || (respelt && given[action]) {
			slog.Warn("A tool is left out, as its name is empty or taken", "upstream", u.name, "tool", tool.Name)
			continue
		}
		taken[action] = true
		schema := map[string]any{"type": "object"}
		stated, _ := tool.InputSchema.(map[string]any)
		maps.Copy(schema, stated)
		mended := *tool
		mended.InputSchema = schema
		kept = append(kept, &mended)
	}
	return kept
}

func collect[T any](list iter.Seq2[*T, error]) ([]*T, error) {
	var items []*T
	for item, err := range list {
		// Many servers have resources, and no method for templates.
		if rpcError, is := errors.AsType[*jsonrpc.Error](err); is && rpcError.Code == jsonrpc.CodeMethodNotFound {
			break
		}
		if err != nil {
			return nil, err
		}
		if item == nil || len(items) == maxListed {
			return nil, fmt.Errorf("a list has an empty entry, or more than %d", maxListed)
		}
		items = append(items, item)
	}
	return items, nil
}
