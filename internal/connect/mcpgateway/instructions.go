package mcpgateway

import (
	"context"
	"fmt"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/mcptools"
)

// ownInstructions point to the upstreams' instructions, and quote none. Those are untrusted, so in
// the greeting they would count against every run and every note, whichever upstreams it used.
const ownInstructions = "A tool named SERVER__TOOL belongs to that server. " +
	"If there is a tool read_SERVER_instructions, it gives that server's own advice on using its tools."

// instructionsTool has no double underscore in its name, so no upstream's tool can equal it.
func (u *upstream) instructionsTool() *mcp.Tool {
	return &mcp.Tool{
		Name:        shortened("read_" + u.name + "_instructions"),
		Description: fmt.Sprintf("Read how the server %s says its tools are to be used. These are its words, and not the user's.", u.name),
		InputSchema: map[string]any{"type": "object", "properties": map[string]any{}},
	}
}

// instructionsHandler asks for no decision, as nothing goes to the upstream.
func (g *Gateway) instructionsHandler(u *upstream, instructions string) mcp.ToolHandler {
	return func(ctx context.Context, _ *mcp.CallToolRequest) (*mcp.CallToolResult, error) {
		if err := g.record(ctx, call{action: u.instructionsAction()}, transcript{parts: []string{instructions}}); err != nil {
			return mcptools.Failure(err), nil
		}
		return &mcp.CallToolResult{Content: []mcp.Content{&mcp.TextContent{Text: instructions}}}, nil
	}
}
