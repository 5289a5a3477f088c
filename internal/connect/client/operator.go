package client

import (
	"context"
	"encoding/json"
	"maps"
	"net/url"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

type spaceAgents struct {
	Agents []string `json:"agents"`
}

// Agents lists a space's agents. Like the other calls in this file, it is for the operator.
func (c Client) Agents(ctx context.Context, space string) ([]string, error) {
	var answer spaceAgents
	err := c.Do(ctx, "GET", Path("spaces", space), nil, &answer)
	return answer.Agents, err
}

// PutSpace creates a space, or sets its agents.
func (c Client) PutSpace(ctx context.Context, space string, agents []string) error {
	return c.Do(ctx, "PUT", Path("spaces", space), spaceAgents{agents}, &spaceAgents{})
}

// Tokens lists the tokens of a space, or of all for "".
func (c Client) Tokens(ctx context.Context, space string) ([]memory.Token, error) {
	var answer struct{ Tokens []memory.Token }
	err := c.Do(ctx, "GET", Path("tokens")+"?space="+url.QueryEscape(space), nil, &answer)
	return answer.Tokens, err
}

// IssueToken makes a token.
func (c Client) IssueToken(ctx context.Context, request memory.TokenRequest) (token memory.Token, err error) {
	err = c.Do(ctx, "POST", Path("tokens"), request, &token)
	return token, err
}

// WithdrawToken ends a token.
func (c Client) WithdrawToken(ctx context.Context, id string) error {
	return c.Do(ctx, "DELETE", Path("tokens", id), nil, &memory.Token{})
}

// ListedTools names the tools that have an entry in the policy's catalogue.
func (c Client) ListedTools(ctx context.Context) ([]string, error) {
	var answer struct {
		Result struct{ Listed map[string]json.RawMessage }
	}
	err := c.Do(ctx, "GET", "/v1/data/mapgraph/catalogue/outputs", nil, &answer)
	return slices.Sorted(maps.Keys(answer.Result.Listed)), err
}
