package policy

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/secrets"
)

// MayMaskSecrets reports whether the policy masks the secrets of any run.
func (p *Policy) MayMaskSecrets() bool { return p.mayMask }

// MasksSecrets reports whether the policy masks the secrets of the reader's run.
func (r *Reader) MasksSecrets() (masks bool, err error) {
	if r.mayMask {
		err = r.masks.eval(r.op, nil, r.input(map[string]any{"agent": r.agent, "run": r.run}), &masks)
	}
	return masks, err
}

// KnownSecrets returns the secrets of the texts that the agent could have read. Were the others among them,
// a mask or a hold would tell it that it had guessed one.
func (r *Reader) KnownSecrets() (*secrets.Known, error) {
	known, session := secrets.NewKnown(r.graph.SecretKey), r.graph.Session(r.agent, r.run)
	for _, s := range r.graph.Secrets {
		if known.Has(s.Secret) {
			continue
		}
		if reached, err := r.couldHaveRead(session, s); err != nil {
			return nil, err
		} else if reached {
			known.Add(s.Secret)
		}
	}
	return known, nil
}

func (r *Reader) couldHaveRead(session *provenance.Session, s provenance.MaskedSecret) (bool, error) {
	if s.Call != nil {
		// No rule lets anyone read a call, so it counts for the same agent in the same circumstances.
		by := s.Call.Session
		return by.Agent == r.agent && by.Run.User == r.user && by.Run.Attributes == r.attributes, nil
	}
	if session.WasGiven(s.Memory) {
		return true, nil
	}
	denial, err := r.Denial(s.Memory)
	if err != nil || denial == nil {
		return err == nil, err
	}
	if denial != erased && !slices.Contains(denial.Causes, "revoked") {
		return false, nil
	}
	// To revoke or erase a text must not set its secret free.
	var readable bool
	facts := memoryFacts(s.Memory)
	facts["erased"] = false
	input := r.input(map[string]any{"agent": r.agent, "run": r.run, "memory": facts, "node": map[string]any{}})
	err = r.readableIfUnrevoked.eval(r.op, &trustfn.Binding{Lineage: r.lineage, Node: s.Memory}, input, &readable)
	return readable, err
}

// DecideMasked is Decide for a proposal whose secrets are masked. written holds its arguments as they were, or nil if they are the same.
//
// Whoever writes a text can make any word look like a secret, and so hide a path or an address from the rules. So the call is
// also judged as written. That ruling may quote a secret, and only its verdict is kept.
func (r *Reader) DecideMasked(p Proposal, written any) (*Ruling, error) {
	ruling, err := r.Decide(p)
	if err != nil || written == nil {
		return ruling, err
	}
	asWritten := p
	asWritten.Args = written
	second, err := r.Decide(asWritten)
	if err != nil {
		return nil, err
	}
	if second.Verdict == Allow || second.Verdict == ruling.Verdict {
		return ruling, nil
	}
	p.UnmaskedVerdict = second.Verdict
	return r.Decide(p)
}
