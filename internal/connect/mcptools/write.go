package mcptools

import (
	"context"
	"errors"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

var rememberTool = &mcp.Tool{
	Name: "remember",
	Description: "Store a note in the memory that this team of agents shares. It takes its trust and privacy from what you have read. " +
		"To correct a memory, recall it and give its id as replaces.",
	InputSchema: inputSchema(`"content": {"type": "string", "description": "The note."},
		"replaces": {"type": "string", "description": "The id of a memory that this note corrects. That one is not found again."},
		"metadata": {"type": "object", "description": "Values to filter by later, such as a topic."},
		"expires": {"type": "string", "description": "When to forget it, as 2030-01-31 or 2030-01-31T12:00:00Z."}`, "content"),
}

func remember(ctx context.Context, agent Agent, in struct {
	Content  string         `json:"content"`
	Replaces string         `json:"replaces"`
	Metadata map[string]any `json:"metadata"`
	Expires  string         `json:"expires"`
}) (any, error) {
	expires, err := moment("expires", in.Expires)
	if err != nil {
		return nil, err
	}
	written, err := agent.Write(ctx, memory.Note{Content: in.Content, Replaces: in.Replaces, Metadata: in.Metadata, Expires: expires})
	if written.Erased {
		return nil, errors.New("nothing was stored: this conversation was given text that has since been erased; start a new one")
	}
	return labelOf(written), err
}

var forgetTool = &mcp.Tool{
	Name:        "forget",
	Description: "Take one memory out of search, for every agent. Other memories that say the same stay, and the operator's history keeps the text.",
	InputSchema: inputSchema(`"id": {"type": "string", "description": "The id that recall or list_memories gave."}`, "id"),
}

func forget(ctx context.Context, agent Agent, in struct {
	ID string `json:"id"`
}) (any, error) {
	if in.ID == "" {
		return nil, errors.New("id: name the memory to forget")
	}
	return agent.Delete(ctx, in.ID)
}
