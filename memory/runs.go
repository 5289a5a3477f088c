package memory

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// Attributes is a JSON object about a run, such as {"team": "finance"}, that every policy sees.
type Attributes = eventlog.Attributes

// Run says whom a run serves. What is stored in a user's run is read only in that user's runs.
type Run struct {
	User       string     `json:"user,omitempty"`
	Attributes Attributes `json:"attributes,omitempty"`
}

// PutRun states the user and attributes of the actor's run, before its first read or write. It is
// for a host or the operator, who need name no agent.
func (e *Engine) PutRun(ctx context.Context, actor Actor, run Run) (Run, error) {
	if err := cmp.Or(actor.checkHost(), validate.Name("run", actor.Run), validate.User(run.User, run.Attributes)); err != nil {
		return Run{}, err
	}
	run, agrees := run.merged(actor.claims())
	if !agrees {
		return Run{}, apierror.Errorf(CodeForbidden, "user, attributes: they differ from what this credential says")
	}
	err := e.inSpace(ctx, actor.Space, func(tx *transaction) error {
		if !actor.Operator {
			if err := tx.checkMember(actor.Agent, false); err != nil {
				return err
			}
		}
		tx.actor = tx.inPresentRun(actor)
		present := tx.run()
		if present == run {
			return nil
		}
		if actor.claims() != (Run{}) && tx.inOthersDefaultRun() {
			return reservedRunError(actor.Run)
		}
		if tx.runHasBegun() || (present.User != "" && present.User != run.User) {
			return apierror.Errorf(CodeConflict, "run: %q has begun or is another user's, so it cannot change; start a new run", actor.Run)
		}
		return tx.appendRun(run)
	})
	return run, err
}

// merged returns all that two statements about a run say, unless they contradict each other.
func (r Run) merged(other Run) (merged Run, agrees bool) {
	if r.User != "" && other.User != "" && r.User != other.User {
		return Run{}, false
	}
	values := r.Attributes.Values()
	for name, value := range other.Attributes.Values() {
		if present, stated := values[name]; stated && !reflect.DeepEqual(present, value) {
			return Run{}, false
		}
		values[name] = value
	}
	return Run{User: cmp.Or(r.User, other.User), Attributes: eventlog.NewAttributes(values)}, true
}

func (a Actor) claims() Run { return Run{User: a.User, Attributes: a.Attributes} }

// joinRun checks that the run has the user and attributes that the credential states. A new run takes them on.
func (tx *transaction) joinRun() error {
	// Nobody chose to share this run, and anyone could work out its name.
	if a := tx.actor; strings.HasPrefix(a.Run, attributesDefaultRun) && tx.inOthersDefaultRun() && !a.Operator {
		return reservedRunError(a.Run)
	}
	claimed := tx.actor.claims()
	if claimed == (Run{}) {
		return nil
	}
	present := tx.run()
	merged, agrees := present.merged(claimed)
	switch {
	case agrees && merged == present:
		return nil
	case tx.inOthersDefaultRun():
		return reservedRunError(tx.actor.Run)
	case !agrees || tx.runHasBegun():
		return apierror.Errorf(CodeForbidden, "run: %q has another user or other attributes than this credential; start a new run", tx.actor.Run)
	}
	return tx.appendRun(merged)
}

// inOthersDefaultRun reports whether the run is the default of credentials that say something else of it.
// A credential that claimed it would get their writes, hand them its attributes, or lock them out.
func (tx *transaction) inOthersDefaultRun() bool {
	a := tx.actor
	reserved := a.Run == DefaultRun || a.Run == seedRun || strings.HasPrefix(a.Run, usersDefaultRun) || strings.HasPrefix(a.Run, attributesDefaultRun)
	return reserved && a.Run != tx.presentDefaultRun(a)
}

// presentDefaultRun gives a user who was erased a new default run. The old one was given erased text, and so would
// store nothing and hold every action for good.
func (tx *transaction) presentDefaultRun(a Actor) string {
	run := defaultRun(a.User, a.Attributes)
	if rev := tx.Graph.UserErasedAt(a.User); rev > 0 {
		return attributesDefaultRun + eventlog.Digest(fmt.Appendf(nil, "%d %s", rev, run))[:32]
	}
	return run
}

// inPresentRun moves an actor that named no run to its present default run.
func (tx *transaction) inPresentRun(a Actor) Actor {
	if a.Run == defaultRun(a.User, a.Attributes) {
		a.Run = tx.presentDefaultRun(a)
	}
	return a
}

func reservedRunError(run string) error {
	return apierror.Errorf(CodeForbidden, "run: %q is not for this credential's user or attributes; name another run, or none", run)
}

func (tx *transaction) run() Run {
	if known := tx.Graph.Run(tx.actor.Run); known != nil {
		return Run{User: known.User, Attributes: known.Attributes}
	}
	return Run{}
}

func (tx *transaction) runHasBegun() bool {
	known := tx.Graph.Run(tx.actor.Run)
	return known != nil && len(known.Sessions) > 0
}

func (tx *transaction) appendRun(run Run) error {
	record := tx.record()
	record.RunFor = &eventlog.RunEvent{User: run.User, Attributes: run.Attributes}
	return tx.Append(record, nil)
}

// userOf returns whose a new memory is: the run's user's, or the one that an import states.
func (tx *transaction) userOf(stated string) (string, error) {
	user := tx.run().User
	if stated != "" && user != "" && stated != user {
		return "", apierror.Errorf(CodeConflict, "user: the run %q is another user's", tx.actor.Run)
	}
	return cmp.Or(stated, user), nil
}
