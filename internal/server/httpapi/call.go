package httpapi

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// call is one request.
type call struct {
	*api
	engine   *memory.Engine
	identity memory.Identity
	w        http.ResponseWriter
	r        *http.Request
}

func (c *call) ctx() context.Context { return c.r.Context() }
func (c *call) space() string        { return c.r.PathValue("space") }
func (c *call) id() string           { return c.r.PathValue("id") }

// who is the part of a request that names the actor.
type who struct {
	Agent string `json:"agent,omitempty"`
	Run   string `json:"run,omitempty"`
}

func (w who) named() who { return w }

// actorIn reads an agent's request into body, and returns who acts.
func (c *call) actorIn(body interface{ named() who }) (memory.Actor, error) {
	if err := c.decode(body); err != nil {
		return memory.Actor{}, err
	}
	return c.actorFor(body.named())
}

func (c *call) actorFor(w who) (memory.Actor, error) {
	actor, err := c.identity.Act(c.space(), w.Agent, w.Run)
	actor.IdempotencyKey = c.r.Header.Get("Idempotency-Key")
	return actor, err
}

// query returns the URL's parameters, and refuses any but those named.
func (c *call) query(names ...string) (map[string]string, error) {
	// URL.Query would drop a malformed parameter, and with it a run or a filter.
	parsed, err := url.ParseQuery(c.r.URL.RawQuery)
	if err != nil {
		return nil, invalid("the query string: %v; percent-encode each value", err)
	}
	values := map[string]string{}
	for name, given := range parsed {
		if !slices.Contains(names, name) || len(given) > 1 {
			return nil, invalid("%.64q: unknown or repeated query parameter; this route takes %s", name, namesOrNone(names))
		}
		values[name] = given[0]
	}
	return values, nil
}

func namesOrNone(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, ", ")
}

func invalid(format string, args ...any) error {
	return &memory.Error{Code: memory.CodeInvalid, Message: fmt.Sprintf(format, args...)}
}

func forbidden(format string, args ...any) error {
	return &memory.Error{Code: memory.CodeForbidden, Message: fmt.Sprintf(format, args...)}
}

var statuses = map[memory.Code]int{
	memory.CodeInvalid:      http.StatusBadRequest,
	memory.CodeUnauthorized: http.StatusUnauthorized,
	memory.CodeForbidden:    http.StatusForbidden,
	memory.CodeNotFound:     http.StatusNotFound,
	memory.CodeConflict:     http.StatusConflict,
	memory.CodeLimit:        http.StatusRequestEntityTooLarge,
	memory.CodeRateLimit:    http.StatusTooManyRequests,
	memory.CodeUnavailable:  http.StatusServiceUnavailable,
	memory.CodeInternal:     http.StatusInternalServerError,
}

// publicError returns what the caller may be told of an error.
func (c *call) publicError(err error) *memory.Error {
	if failure, is := errors.AsType[*memory.Error](err); is {
		return failure
	}
	if c.ctx().Err() == nil {
		c.logger().WithFields(map[string]any{"route": c.r.Pattern}).Error("Request failed: %v", err)
	}
	if c.identity.Operator {
		return &memory.Error{Code: memory.CodeInternal, Message: err.Error()}
	}
	// The cause may quote something that this agent may not read.
	return &memory.Error{Code: memory.CodeInternal, Message: "the store or the policy failed, so nothing was read or allowed; the server's log has the cause"}
}

func (c *call) fail(err error) {
	failure := c.publicError(err)
	switch failure.Code {
	case memory.CodeUnauthorized:
		c.w.Header().Set("WWW-Authenticate", "Bearer")
	case memory.CodeRateLimit, memory.CodeUnavailable:
		c.w.Header().Set("Retry-After", "1")
	}
	c.reply(statuses[failure.Code], failure)
}

func (c *call) reply(status int, body any) {
	c.w.Header().Set("Content-Type", "application/json")
	c.w.WriteHeader(status)
	_ = json.NewEncoder(c.w).Encode(body) // It fails only when the caller has gone.
}
