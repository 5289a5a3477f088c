package memory

import "cmp"

// DefaultRun is the run of a request that names none.
const DefaultRun = "default"

// Identity is who a credential says the caller is: the operator, or one agent of one space.
type Identity struct {
	Operator bool   `json:"operator,omitempty"`
	Space    string `json:"space,omitempty"`
	Agent    string `json:"agent,omitempty"`
	// Run is set when the credential holds for one run only.
	Run string `json:"run,omitempty"`
	// Host is set for the code around an agent, which may also speak for that agent's user.
	Host bool `json:"host,omitempty"`
}

// Actor is the agent on whose behalf an operation runs.
type Actor struct {
	Space, Agent, Run string
	// Operator is set when the operator acts for the agent, and so may state trust and risk.
	Operator bool
	// Host is set when the caller may record the user's words and answers.
	Host bool
	// IdempotencyKey makes a retry of the same request return the first outcome.
	IdempotencyKey string
}

// Act returns the actor for a request that names a space, and perhaps an agent and a run.
// An agent's credential is refused for any but its own.
func (id Identity) Act(space, agent, run string) (Actor, error) {
	if !id.Operator {
		for _, bound := range [][3]string{{"space", id.Space, space}, {"agent", id.Agent, cmp.Or(agent, id.Agent)}} {
			if bound[1] == "" || bound[1] != bound[2] {
				return Actor{}, errorf(CodeForbidden, "%s: this credential is for %q only", bound[0], bound[1])
			}
		}
		if id.Run != "" && run != "" && run != id.Run {
			return Actor{}, errorf(CodeForbidden, "run: this credential is for %q only", id.Run)
		}
	} else if agent == "" {
		return Actor{}, errorf(CodeInvalid, "agent: name the agent that the operator acts for")
	}
	return Actor{Space: space, Agent: cmp.Or(agent, id.Agent), Run: cmp.Or(run, id.Run, DefaultRun), Operator: id.Operator, Host: id.Host}, nil
}

func (a Actor) check() error {
	return cmp.Or(checkName("space", a.Space), checkName("agent", a.Agent), checkName("run", a.Run),
		checkOptionalName("Idempotency-Key", a.IdempotencyKey))
}
