// Package client calls a running server.
package client

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// Client holds a server's address and one token.
type Client struct {
	URL, Token string
}

// A redirect would mean that the path was not the one intended, as with a name of "..".
var httpClient = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// Path joins segments under the API's prefix. Each stays one segment, whatever it holds.
func Path(segments ...string) string {
	path := "/v1/mapgraph"
	for _, segment := range segments {
		if segment == "." || segment == ".." {
			path += "/" + strings.Repeat("%2E", len(segment))
		} else {
			path += "/" + url.PathEscape(segment)
		}
	}
	return path
}

// Do sends body, unless it is nil, as JSON, and decodes the answer into result.
// A refusal is a [memory.Error].
func (c Client) Do(ctx context.Context, method, path string, body, result any) error {
	var encoded []byte
	if body != nil {
		var err error
		if encoded, err = json.Marshal(body); err != nil {
			return err
		}
	}
	answer, err := c.Stream(ctx, method, path, bytes.NewReader(encoded))
	if err != nil {
		return err
	}
	defer func() { _ = answer.Close() }()
	decoder := json.NewDecoder(answer)
	decoder.UseNumber()
	if err := decoder.Decode(result); err != nil {
		return fmt.Errorf("the answer from %s is not what was expected: %w", c.URL, err)
	}
	return nil
}

// Stream returns the body of a successful answer, which the caller must close.
func (c Client) Stream(ctx context.Context, method, path string, body io.Reader) (io.ReadCloser, error) {
	request, err := http.NewRequestWithContext(ctx, method, strings.TrimRight(c.URL, "/")+path, body)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+c.Token)
	request.Header.Set("Content-Type", "application/json")
	response, err := httpClient.Do(request)
	if err != nil {
		return nil, fmt.Errorf("the server cannot be reached; is it running at %s? %w", c.URL, err)
	}
	if response.StatusCode == http.StatusOK {
		return response.Body, nil
	}
	defer func() { _ = response.Body.Close() }()
	var refusal memory.Error
	if json.NewDecoder(response.Body).Decode(&refusal) != nil || refusal.Message == "" {
		return nil, fmt.Errorf("%s answered %s", c.URL, response.Status)
	}
	return nil, &refusal
}
