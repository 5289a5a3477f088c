package mcpgateway

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptrace"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// streamTimeout is how long a server has to open its stream of notifications.
const streamTimeout = 3 * time.Second

var errUnauthorized = errors.New("it answered 401 Unauthorized, and the gateway cannot sign in by OAuth: " +
	`put a valid token under "headers", or give a command that signs in for it, such as mcp-remote`)

func (e entry) transport() mcp.Transport {
	if e.Command != "" {
		return watched{process{e}}
	}
	// A redirect would carry the headers, which hold secrets, to another host.
	client := &http.Client{Transport: overHTTP{e}, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	if e.Type == "sse" {
		return watched{&mcp.SSEClientTransport{Endpoint: e.URL, HTTPClient: client}}
	}
	return &mcp.StreamableClientTransport{Endpoint: e.URL, HTTPClient: client}
}

// overHTTP adds an entry's headers, and fills in deliveries.
type overHTTP struct{ entry }

func (h overHTTP) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	for name, value := range h.Headers {
		request.Header.Set(name, value)
	}
	if d := deliveryIn(request.Context()); d != nil {
		return h.deliver(request, d)
	}
	if h.Type != "sse" && request.Method == http.MethodGet && request.Header.Get("Last-Event-ID") == "" {
		return openNotifications(request), nil
	}
	response, err := http.DefaultTransport.RoundTrip(request)
	if err == nil && response.StatusCode == http.StatusUnauthorized {
		_ = response.Body.Close()
		return nil, errUnauthorized
	}
	return response, err
}

func (h overHTTP) deliver(request *http.Request, d *delivery) (*http.Response, error) {
	trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { d.sent.Store(true) }}
	response, err := http.DefaultTransport.RoundTrip(request.WithContext(httptrace.WithClientTrace(request.Context(), trace)))
	if err != nil {
		return nil, err
	}
	if h.Type == "sse" || request.Header.Get("Mcp-Session-Id") != "" {
		// The protocol has 404 for a session that is gone. Many servers say 400, which proves less.
		d.sessionLost.Store(response.StatusCode == http.StatusNotFound || response.StatusCode == http.StatusBadRequest)
		if response.StatusCode == http.StatusNotFound && request.Method == http.MethodPost && !d.accepted.Load() {
			d.sent.Store(false)
		}
	}
	if response.StatusCode == http.StatusUnauthorized && !d.accepted.Load() {
		d.sent.Store(false)
	}
	if response.StatusCode < http.StatusMultipleChoices {
		d.accepted.Store(true)
	}
	if h.Type != "sse" {
		response.Body = struct {
			io.Reader
			io.Closer
		}{io.TeeReader(response.Body, d), response.Body}
	}
	return response, nil
}

// openNotifications takes any failure for a server that has no such stream: its tools still work.
func openNotifications(request *http.Request) *http.Response {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.ResponseHeaderTimeout = streamTimeout
	transport.DisableKeepAlives = true
	response, err := transport.RoundTrip(request)
	if err == nil && response.StatusCode == http.StatusOK {
		return response
	}
	if err == nil {
		_ = response.Body.Close()
	}
	return &http.Response{StatusCode: http.StatusMethodNotAllowed, Header: http.Header{}, Body: http.NoBody, Request: request}
}
