package hooks

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv/testserver"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// conversation plays a host against a real server, and notes what the hook tells that server.
type conversation struct {
	t      *testing.T
	server *testserver.Server
	hook   Hook
	// fields go into every event.
	fields object

	mutex   sync.Mutex
	actions map[string]memory.Action
	outputs []output
	prompts []string
}

// output is an observation, with the action of the call that it named.
type output struct {
	memory.Observation
	of memory.Action
}

func converse(t *testing.T, server *testserver.Server, host string) *conversation {
	c := &conversation{t: t, server: server, hook: hookFor(t, server), actions: map[string]memory.Action{}}
	c.hook.Host = hosts[host]
	c.hook.FromLog = true // Most tests have no disk.
	c.fields = object{"session_id": digest(t.Name() + host), "cwd": "/app"}
	return c
}

func (c *conversation) RoundTrip(request *http.Request) (*http.Response, error) {
	sent, _ := io.ReadAll(request.Body)
	request.Body = io.NopCloser(bytes.NewReader(sent))
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil || response.StatusCode != http.StatusOK {
		return response, err
	}
	received, _ := io.ReadAll(response.Body)
	_ = response.Body.Close()
	response.Body = io.NopCloser(bytes.NewReader(received))
	var body struct {
		memory.Observation
		Action memory.Action
	}
	var decision memory.Decision
	_, _ = json.Unmarshal(sent, &body), json.Unmarshal(received, &decision)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	switch path := request.URL.Path; {
	case strings.HasSuffix(path, "/decide"):
		c.actions[decision.ID] = body.Action
	case strings.HasSuffix(path, "/observe"):
		c.outputs = append(c.outputs, output{body.Observation, c.actions[body.Call]})
	case strings.HasSuffix(path, "/prompts"):
		c.prompts = append(c.prompts, body.Content)
	}
	return response, nil
}

func (c *conversation) try(of kind, fields ...object) (string, error) {
	all := maps.Clone(c.fields)
	for name, k := range c.hook.Host.events {
		if k == of {
			all["hook_event_name"] = name
		}
	}
	for _, more := range fields {
		maps.Copy(all, more)
	}
	encoded, _ := json.Marshal(all)
	return c.hook.Answer(client.Through(c.t.Context(), c), bytes.NewReader(encoded))
}

func (c *conversation) event(of kind, fields ...object) string {
	c.t.Helper()
	answer, err := c.try(of, fields...)
	must(c.t, err)
	return answer
}

func use(id, tool string, input object) object {
	return object{"tool_use_id": id, "tool_name": tool, "tool_input": input}
}

func (c *conversation) says(words string) {
	c.t.Helper()
	c.event(promptEvent, object{"prompt": words})
}

func (c *conversation) does(call object, response any) {
	c.t.Helper()
	c.passes(call)
	c.event(resultEvent, call, object{"tool_response": response})
}

func (c *conversation) passes(call object) {
	c.t.Helper()
	if answer := c.event(callEvent, call); answer != "" {
		c.t.Errorf("%v was held: %s", call, answer)
	}
}

func (c *conversation) isHeld(call object) string {
	c.t.Helper()
	answer := c.event(callEvent, call)
	if answer == "" {
		c.t.Errorf("%v was not held", call)
	}
	return answer
}

// lastOutputs checks the newest outputs. Each is given as its tool, its call's path or "no call", and its text.
func (c *conversation) lastOutputs(want ...string) {
	c.t.Helper()
	var got []string
	for _, o := range c.outputs[max(0, len(c.outputs)-len(want)):] {
		var call any = "no call"
		if o.Call != "" {
			call = o.of.Args["path"]
		}
		got = append(got, fmt.Sprintf("%s, %v, %s", o.Tool, call, o.Content))
	}
	same(c.t, "the outputs", got, want...)
}

// approvals returns the states of the conversation's approvals, oldest first.
func (c *conversation) approvals() (states []string) {
	all, err := c.server.Engine.Approvals(c.t.Context(), testserver.Space, "")
	must(c.t, err)
	for _, approval := range slices.Backward(all) {
		if approval.Run == c.fields["session_id"] {
			states = append(states, approval.State)
		}
	}
	return states
}

func same(t *testing.T, what string, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s:\ngot  %q\nwant %q", what, got, want)
	}
}
