package render

import (
	"fmt"
	"io"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// Approval writes what a person needs in order to answer. No argument is cut short.
func Approval(w io.Writer, a memory.Approval) {
	state := a.State
	if a.By != "" {
		state += ", answered by " + a.By
	}
	if a.Remember != "" {
		state += ", remembered for " + holder(a.Remember, a.Run, a.User)
	}
	line(w, "%s in space %s: %s", a.ID, a.Space, state)
	line(w, "    %s", a.Question)
	line(w, "    %s proposes %s", agentInRun(a.Agent, a.Run), action(a.Action))
	line(w, "    asked %s%s, expires %s", a.Asked.Format(time.RFC3339), marks(a.Causes), a.Expires.Format(time.RFC3339))
	for _, message := range a.Messages {
		line(w, "    hold: %s", message)
	}
	effects(w, a.Effects)
	arguments(w, a.Arguments, func(id string) string { return id })
}

// Grant writes a remembered grant.
func Grant(w io.Writer, g memory.Grant) {
	line(w, "%s in space %s: %s, for %s", g.ID, g.Space, g.State, holder(g.Remember, g.Run, g.User))
	line(w, "    granted %s by %s, expires %s", g.Granted.Format(time.RFC3339), g.By, g.Expires.Format(time.RFC3339))
	for _, v := range g.Values {
		line(w, "    %s with %s = %q", g.Type, v.Name, v.Value)
	}
	if len(g.Values) == 0 {
		line(w, "    %s, with values that were erased", g.Type)
	}
}

func holder(remember, run, user string) string {
	switch remember {
	case "run":
		return fmt.Sprintf("the run %q", run)
	case "user":
		return fmt.Sprintf("the user %q", user)
	}
	return "the whole space"
}
