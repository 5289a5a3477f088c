package httpapi

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"io"
	"net/http"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/mcptools"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// serveMCP answers one message of MCP's streamable HTTP. It keeps no session, so each message is
// authenticated, and any replica can take it.
func serveMCP(c *call) (any, error) {
	if err := http.NewCrossOriginProtection().Check(c.r); err != nil {
		return nil, forbidden("Origin: pages of other sites may not call this route")
	}
	query, err := c.query("agent", "run")
	if err != nil {
		return nil, err
	}
	message, err := c.readBody()
	if err != nil {
		return nil, err
	}
	// As on the other routes, the body may name the actor. That is the envelope, which no model writes.
	var envelope who
	_ = json.Unmarshal(message, &envelope) // The SDK reports a bad message.
	actor, err := c.identity.Act(c.space(), cmp.Or(query["agent"], envelope.Agent), cmp.Or(query["run"], envelope.Run))
	if err != nil {
		return nil, err
	}
	// Like the other routes, this one takes and gives JSON whatever the headers say.
	request := c.r.Clone(c.ctx())
	request.Body = io.NopCloser(bytes.NewReader(message))
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Accept", "application/json, text/event-stream")
	server := mcptools.NewServer(localAgent{c, actor})
	mcp.NewStreamableHTTPHandler(func(*http.Request) *mcp.Server { return server }, &mcp.StreamableHTTPOptions{
		Stateless: true, JSONResponse: true, MaxRequestBodyBytes: maxBodyBytes, PropagateRequestCancellation: true,
		// A rebound name has no credential, and the check would refuse a proxy on the same machine.
		DisableLocalhostProtection: true,
	}).ServeHTTP(c.w, request)
	return nil, nil
}

// localAgent is the caller, on the server's own engine.
type localAgent struct {
	call  *call
	actor memory.Actor
}

func (a localAgent) Write(ctx context.Context, note memory.Note) (memory.Memory, error) {
	written, err := a.call.engine.Write(ctx, a.actor, note)
	return written, a.refusalOrNil(err)
}

func (a localAgent) Retrieve(ctx context.Context, query memory.Query) (memory.Retrieval, error) {
	found, err := a.call.engine.Retrieve(ctx, a.actor, query)
	return found, a.refusalOrNil(err)
}

func (a localAgent) List(ctx context.Context, listing memory.Listing) (memory.Page, error) {
	page, err := a.call.engine.List(ctx, a.actor, listing)
	return page, a.refusalOrNil(err)
}

func (a localAgent) Delete(ctx context.Context, id string) (memory.Deletion, error) {
	deleted, err := a.call.engine.Delete(ctx, a.actor, id)
	return deleted, a.refusalOrNil(err)
}

func (a localAgent) Decide(ctx context.Context, proposal memory.Proposal) (memory.Decision, error) {
	decision, err := a.call.engine.Decide(ctx, a.actor, proposal)
	return decision, a.refusalOrNil(err)
}

func (a localAgent) refusalOrNil(err error) error {
	if err == nil {
		return nil
	}
	return a.call.publicError(err)
}
