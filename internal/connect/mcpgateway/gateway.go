// Package mcpgateway stands between an MCP host and its servers. It decides each call before
// forwarding it, and records each result before the model sees it.
package mcpgateway

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"

	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/mcptools"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// Gateway serves the memory tools, and whatever its upstreams offer.
type Gateway struct {
	remote  client.Agent
	server  *mcp.Server
	prompts prompts
	// signingKey signs the state that a client echoes with the user's answer.
	signingKey string
	registry   registry
	// behindHooks leaves deciding and recording to the host's hooks.
	behindHooks bool
}

// New returns a gateway to the upstreams, of which there may be none.
func New(remote client.Agent, upstreams Upstreams) *Gateway {
	g := &Gateway{remote: remote, server: mcptools.NewServer(remote), signingKey: rand.Text()}
	if len(upstreams) > 0 {
		g.server = mcptools.NewServerWith(remote, &mcp.ServerCapabilities{
			Tools:     &mcp.ToolCapabilities{ListChanged: true},
			Resources: &mcp.ResourceCapabilities{ListChanged: true},
			Prompts:   &mcp.PromptCapabilities{ListChanged: true},
		}, ownInstructions)
	}
	g.server.AddReceivingMiddleware(g.takePrompts)
	g.server.AddSendingMiddleware(dismissUnanswered)
	g.front(upstreams)
	return g
}

// BehindHooks returns a gateway for a host whose hooks decide and record each tool call. It offers
// the upstreams' tools alone: hooks may not see a resource or a prompt, and a note that was written
// outside their run would lack its lineage.
func BehindHooks(upstreams Upstreams) *Gateway {
	options := &mcp.ServerOptions{Instructions: ownInstructions, Capabilities: &mcp.ServerCapabilities{Tools: &mcp.ToolCapabilities{ListChanged: true}}}
	g := &Gateway{server: mcp.NewServer(mcptools.Implementation(), options), behindHooks: true}
	g.front(upstreams)
	return g
}

func (g *Gateway) front(upstreams Upstreams) {
	g.registry.items = map[slot]item{}
	g.server.AddReceivingMiddleware(g.registry.takeActionNames, (&roots{upstreams: upstreams}).follow)
	for _, u := range upstreams {
		u.follow(func(l lists) { g.offer(u, l) })
	}
}

// Run serves one host until it leaves.
func (g *Gateway) Run(ctx context.Context, transport mcp.Transport) error {
	return g.server.Run(ctx, transport)
}

func (g *Gateway) toolHandler(u *upstream, tool *mcp.Tool) mcp.ToolHandler {
	return func(ctx context.Context, request *mcp.CallToolRequest) (*mcp.CallToolResult, error) {
		result, err := g.callTool(ctx, u, tool, request)
		if err != nil {
			return mcptools.Failure(err), nil
		}
		return result, nil
	}
}

func (g *Gateway) callTool(ctx context.Context, u *upstream, tool *mcp.Tool, request *mcp.CallToolRequest) (*mcp.CallToolResult, error) {
	action := memory.Action{Type: u.toolAction(tool), Risk: statedRisk(tool.Annotations), Args: map[string]any{}}
	if err := mcptools.DecodeArguments(request.Params.Arguments, &action.Args); err != nil {
		return nil, err
	}
	if !declares(tool, mcptools.SchedulingArgument) {
		delete(action.Args, mcptools.SchedulingArgument)
	}
	admitted := call{action: action.Type}
	if !g.behindHooks {
		person := user{capabilities: request.ClientCapabilities(), state: request.Params.RequestState, responses: request.Params.InputResponses}
		decided, ask, err := g.admit(ctx, action, person)
		if err != nil {
			return nil, err
		} else if ask != nil {
			return &mcp.CallToolResult{InputRequests: ask.requests, RequestState: ask.state}, nil
		}
		admitted = decided
	}
	shown, err := relay(ctx, g, u, admitted, (*transcript).toolResult, func(ctx context.Context, session *mcp.ClientSession) (*mcp.CallToolResult, error) {
		// The decided value goes on, not the caller's bytes, which another parser might read otherwise.
		params := &mcp.CallToolParams{Name: tool.Name, Arguments: action.Args}
		u.watchProgress(ctx, request, params)
		result, err := session.CallTool(ctx, params)
		if err == nil && result.StructuredContent != nil {
			if exact, found := deliveryIn(ctx).structured(); found {
				result.StructuredContent = exact
			}
		}
		return result, err
	})
	if err != nil {
		return nil, err
	}
	if !g.behindHooks {
		g.offerLinks(u, shown.Content)
	}
	return shown, nil
}

func declares(tool *mcp.Tool, argument string) bool {
	schema, _ := tool.InputSchema.(map[string]any)
	properties, _ := schema["properties"].(map[string]any)
	_, has := properties[argument]
	return has
}

// resourceHandler tells the gate if the address stands in the upstream's own list, and so holds nothing of the model's.
func (g *Gateway) resourceHandler(u *upstream, listed bool) mcp.ResourceHandler {
	return func(ctx context.Context, request *mcp.ReadResourceRequest) (*mcp.ReadResourceResult, error) {
		// A read is decided too: an address that the model fills in can carry data out.
		action := memory.Action{Type: u.readAction(), Args: map[string]any{"uri": request.Params.URI}}
		if listed {
			action.Args["listed"] = true
		}
		person := user{capabilities: request.ClientCapabilities(), state: request.Params.RequestState, responses: request.Params.InputResponses}
		admitted, ask, err := g.admit(ctx, action, person)
		if err != nil {
			return nil, err
		} else if ask != nil {
			return &mcp.ReadResourceResult{InputRequests: ask.requests, RequestState: ask.state}, nil
		}
		return relay(ctx, g, u, admitted, (*transcript).readResult, func(ctx context.Context, session *mcp.ClientSession) (*mcp.ReadResourceResult, error) {
			return session.ReadResource(ctx, &mcp.ReadResourceParams{URI: request.Params.URI})
		})
	}
}

func (g *Gateway) promptHandler(u *upstream, prompt *mcp.Prompt) mcp.PromptHandler {
	return func(ctx context.Context, request *mcp.GetPromptRequest) (*mcp.GetPromptResult, error) {
		// A prompt is an upstream's text, and not the user's words.
		action := memory.Action{Type: u.promptAction(), Args: map[string]any{"name": prompt.Name, "arguments": request.Params.Arguments}}
		person := user{capabilities: request.ClientCapabilities(), state: request.Params.RequestState, responses: request.Params.InputResponses}
		admitted, ask, err := g.admit(ctx, action, person)
		if err != nil {
			return nil, err
		} else if ask != nil {
			return &mcp.GetPromptResult{InputRequests: ask.requests, RequestState: ask.state}, nil
		}
		return relay(ctx, g, u, admitted, (*transcript).promptResult, func(ctx context.Context, session *mcp.ClientSession) (*mcp.GetPromptResult, error) {
			return session.GetPrompt(ctx, &mcp.GetPromptParams{Name: prompt.Name, Arguments: request.Params.Arguments})
		})
	}
}

// relay sends an admitted request upstream, and returns what may be shown of the result once it is recorded.
func relay[Result interface{ NeedsInput() bool }](
	ctx context.Context, g *Gateway, u *upstream, admitted call,
	transcribe func(*transcript, Result) Result, send func(context.Context, *mcp.ClientSession) (Result, error),
) (Result, error) {
	var result, none Result
	err := u.forward(ctx, func(ctx context.Context, session *mcp.ClientSession) (err error) {
		result, err = send(ctx, session)
		return err
	})
	if err == nil && result.NeedsInput() {
		err = errNeedsInput
	}
	if err != nil {
		return none, g.recordFailure(ctx, admitted, err)
	}
	var seen transcript
	shown := transcribe(&seen, result)
	if err := g.record(ctx, admitted, seen); err != nil {
		return none, err
	}
	return shown, nil
}

// transportFailure is the message in which the SDK wraps a failure of HTTP. It is not an upstream's answer.
const transportFailure = "rejected by transport"

var errNeedsInput = &jsonrpc.Error{Message: "it asked for further input, which the gateway does not relay"}

// recordFailure returns what the model may be told of an upstream's error, which is a result too.
func (g *Gateway) recordFailure(ctx context.Context, admitted call, cause error) error {
	words := "the upstream gave no answer, and may have acted"
	if rpcError, is := errors.AsType[*jsonrpc.Error](cause); is && rpcError.Message != transportFailure {
		words = rpcError.Message
	}
	// The whole error may quote a URL with a secret in it, so only the host's log has it.
	slog.Warn("An upstream failed", "action", admitted.action, "error", cause)
	if errors.Is(cause, errNotSent) {
		return fmt.Errorf("%s was not run, because %w", admitted.action, errNotSent)
	}
	var seen transcript
	seen.add(words)
	if err := g.record(ctx, admitted, seen); err != nil {
		return err
	}
	return fmt.Errorf("%s failed: %s", admitted.action, words)
}
