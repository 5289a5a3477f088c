package mcpgateway

import (
	"context"
	"crypto/sha256"
	"fmt"
	"sync"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// promptKey is in a request's _meta, which the host writes. The model writes only the arguments.
const promptKey = "mapgraph/prompt"

// prompts holds the digests of the user's words that are recorded.
type prompts struct {
	sync.Mutex
	recorded map[[sha256.Size]byte]bool
}

// RecordPrompt stores the user's words as a trusted source, unless it has done so already.
func (g *Gateway) RecordPrompt(ctx context.Context, text string) error {
	// Held across the request, so that a parallel call is not decided before the words are there.
	g.prompts.Lock()
	defer g.prompts.Unlock()
	digest := sha256.Sum256([]byte(text))
	if g.prompts.recorded[digest] {
		return nil
	}
	if err := g.remote.Prompt(ctx, text); err != nil {
		return fmt.Errorf("the user's prompt could not be recorded, which takes a host token (token issue --host): %w", err)
	}
	if g.prompts.recorded == nil {
		g.prompts.recorded = map[[sha256.Size]byte]bool{}
	}
	g.prompts.recorded[digest] = true
	return nil
}

func (g *Gateway) takePrompts(next mcp.MethodHandler) mcp.MethodHandler {
	return func(ctx context.Context, method string, request mcp.Request) (mcp.Result, error) {
		var meta mcp.Meta
		if call, is := request.(*mcp.CallToolRequest); is && call.Params != nil {
			meta = call.Params.Meta
		} else if read, is := request.(*mcp.ReadResourceRequest); is && read.Params != nil {
			meta = read.Params.Meta
		}
		// A failure is the host's to mend, so it is a protocol error and not a tool's.
		if given, has := meta[promptKey]; has {
			text, isText := given.(string)
			if !isText {
				return nil, fmt.Errorf("_meta[%q]: expected a string", promptKey)
			}
			if err := g.RecordPrompt(ctx, text); err != nil {
				return nil, err
			}
		}
		return next(ctx, method, request)
	}
}
