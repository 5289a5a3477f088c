package hooks

import (
	"context"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/mcptools"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

var memoryTools = []string{"remember", "recall", "list_memories", "forget", "check_action"}

// MemoryServer offers the memory tools, and makes each call in the run in which the hook saw it.
func MemoryServer(url, space string, folder Folder) *mcp.Server {
	server := mcptools.NewServer(ticketed{})
	server.AddReceivingMiddleware(func(next mcp.MethodHandler) mcp.MethodHandler {
		return func(ctx context.Context, method string, request mcp.Request) (mcp.Result, error) {
			call, isCall := request.(*mcp.CallToolRequest)
			if !isCall {
				return next(ctx, method, request)
			}
			remote, err := folder.agent(url, space, "")
			if err != nil {
				return mcptools.Failure(err), nil
			}
			remote.Run, err = folder.runOf(call.Params.Name, call.Params.Arguments)
			if err != nil {
				return mcptools.Failure(err), nil
			}
			return next(context.WithValue(ctx, ticketed{}, remote), method, request)
		}
	})
	return server
}

// ticketed is the agent whose run comes with each call.
type ticketed struct{}

func (t ticketed) remote(ctx context.Context) client.Agent {
	remote, _ := ctx.Value(t).(client.Agent)
	return remote
}

func (t ticketed) Write(ctx context.Context, note memory.Note) (memory.Memory, error) {
	return t.remote(ctx).Write(ctx, note)
}

func (t ticketed) Retrieve(ctx context.Context, query memory.Query) (memory.Retrieval, error) {
	return t.remote(ctx).Retrieve(ctx, query)
}

func (t ticketed) List(ctx context.Context, listing memory.Listing) (memory.Page, error) {
	return t.remote(ctx).List(ctx, listing)
}

func (t ticketed) Delete(ctx context.Context, id string) (memory.Deletion, error) {
	return t.remote(ctx).Delete(ctx, id)
}

func (t ticketed) Decide(ctx context.Context, proposal memory.Proposal) (memory.Decision, error) {
	return t.remote(ctx).Decide(ctx, proposal)
}
