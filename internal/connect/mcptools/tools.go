// Package mcptools offers one agent's memory as MCP tools.
package mcptools

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
)

// Agent is memory as one agent sees it in one run. Its errors are shown to the model.
type Agent interface {
	Write(context.Context, memory.Note) (memory.Memory, error)
	Retrieve(context.Context, memory.Query) (memory.Retrieval, error)
	List(context.Context, memory.Listing) (memory.Page, error)
	Delete(ctx context.Context, id string) (memory.Deletion, error)
	Decide(context.Context, memory.Proposal) (memory.Decision, error)
}

// Implementation is how we name ourselves to hosts and upstreams.
func Implementation() *mcp.Implementation {
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version = info.Main.Version
	}
	return &mcp.Implementation{Name: "mapgraph-opa", Version: version}
}

var implementation = Implementation()

// NewServer returns a server with the memory tools and check_action.
func NewServer(agent Agent) *mcp.Server {
	// The list never changes, so no client need hold a stream open for it.
	return NewServerWith(agent, &mcp.ServerCapabilities{Tools: &mcp.ToolCapabilities{}}, "")
}

// NewServerWith is [NewServer] for a caller that adds to what is offered.
func NewServerWith(agent Agent, capabilities *mcp.ServerCapabilities, instructions string) *mcp.Server {
	server := mcp.NewServer(implementation, &mcp.ServerOptions{
		Capabilities: capabilities,
		Instructions: instructions,
		// What one agent may see must not reach another through a shared cache.
		SetCacheable: func(_ context.Context, _ mcp.Request, c *mcp.Cacheable) { *c = mcp.Cacheable{CacheScope: "private"} },
	})
	server.AddTool(rememberTool, handler(agent, remember))
	server.AddTool(forgetTool, handler(agent, forget))
	server.AddTool(recallTool, handler(agent, recall))
	server.AddTool(listTool, handler(agent, listMemories))
	server.AddTool(&mcp.Tool{
		Name:        "check_action",
		Description: "Ask whether an action may be taken, given all that you have read. Take it only if the decision is allow.",
		InputSchema: inputSchema(`"type": {"type": "string", "description": "The name of the tool or action."},
			"args": {"type": "object", "description": "Its exact arguments."}`, "type"),
	}, handler(agent, checkAction))
	return server
}

func inputSchema(properties string, required ...string) json.RawMessage {
	names, _ := json.Marshal(append([]string{}, required...)) // Strings always encode.
	return json.RawMessage(`{"type": "object", "properties": {` + properties + `}, "required": ` + string(names) + `, "additionalProperties": false}`)
}

func handler[In any](agent Agent, tool func(context.Context, Agent, In) (any, error)) mcp.ToolHandler {
	return func(ctx context.Context, request *mcp.CallToolRequest) (*mcp.CallToolResult, error) {
		in, err := decodeLeniently[In](request.Params.Arguments)
		if err != nil {
			return Failure(err), nil
		}
		out, err := tool(ctx, agent, in)
		if err != nil {
			return Failure(err), nil
		}
		return asData(out)
	}
}

// label is what the model is told of a memory besides its text.
type label struct {
	ID         string   `json:"id"`
	Trust      float64  `json:"trust"`
	Categories []string `json:"categories"`
	Writer     string   `json:"writer"`
}

func labelOf(m memory.Memory) label {
	return label{ID: m.ID, Trust: m.Trust, Categories: append([]string{}, m.Categories...), Writer: m.Writer}
}

// moment reads a time, or a day as its start in UTC, which is what models mostly give.
func moment(field, text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{time.RFC3339, time.DateOnly} {
		if parsed, err := time.Parse(layout, text); err == nil {
			return parsed, nil
		}
	}
	return time.Time{}, fmt.Errorf("%s: expected a day such as 2030-01-31, or a time such as 2030-01-31T12:00:00Z", field)
}

func checkAction(ctx context.Context, agent Agent, in struct {
	Type string         `json:"type"`
	Args map[string]any `json:"args"`
}) (any, error) {
	decision, err := agent.Decide(ctx, memory.Proposal{Action: memory.Action{Type: in.Type, Args: in.Args}})
	return struct {
		memory.Decision
		Next string `json:"next"`
	}{phrasing.ForModel(decision), phrasing.NextStep(decision)}, err
}
