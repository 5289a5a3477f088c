package memory

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"sync"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/secrets"
)

// Secrets are masked before anything else is made of a request, so that no vector, index, digest or log is made from one.

// maskerFor returns the masker for one request, or nil if the policy leaves the actor's run as it is.
// It takes a turn of its own, since the search for secrets is slow and so happens outside the queue.
func (e *Engine) maskerFor(ctx context.Context, actor Actor) (*secrets.Masker, error) {
	// Without a policy, the turn below fails.
	if p, err := e.Policy(ctx); actor.Agent == "" || (err == nil && (!p.MayMaskSecrets() || e.unmasked.has(p, actor))) {
		return nil, nil
	}
	var masker *secrets.Masker
	err := e.asAgent(ctx, actor, func(tx *transaction) error {
		masks, err := tx.reader.MasksSecrets()
		if err != nil {
			return err
		}
		if !masks {
			if tx.runHasBegun() && tx.actor.Run == actor.Run {
				e.unmasked.add(tx.Judge.Policy, actor)
			}
			return nil
		}
		if err := tx.ensureSecretKey(); err != nil {
			return err
		}
		known, err := tx.reader.KnownSecrets()
		masker = secrets.NewMasker(known)
		return err
	})
	return masker, err
}

// ensureSecretKey puts the key in the space's log, so that every replica and every restore has the same one.
func (tx *transaction) ensureSecretKey() error {
	if tx.Graph.SecretKey != "" {
		return nil
	}
	record := eventlog.Record{Time: tx.op.Now, Operator: true, Space: &eventlog.SpaceEvent{Agents: tx.Graph.Agents}}
	return tx.Append(record, &eventlog.Text{SecretKey: rand.Text()})
}

// maskText masks a text in place, and returns the secrets to keep with it.
func (e *Engine) maskText(ctx context.Context, actor Actor, text *string) ([]eventlog.Secret, error) {
	masker, err := e.maskerFor(ctx, actor)
	if err != nil || masker == nil {
		return nil, err
	}
	*text = masker.Text(*text)
	return masker.Found, nil
}

// maskNote makes a note's draft again, if its text or its metadata holds a secret.
func (e *Engine) maskNote(ctx context.Context, actor Actor, note *Note, d *draft) error {
	masker, err := e.maskerFor(ctx, actor)
	if err != nil || masker == nil {
		return err
	}
	metadata, err := eventlog.DecodeObject(d.metadata)
	if err != nil {
		return err
	}
	masked, _ := masker.Value([]any{note.Content, metadata}).([]any)
	if !masker.Changed {
		return nil
	}
	note.Content, _ = masked[0].(string)
	if note.Metadata != nil {
		note.Metadata, _ = masked[1].(map[string]any)
	}
	// A supplied vector was made from the secret.
	note.Vector = nil
	*d, err = note.draft(actor)
	d.secrets = masker.Found
	return err
}

// maskProposal masks a call's arguments in both of its forms. If that changes them, it returns them as they were written.
func (e *Engine) maskProposal(ctx context.Context, actor Actor, proposal *Proposal, request *policy.Proposal) (written any, err error) {
	if request.RawArgs == nil {
		return nil, nil
	}
	masker, err := e.maskerFor(ctx, actor)
	if err != nil || masker == nil {
		return nil, err
	}
	masked := masker.Arguments(request.Args)
	if !masker.Changed {
		return nil, nil
	}
	written, request.Args, request.Secrets = request.Args, masked, masker.Found
	proposal.Action.Args, _ = masked.(map[string]any)
	request.RawArgs, err = json.Marshal(masked)
	return written, err
}

const maxUnmaskedRuns = 10_000

// unmaskedRuns spares the runs that a policy does not mask the turn that would say so again. Once a run has
// begun, nothing that the policy is told of it can change.
type unmaskedRuns struct {
	mutex  sync.Mutex
	policy *policy.Policy
	runs   map[[3]string]bool
}

func (u *unmaskedRuns) has(p *policy.Policy, a Actor) bool {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	return u.policy == p && u.runs[[3]string{a.Space, a.Agent, a.Run}]
}

func (u *unmaskedRuns) add(p *policy.Policy, a Actor) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if u.policy != p || len(u.runs) >= maxUnmaskedRuns {
		u.policy, u.runs = p, map[[3]string]bool{}
	}
	u.runs[[3]string{a.Space, a.Agent, a.Run}] = true
}
