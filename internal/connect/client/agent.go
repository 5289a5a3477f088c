package client

import (
	"context"
	"encoding/json"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// serverTimeout turns a server that hangs into one that is unreachable.
const serverTimeout = time.Minute

// Agent calls the server as one agent, in one run. An empty Run leaves the choice to the token.
type Agent struct {
	Client     Client
	Space, Run string
}

type inRun struct {
	Run string `json:"run,omitempty"`
}

func send[T any](ctx context.Context, a Agent, method, path string, body any) (T, error) {
	ctx, cancel := context.WithTimeout(ctx, serverTimeout)
	defer cancel()
	var answer T
	err := a.Client.Do(ctx, method, path, body, &answer)
	return answer, err
}

func post[T any](ctx context.Context, a Agent, body any, path ...string) (T, error) {
	return send[T](ctx, a, "POST", Path(append([]string{"spaces", a.Space}, path...)...), body)
}

// Write stores a note.
func (a Agent) Write(ctx context.Context, note memory.Note) (memory.Memory, error) {
	return post[memory.Memory](ctx, a, struct {
		inRun
		memory.Note
	}{inRun{a.Run}, note}, "memories")
}

// Retrieve searches the space.
func (a Agent) Retrieve(ctx context.Context, query memory.Query) (memory.Retrieval, error) {
	return post[memory.Retrieval](ctx, a, struct {
		inRun
		memory.Query
	}{inRun{a.Run}, query}, "retrieve")
}

// List returns a page of memories.
func (a Agent) List(ctx context.Context, listing memory.Listing) (memory.Page, error) {
	where, err := json.Marshal(listing.Where)
	if err != nil {
		return memory.Page{}, err
	}
	query := url.Values{
		"run": {a.Run}, "cursor": {listing.Cursor}, "kinds": {strings.Join(listing.Kinds, ",")},
		"limit": {strconv.Itoa(listing.Limit)}, "max_bytes": {strconv.Itoa(listing.MaxBytes)},
		"after": {listing.After.Format(time.RFC3339Nano)}, "before": {listing.Before.Format(time.RFC3339Nano)},
	}
	if listing.Where != nil {
		query.Set("where", string(where))
	}
	return send[memory.Page](ctx, a, "GET", Path("spaces", a.Space, "memories")+"?"+query.Encode(), nil)
}

// Delete takes a memory out of search.
func (a Agent) Delete(ctx context.Context, id string) (memory.Deletion, error) {
	return send[memory.Deletion](ctx, a, "DELETE", Path("spaces", a.Space, "memories", id)+"?run="+url.QueryEscape(a.Run), nil)
}

// Decide asks the gate.
func (a Agent) Decide(ctx context.Context, proposal memory.Proposal) (memory.Decision, error) {
	return post[memory.Decision](ctx, a, struct {
		inRun
		memory.Proposal
	}{inRun{a.Run}, proposal}, "decide")
}

// SetRoot states the folder in which the run works. It needs a host's token, as do Prompt and Answer.
func (a Agent) SetRoot(ctx context.Context, folder string) error {
	return a.putRun(ctx, map[string]any{"root": folder})
}

// SetCodingAgentsRoot is SetRoot for a coding agent's conversation, which a policy may tell from a gateway's run.
func (a Agent) SetCodingAgentsRoot(ctx context.Context, folder string) error {
	return a.putRun(ctx, map[string]any{"root": folder, "coding_agent": true})
}

func (a Agent) putRun(ctx context.Context, attributes map[string]any) error {
	_, err := send[json.RawMessage](ctx, a, "PUT", Path("spaces", a.Space, "runs", a.Run), map[string]any{"attributes": attributes})
	return err
}

// Observe records a tool's output.
func (a Agent) Observe(ctx context.Context, tool, content string) error {
	return a.ObserveCall(ctx, "", tool, content)
}

// ObserveCall is Observe with the id of the decision on the call that gave the output.
func (a Agent) ObserveCall(ctx context.Context, decision, tool, content string) error {
	_, err := post[memory.Memory](ctx, a, struct {
		inRun
		memory.Observation
	}{inRun{a.Run}, memory.Observation{Call: decision, Tool: tool, Content: content}}, "observe")
	return err
}

// Prompt records the user's words.
func (a Agent) Prompt(ctx context.Context, content string) error {
	_, err := post[memory.Memory](ctx, a, struct {
		inRun
		memory.Prompt
	}{inRun{a.Run}, memory.Prompt{Content: content}}, "prompts")
	return err
}

// Answer passes on the user's answer to one of the run's approvals.
func (a Agent) Answer(ctx context.Context, approval string, answer memory.Answer) error {
	_, err := post[memory.Approval](ctx, a, struct {
		inRun
		memory.Answer
	}{inRun{a.Run}, answer}, "approvals", approval)
	return err
}

// MayAnswer reports whether the token is a host's. It sends an empty answer, which the server
// calls invalid if it comes from a host, and forbidden otherwise.
func (a Agent) MayAnswer(ctx context.Context, approval string) bool {
	return HasCode(a.Answer(ctx, approval, memory.Answer{}), memory.CodeInvalid)
}
