package mcpgateway

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// transcript is the text of a result. Its methods return a copy that holds only what they
// added, so that nothing unrecorded, such as _meta, rides along.
type transcript struct {
	// parts are recorded one by one. Joined, third-party text could pass for a field of the tool's own.
	parts []string
	err   error
}

func (t *transcript) add(parts ...string) { t.parts = append(t.parts, parts...) }

// addBytes adds text as it is, and other bytes by their digest.
func (t *transcript) addBytes(mimeType string, data []byte) {
	if utf8.Valid(data) {
		t.add(string(data), mimeType)
	} else {
		t.add(fmt.Sprintf("(%d bytes of %s, SHA-256 %x)", len(data), cmp.Or(mimeType, "data"), sha256.Sum256(data)))
	}
}

func (t *transcript) toolResult(result *mcp.CallToolResult) *mcp.CallToolResult {
	shown := &mcp.CallToolResult{IsError: result.IsError, StructuredContent: result.StructuredContent}
	if result.StructuredContent != nil {
		var encoded strings.Builder
		encoder := json.NewEncoder(&encoded)
		encoder.SetEscapeHTML(false) // An escaped & would hide a URL from the tracing.
		t.err = encoder.Encode(result.StructuredContent)
		t.add(strings.TrimSpace(encoded.String()))
	}
	for _, block := range result.Content {
		shown.Content = append(shown.Content, t.block(block))
	}
	return shown
}

func (t *transcript) readResult(result *mcp.ReadResourceResult) *mcp.ReadResourceResult {
	shown := &mcp.ReadResourceResult{Contents: []*mcp.ResourceContents{}}
	for _, contents := range result.Contents {
		shown.Contents = append(shown.Contents, t.resource(contents))
	}
	return shown
}

func (t *transcript) promptResult(result *mcp.GetPromptResult) *mcp.GetPromptResult {
	t.add(result.Description)
	shown := &mcp.GetPromptResult{Description: result.Description, Messages: []*mcp.PromptMessage{}}
	for _, message := range result.Messages {
		if message == nil || (message.Role != "user" && message.Role != "assistant") {
			t.err = errors.New("it has a message without a known role")
			break
		}
		shown.Messages = append(shown.Messages, &mcp.PromptMessage{Role: message.Role, Content: t.block(message.Content)})
	}
	return shown
}

func (t *transcript) block(block mcp.Content) mcp.Content {
	switch b := block.(type) {
	case *mcp.TextContent:
		t.add(b.Text)
		return &mcp.TextContent{Text: b.Text}
	case *mcp.ImageContent:
		t.addBytes(b.MIMEType, b.Data)
		return &mcp.ImageContent{MIMEType: b.MIMEType, Data: b.Data}
	case *mcp.AudioContent:
		t.addBytes(b.MIMEType, b.Data)
		return &mcp.AudioContent{MIMEType: b.MIMEType, Data: b.Data}
	case *mcp.EmbeddedResource:
		return &mcp.EmbeddedResource{Resource: t.resource(b.Resource)}
	case *mcp.ResourceLink:
		t.add(strings.Join([]string{b.URI, b.Name, b.Title, b.Description, b.MIMEType}, " "))
		return &mcp.ResourceLink{URI: b.URI, Name: b.Name, Title: b.Title, Description: b.Description, MIMEType: b.MIMEType, Size: b.Size}
	}
	t.err = fmt.Errorf("it has content of the unknown type %T", block)
	return nil
}

func (t *transcript) resource(r *mcp.ResourceContents) *mcp.ResourceContents {
	if r == nil {
		t.err = errors.New("it has a resource without contents")
		return nil
	}
	t.add(strings.TrimSpace(r.URI+" "+r.MIMEType), r.Text)
	t.addBytes("", r.Blob)
	return &mcp.ResourceContents{URI: r.URI, MIMEType: r.MIMEType, Text: r.Text, Blob: r.Blob}
}

// distinct returns each part that has text once, and at least one.
func (t *transcript) distinct() []string {
	var parts []string
	seen := map[string]bool{}
	for _, part := range t.parts {
		if strings.TrimSpace(part) != "" && !seen[part] {
			seen[part] = true
			parts = append(parts, part)
		}
	}
	if len(parts) == 0 {
		return []string{"(an empty result)"}
	}
	return parts
}

// record stores a result as observations. If it fails, the model must not see the result: the gate
// would judge later calls without knowing of it.
func (g *Gateway) record(ctx context.Context, from call, seen transcript) error {
	withheld := func(err error) error {
		return fmt.Errorf("%s was run, but its result is withheld because it could not be recorded: %w\nNext: tell the user, and do not repeat a call that changes anything", from.action, err)
	}
	if seen.err != nil {
		return withheld(seen.err)
	}
	if g.behindHooks {
		return nil
	}
	for _, part := range seen.distinct() {
		if err := g.remote.ObserveCall(ctx, from.decision, from.action, part); err != nil {
			return withheld(err)
		}
	}
	return nil
}
