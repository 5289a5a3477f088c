package memory

import (
	"cmp"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/memory/credentials"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// DefaultRun is the run of a request that names none. A credential for one user has its own, "default:USER",
// and one with attributes has "default+" and a digest of its user and attributes.
const DefaultRun = "default"

const (
	usersDefaultRun      = DefaultRun + ":"
	attributesDefaultRun = DefaultRun + "+"
)

// defaultRun keeps credentials that say different things of a run from sharing one unasked.
func defaultRun(user string, attributes Attributes) string {
	switch {
	case attributes != "":
		return attributesDefaultRun + eventlog.Digest([]byte(string(attributes) + user))[:32]
	case user != "":
		return usersDefaultRun + user
	}
	return DefaultRun
}

// Identity is who a credential says the caller is: the operator, or one agent or auditor of one space.
type Identity credentials.Identity

// Actor is the agent on whose behalf an operation runs.
type Actor struct {
	Space, Agent, Run string
	// Operator is set when the operator acts for the agent, and so may state trust and risk.
	Operator bool
	// Host is set when the caller may record the user's words and answers.
	Host bool
	// User and Attributes are what the credential says of the run. The run must agree.
	User       string
	Attributes Attributes
	// IdempotencyKey makes a retry of the same request return the first outcome.
	IdempotencyKey string
}

// Act returns the actor for a request that names a space, and perhaps an agent and a run.
// An agent's credential is refused for any but its own, and an auditor's for all.
func (id Identity) Act(space, agent, run string) (Actor, error) {
	if id.Auditor {
		return Actor{}, apierror.Errorf(CodeForbidden, "an auditor's token cannot act for an agent")
	}
	if !id.Operator {
		for _, bound := range [][3]string{{"space", id.Space, space}, {"agent", id.Agent, cmp.Or(agent, id.Agent)}} {
			if bound[1] == "" || bound[1] != bound[2] {
				return Actor{}, apierror.Errorf(CodeForbidden, "%s: this credential is for %q only", bound[0], bound[1])
			}
		}
		if id.Run != "" && run != "" && run != id.Run {
			return Actor{}, apierror.Errorf(CodeForbidden, "run: this credential is for %q only", id.Run)
		}
	} else if agent == "" {
		return Actor{}, apierror.Errorf(CodeInvalid, "agent: name the agent that the operator acts for")
	}
	// To name the run that others get unnamed must not hand them this credential's attributes.
	if run = cmp.Or(run, id.Run); run == "" || run == defaultRun(id.User, "") {
		run = defaultRun(id.User, id.Attributes)
	}
	return Actor{
		Space: space, Agent: cmp.Or(agent, id.Agent), Run: run, Operator: id.Operator, Host: id.Host,
		User: id.User, Attributes: id.Attributes,
	}, nil
}

func (a Actor) check() error {
	return cmp.Or(validate.Name("space", a.Space), validate.Name("agent", a.Agent), validate.Name("run", a.Run),
		validate.User(a.User, a.Attributes), validate.OptionalName("Idempotency-Key", a.IdempotencyKey))
}
