// Package memory is the engine: shared memory for agents that knows where each memory came from.
//
// Go gathers the facts and a Rego policy decides who may read what and which actions may go ahead.
// Every operation is atomic and durable before it returns, and an error never means yes.
//
// Methods that take an [Actor] enforce what that agent may do. All others are the operator's, and
// whoever calls them must have checked that the caller is the operator.
package memory

import (
	"cmp"
	"context"
	"log/slog"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory/credentials"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/space"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/review"
)

// Options configure an [Engine].
type Options struct {
	// Store is closed with the engine.
	Store *graphstore.Store
	// Policy returns the policy in force. While it fails, nothing is read or allowed.
	Policy func(context.Context) (*policy.Policy, error)
	// Embedder may be nil, for keywords alone.
	Embedder embedding.Embedder
	// Language is the one that keywords are stemmed in, named as in [embedding.Config]. The default is English.
	Language string
	// OperatorToken is the bearer token that identifies the operator. If empty, none does.
	OperatorToken string
	// EvaluationTime bounds the policy evaluations of one operation. The default is 10 seconds.
	EvaluationTime time.Duration
	// RequestsPerSecond bounds each agent's calls to Authenticate, in bursts of twice as many. Zero is no limit.
	RequestsPerSecond int
	// MemoryBudget is the estimated bytes past which idle spaces are dropped from memory. Zero is no limit.
	MemoryBudget int64
	// CheckpointRecords is the fewest records between two checkpoints of a space, which speed up its
	// loading. The default is 2,000, and below zero none is read or written.
	CheckpointRecords int
	// OnEvent, if set, is told of every read and decision, once it is durable or has failed.
	OnEvent func(context.Context, Event)
	// Logger receives warnings. The default is slog's.
	Logger *slog.Logger
}

// Fixed returns an Options.Policy that never changes.
func Fixed(p *policy.Policy) func(context.Context) (*policy.Policy, error) {
	return func(context.Context) (*policy.Policy, error) { return p, nil }
}

// Engine is safe for concurrent use.
type Engine struct {
	options     Options
	store       *graphstore.Store
	credentials *credentials.Registry
	review      *review.Reviewer
	spaces      *space.Manager
	unmasked    unmaskedRuns
}

// New returns an engine. It loads each space on first use.
func New(options Options) *Engine {
	options.EvaluationTime = cmp.Or(options.EvaluationTime, 10*time.Second)
	options.Logger = cmp.Or(options.Logger, slog.Default())
	options.Store.SetLogger(options.Logger)
	e := &Engine{options: options, store: options.Store}
	e.spaces = space.NewManager(space.Options{
		Store: options.Store, Embedder: options.Embedder, Language: options.Language, MemoryBudget: options.MemoryBudget,
		CheckpointRecords: options.CheckpointRecords, Logger: options.Logger,
	})
	e.credentials = credentials.New(credentials.Options{
		Store: options.Store, Policy: options.Policy, OperatorToken: options.OperatorToken, EvaluationTime: options.EvaluationTime,
		RequestsPerSecond: options.RequestsPerSecond, Logger: options.Logger, CheckSpace: e.checkSpace, CheckMember: e.checkMember,
	})
	e.review = review.New(review.Access{
		Store: options.Store, Policy: e.Policy, EvaluationTime: options.EvaluationTime, Look: e.look, LookUnderPolicy: e.lookUnderPolicy,
	})
	return e
}

// Credentials returns the part of the engine that issues and checks tokens. It is not a stable API.
func (e *Engine) Credentials() *credentials.Registry { return e.credentials }

// Review returns the part of the engine with which the operator looks back. It is not a stable API.
func (e *Engine) Review() *review.Reviewer { return e.review }

// Close stops background work and releases the store.
func (e *Engine) Close() error {
	e.spaces.Close()
	return e.store.Close()
}

// Ready returns why requests cannot be answered, or nil when they can.
func (e *Engine) Ready(ctx context.Context) error {
	if _, err := e.Policy(ctx); err != nil {
		return err
	}
	return e.credentials.Ready(ctx)
}

// Policy returns the policy in force.
func (e *Engine) Policy(ctx context.Context) (*policy.Policy, error) {
	p, err := e.options.Policy(ctx)
	if err != nil {
		return nil, apierror.Errorf(CodeUnavailable, "no policy is in force, so nothing is read or allowed: %v", err)
	}
	return p, nil
}

// SetEmbedder changes the embedding model. Each space then takes up the stored vectors of that
// model, and makes the missing ones in the background. Two models' vectors are never compared.
func (e *Engine) SetEmbedder(embedder embedding.Embedder) { e.spaces.SetEmbedder(embedder) }

// EmbeddingFaults returns how many memories the model has failed to embed, and why it is out of use, if it is.
func (e *Engine) EmbeddingFaults() (skipped int, failure error) { return e.spaces.EmbeddingFaults() }

// Loaded returns how many spaces are in memory, and an estimate of the bytes that they take.
func (e *Engine) Loaded() (spaces int, bytes int64) { return e.spaces.Loaded() }
