package credentials

import (
	"context"
	"crypto/subtle"
	"crypto/x509"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

const (
	maxBearerBytes = 16 << 10
	maxLimiters    = 100_000
	warningBurst   = 20
)

// Identity is who a credential says the caller is: the operator, or one agent or auditor of one space.
type Identity struct {
	Operator bool   `json:"operator,omitempty"`
	Space    string `json:"space,omitempty"`
	Agent    string `json:"agent,omitempty"`
	// Run is set when the credential holds for one run only.
	Run string `json:"run,omitempty"`
	// Host is set for the code around an agent, which may also speak for that agent's user.
	Host bool `json:"host,omitempty"`
	// Auditor is set for one who sees all of the space and changes nothing. There is then no agent.
	Auditor bool `json:"auditor,omitempty"`
	// User and Attributes hold the credential to runs that have them.
	User       string              `json:"user,omitempty"`
	Attributes eventlog.Attributes `json:"attributes,omitempty"`
}

// Credentials is what a caller presents.
type Credentials struct {
	Bearer string
	// Certificate is a client certificate that the TLS handshake has verified. It counts only
	// when there is no bearer token.
	Certificate *x509.Certificate
}

// Authenticate returns who a caller is, and counts the request against an agent's rate.
func (r *Registry) Authenticate(ctx context.Context, c Credentials) (Identity, error) {
	if c.Bearer == "" && c.Certificate == nil {
		return Identity{}, apierror.Errorf(apierror.CodeUnauthorized, "a token is required: send Authorization: Bearer TOKEN")
	}
	hash := eventlog.Digest([]byte(c.Bearer))
	if c.Bearer != "" && subtle.ConstantTimeCompare([]byte(hash), []byte(eventlog.Digest([]byte(r.options.OperatorToken)))) == 1 {
		return Identity{Operator: true}, nil
	}
	id, err := r.holderOf(ctx, c, hash)
	if err != nil {
		return Identity{}, err
	}
	if id.Space == "" || (id.Agent == "" && !id.Auditor) {
		return Identity{}, apierror.Errorf(apierror.CodeUnauthorized, "the credential is unknown, expired or withdrawn: ask the operator for a new one")
	}
	if limit := r.options.RequestsPerSecond; limit > 0 && !r.limiters.allow(id, limit) {
		return Identity{}, apierror.Errorf(apierror.CodeRateLimit, "this caller is past its limit of %d requests a second (limits.requests_per_second): slow down", limit)
	}
	return id, nil
}

// holderOf returns the zero identity for credentials that stand for no agent or auditor.
func (r *Registry) holderOf(ctx context.Context, c Credentials, hash string) (Identity, error) {
	var token Token
	if err := r.tokens.refreshed(ctx, func() {
		if known := r.tokens.byHash[hash]; known != nil {
			token = *known
		}
	}); err != nil {
		return Identity{}, err
	}
	if token.ID != "" {
		if token.Withdrawn || (!token.Expires.IsZero() && !time.Now().Before(token.Expires)) {
			return Identity{}, nil
		}
		return Identity{
			Space: token.Space, Agent: token.Agent, Run: token.Run, Host: token.Host, Auditor: token.Auditor,
			User: token.User, Attributes: token.Attributes,
		}, nil
	}
	p, err := r.options.Policy(ctx)
	if err != nil || len(c.Bearer) > maxBearerBytes {
		return Identity{}, nil
	}
	ctx, cancel := context.WithTimeout(ctx, r.options.EvaluationTime)
	defer cancel()
	// A malformed token fails the evaluation, and the error may quote it, so it is not passed on.
	op := policy.NewOperation(ctx)
	caller, _ := p.Identify(op, c.Bearer, c.Certificate)
	if caller.Agent == "" && isJWT(c.Bearer) && r.limiters.allowWarning() {
		r.options.Logger.Warn("A JWT was refused.", "cause", p.WhyRefused(op, c.Bearer))
	}
	return Identity{Space: caller.Space, Agent: caller.Agent, Run: caller.Run, User: caller.User, Attributes: caller.Attributes}, nil
}

func isJWT(bearer string) bool { return strings.Count(bearer, ".") == 2 }

// limiters holds one token bucket for each agent, whatever credentials it uses, and one for a space's auditors.
type limiters struct {
	mu      sync.Mutex
	buckets map[[2]string]*rate.Limiter
	// warnings keeps callers without credentials from flooding the log.
	warnings *rate.Limiter
}

func (l *limiters) allowWarning() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.warnings == nil {
		l.warnings = rate.NewLimiter(rate.Every(time.Second), warningBurst)
	}
	return l.warnings.Allow()
}

func (l *limiters) allow(id Identity, perSecond int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.buckets == nil || len(l.buckets) > maxLimiters {
		l.buckets = map[[2]string]*rate.Limiter{}
	}
	key := [2]string{id.Space, id.Agent}
	if l.buckets[key] == nil {
		l.buckets[key] = rate.NewLimiter(rate.Limit(perSecond), 2*perSecond)
	}
	return l.buckets[key].Allow()
}
