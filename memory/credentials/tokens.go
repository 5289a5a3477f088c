package credentials

import (
	"cmp"
	"context"
	"crypto/rand"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// Token describes an agent's or an auditor's token. Only its hash is stored.
type Token struct {
	ID string `json:"id"`
	// Secret is set only in the answer to IssueToken.
	Secret string `json:"token,omitempty"`
	Space  string `json:"space"`
	Agent  string `json:"agent"`
	Run    string `json:"run,omitempty"`
	Host   bool   `json:"host,omitempty"`
	// Auditor is set in place of Agent.
	Auditor bool `json:"auditor,omitempty"`
	// User and Attributes hold the credential to runs that have them.
	User       string              `json:"user,omitempty"`
	Attributes eventlog.Attributes `json:"attributes,omitempty"`
	Created    time.Time           `json:"created"`
	Expires    time.Time           `json:"expires,omitzero"`
	Withdrawn  bool                `json:"withdrawn"`
}

// TokenRequest asks for a token. With Run, the token holds for that run alone.
type TokenRequest struct {
	Space   string    `json:"space"`
	Agent   string    `json:"agent,omitempty"`
	Run     string    `json:"run,omitempty"`
	Expires time.Time `json:"expires,omitzero"`
	// Host also lets the token record the user's words and answers. The model must never hold it.
	Host bool `json:"host,omitempty"`
	// Auditor, in place of Agent, asks for a token that sees all of the space and changes nothing.
	Auditor bool `json:"auditor,omitempty"`
	// User and Attributes hold the credential to runs that have them.
	User       string              `json:"user,omitempty"`
	Attributes eventlog.Attributes `json:"attributes,omitempty"`
}

// IssueToken makes a token for an agent or an auditor of a space.
func (r *Registry) IssueToken(ctx context.Context, request TokenRequest) (Token, error) {
	if !request.Expires.IsZero() && !request.Expires.After(time.Now()) {
		return Token{}, apierror.Errorf(apierror.CodeInvalid, "expires: that time has passed")
	}
	if err := r.checkHolder(ctx, request); err != nil {
		return Token{}, err
	}
	secret := "mg_" + rand.Text()
	token, err := r.tokens.append(ctx, eventlog.Record{Agent: request.Agent, Run: request.Run, Token: &eventlog.TokenEvent{
		ID: "t-" + eventlog.RandomID(12), Hash: eventlog.Digest([]byte(secret)), Space: request.Space, Expires: request.Expires.UTC(), Host: request.Host,
		Auditor: request.Auditor, User: request.User, Attributes: request.Attributes,
	}})
	if err == nil {
		token.Secret = secret
	}
	return token, err
}

func (r *Registry) checkHolder(ctx context.Context, request TokenRequest) error {
	if request.Auditor {
		// Ignoring these would give a wider token than was asked for.
		if request != (TokenRequest{Space: request.Space, Expires: request.Expires, Auditor: true}) {
			return apierror.Errorf(apierror.CodeInvalid, "auditor: an auditor sees the whole space, so leave out agent, run, host, user and attributes")
		}
		return r.options.CheckSpace(ctx, request.Space)
	}
	if err := cmp.Or(validate.Name("agent", request.Agent), validate.OptionalName("run", request.Run),
		validate.User(request.User, request.Attributes)); err != nil {
		return err
	}
	return r.options.CheckMember(ctx, request.Space, request.Agent)
}

// Tokens lists the tokens of a space, or of all for "", oldest first.
func (r *Registry) Tokens(ctx context.Context, space string) ([]Token, error) {
	tokens := []Token{}
	err := r.tokens.refreshed(ctx, func() {
		for _, token := range r.tokens.all {
			if space == "" || token.Space == space {
				tokens = append(tokens, *token)
			}
		}
	})
	return tokens, err
}

// WithdrawToken invalidates a token for every request that starts after it has returned.
func (r *Registry) WithdrawToken(ctx context.Context, id string) (Token, error) {
	var known bool
	if err := r.tokens.refreshed(ctx, func() { known = r.tokens.byID[id] != nil }); err != nil {
		return Token{}, err
	}
	if !known {
		// The id is not repeated: it may be the secret, given by mistake.
		return Token{}, apierror.Errorf(apierror.CodeNotFound, "there is no token with this id; ids start with t-")
	}
	return r.tokens.append(ctx, eventlog.Record{Token: &eventlog.TokenEvent{ID: id, Withdrawn: true}})
}
