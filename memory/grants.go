package memory

import (
	"context"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// ArgumentValue is one value in a named argument.
type ArgumentValue = eventlog.ArgumentValue

// Grant is a remembered grant: a tool's arguments accept its values without asking.
type Grant struct {
	// ID is that of the approval.
	ID    string `json:"id"`
	Space string `json:"space"`
	// Remember is run, user or space. Agent, Run and User are those that asked.
	Remember string `json:"remember"`
	Agent    string `json:"agent"`
	Run      string `json:"run"`
	User     string `json:"user,omitempty"`
	// State is active, withdrawn, expired, void or ignored.
	State string `json:"state"`
	Type  string `json:"type"`
	// Values is empty once the action was erased.
	Values  []ArgumentValue `json:"values"`
	By      string          `json:"by"`
	Granted time.Time       `json:"granted"`
	Expires time.Time       `json:"expires"`
}

// Grants lists a space's remembered grants in one state, or in any for "", newest first.
func (e *Engine) Grants(ctx context.Context, space, state string) ([]Grant, error) {
	state, err := validate.OneOf("state", state, policy.Active, policy.Withdrawn, policy.Expired, policy.Void, policy.Ignored)
	if err != nil {
		return nil, err
	}
	grants := []Grant{}
	err = e.asOperator(ctx, space, func(tx *transaction) error {
		for _, remembered := range slices.Backward(tx.Graph.Grants) {
			if grant := tx.grant(remembered); state == "" || grant.State == state {
				grants = append(grants, grant)
			}
		}
		return nil
	})
	return grants, err
}

// WithdrawGrant ends a remembered grant for good. To do so again changes nothing.
func (e *Engine) WithdrawGrant(ctx context.Context, id string) (Grant, error) {
	space, _, err := e.review.Find(ctx, id)
	if err != nil {
		return Grant{}, err
	}
	var grant Grant
	err = e.asOperator(ctx, space, func(tx *transaction) error {
		remembered := tx.Graph.Action(id).Grant()
		if remembered == nil {
			return apierror.Errorf(CodeNotFound, "no grant was remembered from the decision %q", id)
		}
		if !remembered.Withdrawn {
			record := tx.record()
			record.Withdraw = &eventlog.WithdrawEvent{Decision: id}
			if err := tx.Append(record, nil); err != nil {
				return err
			}
		}
		grant = tx.grant(remembered)
		return nil
	})
	return grant, err
}

func (tx *transaction) grant(g *provenance.Grant) Grant {
	session := g.Asked.Session
	return Grant{
		ID: g.Asked.ID, Space: tx.Graph.Space, Remember: string(g.For), Agent: session.Agent, Run: session.Run.Name, User: session.Run.User,
		State: tx.Judge.GrantState(tx.op, g), Type: g.Asked.Type, Values: append([]ArgumentValue{}, g.Values...),
		By: g.By, Granted: g.Time, Expires: g.Until,
	}
}
