package mcpgateway

import (
	"bytes"
	"context"
	"encoding/json"
	"sync"
	"sync/atomic"

	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// delivery holds the facts about one request that the transport sees and the SDK does not expose.
type delivery struct {
	// sent is false only if the upstream cannot have acted.
	sent atomic.Bool
	// accepted says that an HTTP server took the request, whatever it says to later ones.
	accepted atomic.Bool
	// sessionLost says that the upstream may have forgotten us.
	sessionLost atomic.Bool

	mu sync.Mutex
	// answer is a JSON-RPC message, or a stream of events that holds one.
	answer []byte
}

type deliveryKey struct{}

func deliveryIn(ctx context.Context) *delivery {
	d, _ := ctx.Value(deliveryKey{}).(*delivery)
	return d
}

func (d *delivery) Write(p []byte) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if len(d.answer) < mcp.DefaultMaxLineLength {
		d.answer = append(d.answer, p...)
	}
	return len(p), nil
}

// structured reads the answer's structured content again, since the SDK rounds its numbers.
func (d *delivery) structured() (content any, found bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, message := range append(eventsIn(d.answer), d.answer) {
		var response struct {
			Result struct{ StructuredContent any }
		}
		decoder := json.NewDecoder(bytes.NewReader(message))
		decoder.UseNumber()
		if decoder.Decode(&response) == nil && response.Result.StructuredContent != nil {
			return response.Result.StructuredContent, true
		}
	}
	return nil, false
}

// eventsIn returns the data of each server-sent event.
func eventsIn(stream []byte) [][]byte {
	var events [][]byte
	var data []byte
	for line := range bytes.Lines(stream) {
		if rest, isData := bytes.CutPrefix(line, []byte("data:")); isData {
			data = append(data, rest...)
		} else if len(bytes.TrimSpace(line)) == 0 && data != nil {
			events = append(events, data)
			data = nil
		}
	}
	return append(events, data)
}

// watched fills in deliveries for a transport whose answers all come on one stream.
type watched struct{ mcp.Transport }

func (w watched) Connect(ctx context.Context) (mcp.Connection, error) {
	connection, err := w.Transport.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return &watchedConnection{Connection: connection}, nil
}

type watchedConnection struct {
	mcp.Connection
	// waiting has a delivery for each request's id.
	waiting sync.Map
}

func (c *watchedConnection) Write(ctx context.Context, message jsonrpc.Message) error {
	d := deliveryIn(ctx)
	request, isRequest := message.(*jsonrpc.Request)
	if d == nil || !isRequest || !request.IsCall() {
		return c.Connection.Write(ctx, message)
	}
	c.waiting.Store(request.ID, d)
	context.AfterFunc(ctx, func() { c.waiting.Delete(request.ID) })
	if err := c.Connection.Write(ctx, message); err != nil {
		return err
	}
	d.sent.Store(true)
	return nil
}

func (c *watchedConnection) Read(ctx context.Context) (jsonrpc.Message, error) {
	message, err := c.Connection.Read(ctx)
	if response, is := message.(*jsonrpc.Response); is {
		if d, waits := c.waiting.LoadAndDelete(response.ID); waits {
			_, _ = d.(*delivery).Write([]byte(`{"result":` + string(response.Result) + `}`)) // It cannot fail.
		}
	}
	return message, err
}
