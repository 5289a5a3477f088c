// Package client calls a running server.
package client

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// Client holds a server's address and one token.
type Client struct {
	URL, Token string
}

// httpClient presents the certificate and key in the PEM file that MAPGRAPH_CLIENT_CERT names, if it is set.
var httpClient = sync.OnceValues(func() (*http.Client, error) {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	if path := os.Getenv("MAPGRAPH_CLIENT_CERT"); path != "" {
		pair, err := tls.LoadX509KeyPair(path, path)
		if err != nil {
			return nil, fmt.Errorf("MAPGRAPH_CLIENT_CERT: %w", err)
		}
		transport.TLSClientConfig = &tls.Config{Certificates: []tls.Certificate{pair}}
	}
	// A redirect would mean that the path was not the one intended.
	return &http.Client{Transport: transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}, nil
})

type transportKey struct{}

// Through returns a context whose requests go to a transport, in place of the network.
func Through(ctx context.Context, transport http.RoundTripper) context.Context {
	return context.WithValue(ctx, transportKey{}, transport)
}

func senderFor(ctx context.Context) (*http.Client, error) {
	if transport, isSet := ctx.Value(transportKey{}).(http.RoundTripper); isSet {
		return &http.Client{Transport: transport}, nil
	}
	return httpClient()
}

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
// An error that the server reports is a [memory.Error].
func (c Client) Do(ctx context.Context, method, path string, body, result any) error {
	var encoded []byte
	if body != nil {
		var err error
		encoded, err = json.Marshal(body)
		if err != nil {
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
	if scheme, _, _ := strings.Cut(strings.ToLower(c.URL), "://"); scheme != "http" && scheme != "https" {
		return nil, fmt.Errorf("the server's URL %q must start with http:// or https://", c.URL)
	}
	request, err := http.NewRequestWithContext(ctx, method, strings.TrimRight(c.URL, "/")+path, body)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+c.Token)
	request.Header.Set("Content-Type", "application/json")
	sender, err := senderFor(ctx)
	if err != nil {
		return nil, err
	}
	response, err := sender.Do(request)
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return nil, fmt.Errorf("the certificate of %s is not trusted; if it is your own, name it in SSL_CERT_FILE: %w", c.URL, err)
	} else if err != nil {
		return nil, fmt.Errorf("the server cannot be reached; is it running at %s? %w", c.URL, err)
	}
	if response.StatusCode == http.StatusOK {
		return response.Body, nil
	}
	defer func() { _ = response.Body.Close() }()
	var reported memory.Error
	if json.NewDecoder(response.Body).Decode(&reported) != nil || reported.Message == "" {
		return nil, fmt.Errorf("%s answered %s", c.URL, response.Status)
	}
	return nil, &reported
}

// HasCode reports whether the server answered with an error of this code.
func HasCode(err error, code memory.Code) bool {
	reported, is := errors.AsType[*memory.Error](err)
	return is && reported.Code == code
}
