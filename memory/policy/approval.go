package policy

import (
	"bytes"
	"slices"

	"github.com/open-policy-agent/opa/v1/util"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// The states of an approval.
const (
	NoApproval = "none"
	Pending    = "pending"
	Granted    = "granted"
	Refused    = "refused"
	Used       = "used"
	Expired    = "expired"
	// Void is the state of an approval whose support has been revoked or erased.
	Void = "void"
)

// ApprovalState returns the state of the approval that an action opened.
func (j *Judge) ApprovalState(op *Operation, asked *provenance.Action) string {
	if asked.Approval != nil && asked.Approval.UsedBy != "" {
		return Used
	}
	return j.stateIfUnused(op, asked)
}

func (j *Judge) stateIfUnused(op *Operation, asked *provenance.Action) string {
	switch approval := asked.Approval; {
	case approval == nil:
		return NoApproval
	case !op.Now.Before(approval.Expires):
		return Expired
	case approval.Answered && !approval.Granted:
		return Refused
	case asked.Erased || j.restsOnRevoked(asked):
		return Void
	case approval.Granted:
		return Granted
	}
	return Pending
}

func (j *Judge) restsOnRevoked(asked *provenance.Action) bool {
	return slices.ContainsFunc(asked.Session.Given[:asked.Given], j.lineage.Revoked) || slices.ContainsFunc(asked.Cites, j.lineage.Revoked)
}

// Reply is a person's answer, as the policy judges it.
type Reply struct {
	Granted bool
	By      string
	// Operator is set when it comes with the operator's token, and not a host's.
	Operator bool
	// Remember says for whom Values are to be accepted from now on, if for anyone.
	Remember eventlog.Reach
	Values   []eventlog.ArgumentValue
}

// ApproveRefusals returns the policy's reasons why a person may not give this answer.
func (r *Reader) ApproveRefusals(asked *provenance.Action, reply Reply) ([]string, error) {
	if reply.Remember != "" && r.RememberFor() == 0 {
		return []string{"this bundle's gate does not read remembered grants: upgrade its policies, or grant without remember"}, nil
	}
	run := asked.Session.Run
	return r.refusals(r.approve, nil, map[string]any{
		"user": run.User, "attributes": run.Attributes.Values(),
		"space": r.graph.Space, "agent": asked.Session.Agent, "type": asked.Type, "verdict": asked.Verdict,
		"approval": r.ApprovalState(r.op, asked), "granted": reply.Granted, "by": reply.By, "operator": reply.Operator,
		"remember": string(reply.Remember), "values": valueFacts(reply.Values),
	})
}

// refusedActions returns the session's actions of one type whose refusal still stands.
// The gate's Rego decides which calls a refusal covers.
func (r *Reader) refusedActions(session *provenance.Session, p Proposal) ([]any, error) {
	refused := []any{}
	for _, asked := range session.Asked {
		if asked.Type != p.Type || !r.isRefused(asked) {
			continue
		}
		args, encoded := map[string]any{}, asked.Args
		// Its arguments went with a call that its message quoted, so it may have been this very call.
		if asked.Erased && asked.Quotes != nil {
			encoded = p.RawArgs
		}
		if encoded != nil {
			if err := util.UnmarshalJSON(encoded, &args); err != nil {
				return nil, err
			}
		}
		refused = append(refused, map[string]any{"args": args})
	}
	return refused, nil
}

func (r *Reader) isRefused(asked *provenance.Action) bool {
	return asked.Approval.Answered && !asked.Approval.Granted && r.op.Now.Before(asked.Approval.Expires)
}

// approvalFor returns the session's latest approval for exactly this action, and its state.
func (r *Reader) approvalFor(session *provenance.Session, p Proposal) (*provenance.Action, string) {
	if refused := r.refusedExactly(session, p); refused != nil {
		return refused, Refused
	}
	var latest *provenance.Action
	for _, asked := range slices.Backward(session.Asked) {
		if asked.Type != p.Type || asked.StatedRisk != p.Risk || !bytes.Equal(asked.Args, p.RawArgs) || !slices.Equal(asked.Cites, p.Cites) {
			continue
		}
		// A retry gets the approval that its first attempt used, and must not use up a later one.
		if p.Retried != nil && asked.Approval.UsedBy == p.Retried.ID {
			return asked, r.stateIfUnused(r.op, asked)
		}
		if latest == nil {
			latest = asked
		}
	}
	if latest == nil {
		return nil, NoApproval
	}
	return latest, r.ApprovalState(r.op, latest)
}
