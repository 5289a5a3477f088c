package review

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

const (
	// maxFlips bounds the flips that are listed, of each direction; all are counted.
	maxFlips = 10_000
	// maxFlipMemories bounds the memories that are named for one read.
	maxFlipMemories = 20

	deny = "deny"
)

// Impact is what a candidate policy would have decided otherwise.
type Impact struct {
	Reads     int `json:"reads"`
	Decisions int `json:"decisions"`
	// Skipped counts decisions that cannot be judged again, because their text was erased.
	Skipped      int `json:"skipped"`
	Changed      int `json:"changed"`
	NewlyAllowed int `json:"newly_allowed"`
	// Errors counts those of Changed on which the candidate failed.
	Errors int `json:"errors"`
	// Flips lists the newly allowed first.
	Flips []Flip `json:"flips"`
}

// Flip is one read or decision that would differ.
type Flip struct {
	// ID is empty for a request that has no decision id, such as an observation. Revision names its record.
	ID       string    `json:"decision_id"`
	Revision uint64    `json:"revision"`
	Space    string    `json:"space"`
	Agent    string    `json:"agent"`
	Run      string    `json:"run"`
	Time     time.Time `json:"time"`
	// Type is the action's, and is empty for a read.
	Type string `json:"type,omitempty"`
	// Request is observe, write, decide, verify, release or delete, where that request named what flips.
	Request string `json:"request,omitempty"`
	// Before and After are decisions; for a read, allow or deny. After is error if the candidate failed.
	Before       string `json:"before"`
	After        string `json:"after"`
	NewlyAllowed bool   `json:"newly_allowed"`
	// Reason is the candidate's, or the text of its error. For a read it says why the first memory is denied.
	Reason string `json:"reason,omitempty"`
	// Memories names the first of the Count memories for which a read flips.
	Memories []string `json:"memories,omitempty"`
	Count    int      `json:"count,omitempty"`
}

// Impact judges every recorded read and decision again under a candidate, each on the graph and
// the clock as they were. With no spaces it covers all. It changes nothing.
func (r *Reviewer) Impact(ctx context.Context, candidate *policy.Policy, spaces ...string) (Impact, error) {
	impact := Impact{Flips: []Flip{}}
	inForce, err := r.access.Policy(ctx)
	if err == nil && len(spaces) == 0 {
		spaces, err = r.access.Store.Spaces(ctx)
	}
	if err != nil {
		return impact, err
	}
	for _, space := range spaces {
		g := provenance.NewGraph(space)
		replay := rerun{impact: &impact, graph: g, candidate: candidate.On(g), inForce: inForce.On(g), limit: r.access.EvaluationTime}
		if err := r.access.Store.Read(ctx, space, 0, func(entry *eventlog.Entry) error { return replay.judge(ctx, entry) }); err != nil {
			return impact, err
		}
		if g.Head.Rev == 0 {
			return impact, apierror.NoSpace(space)
		}
	}
	slices.SortStableFunc(impact.Flips, func(a, b Flip) int {
		if a.NewlyAllowed == b.NewlyAllowed {
			return a.Time.Compare(b.Time)
		} else if a.NewlyAllowed {
			return -1
		}
		return 1
	})
	return impact, nil
}

// rerun replays one space's log.
type rerun struct {
	impact             *Impact
	graph              *provenance.Graph
	candidate, inForce *policy.Judge
	limit              time.Duration
}

func (r rerun) judge(ctx context.Context, entry *eventlog.Entry) error {
	request, named := namedIn(r.graph, entry)
	if entry.Read == nil && entry.Decision == nil && len(named) == 0 {
		return r.graph.Apply(entry)
	}
	bounded, cancel := context.WithTimeout(ctx, r.limit)
	defer cancel()
	op := &policy.Operation{Ctx: bounded, Now: entry.Time}
	flip := Flip{Space: r.graph.Space, Revision: entry.Rev, Agent: entry.Agent, Run: entry.Run, Time: entry.Time, Before: policy.Allow}
	if d := entry.Decision; d != nil {
		flip.ID = d.ID
		decided := flip
		decided.Type, decided.Before = d.Type, outcome(d)
		r.addFailure(decided, r.decide(op, entry, decided))
	}
	if read := entry.Read; read != nil {
		flip.ID = read.ID
		if read.ByID && len(read.Hits) == 0 {
			flip.Before = deny
		}
		r.addFailure(flip, r.read(op, entry, flip))
	} else if len(named) > 0 {
		r.impact.Reads++
		flip.Request = request
		r.addFailure(flip, r.addNewlyDenied(r.candidate.Reader(op, entry.Agent, entry.Run), named, flip))
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return r.graph.Apply(entry)
}

func (r rerun) addFailure(flip Flip, err error) {
	if err != nil {
		r.impact.Errors++
		flip.After, flip.Reason = "error", err.Error()
		r.add(flip)
	}
}

func (r rerun) add(flip Flip) {
	r.impact.Changed++
	listed := r.impact.Changed - r.impact.NewlyAllowed
	if flip.NewlyAllowed {
		r.impact.NewlyAllowed++
		listed = r.impact.NewlyAllowed
	}
	if listed <= maxFlips {
		r.impact.Flips = append(r.impact.Flips, flip)
	}
}

func outcome(d *eventlog.DecisionEvent) string {
	if d.Shadow && d.Verdict != policy.Allow {
		return d.Verdict + " (shadow)"
	}
	return d.Verdict
}

func (r rerun) decide(op *policy.Operation, entry *eventlog.Entry, flip Flip) error {
	d := entry.Decision
	request := policy.Proposal{Type: d.Type, Risk: d.StatedRisk, Verdict: d.Proposal, UnmaskedVerdict: d.Unmasked, Operator: entry.Operator}
	for _, id := range d.Cites {
		request.Cites = append(request.Cites, r.graph.Node(id))
	}
	textless := func(n *provenance.Node) bool { return n.TextLost || n.Erased }
	if (entry.TextDigest != "" && entry.Text == nil) || slices.ContainsFunc(request.Cites, textless) ||
		slices.ContainsFunc(r.graph.Session(entry.Agent, entry.Run).Given, textless) {
		r.impact.Skipped++
		return nil
	}
	args, remarks, err := policy.TextOf(entry)
	if err != nil {
		return err
	}
	if r.usedErasedGrant(op, entry, remarks) {
		r.impact.Skipped++
		return nil
	}
	request.Args = args
	if retry, found := r.graph.Retry(entry.RetryKey); found {
		request.Retried = retry.Action
	}
	if entry.Text != nil {
		request.RawArgs = entry.Text.Args
	}
	ruling, err := r.candidate.Reader(op, entry.Agent, entry.Run).Decide(request)
	if err == nil && ruling.HistoryLost {
		r.impact.Skipped++
		return nil
	}
	r.impact.Decisions++
	if err != nil {
		return err
	}
	if flip.After, flip.Reason = outcome(&ruling.DecisionEvent), ruling.Reason; flip.After != flip.Before {
		flip.NewlyAllowed = d.Verdict != policy.Allow && (ruling.Verdict == policy.Allow || (ruling.Shadow && !d.Shadow))
		r.add(flip)
	}
	return nil
}

// usedErasedGrant reports whether a decision accepted a remembered value that only an erased grant can have held.
func (r rerun) usedErasedGrant(op *policy.Operation, entry *eventlog.Entry, remarks policy.Remarks) bool {
	grants := r.candidate.Reader(op, entry.Agent, entry.Run).GrantsInForce(entry.Decision.Type)
	if !slices.ContainsFunc(grants, func(g *provenance.Grant) bool { return len(g.Values) == 0 }) {
		return false
	}
	return slices.ContainsFunc(remarks.Arguments, func(a policy.Argument) bool {
		value := eventlog.ArgumentValue{Name: a.Name, Value: a.Value}
		return a.Origin == "remembered" && !slices.ContainsFunc(grants, func(g *provenance.Grant) bool { return slices.Contains(g.Values, value) })
	})
}

func (r rerun) read(op *policy.Operation, entry *eventlog.Entry, flip Flip) error {
	r.impact.Reads++
	reader := r.candidate.Reader(op, entry.Agent, entry.Run)
	opened, err := r.newlyReadable(op, entry, reader)
	if err != nil {
		return err
	}
	if len(opened) > 0 {
		allowed := flip
		allowed.Before, allowed.After, allowed.NewlyAllowed = deny, policy.Allow, true
		r.addMemories(allowed, opened)
	}
	var given []string
	for _, hit := range entry.Read.Hits {
		given = append(given, hit.ID)
	}
	return r.addNewlyDenied(reader, given, flip)
}

// addNewlyDenied adds a flip if the candidate forbids some of what the agent was given.
func (r rerun) addNewlyDenied(reader *policy.Reader, ids []string, flip Flip) error {
	var closed []string
	for _, id := range ids {
		n := r.graph.Node(id)
		denial, err := reader.Denial(n)
		if err != nil {
			return err
		}
		if denial == nil || n.TextLost {
			continue
		}
		if len(closed) == 0 {
			flip.Reason = strings.Join(slices.Concat(denial.Causes, denial.Messages), "; ")
		}
		closed = append(closed, id)
	}
	if len(closed) > 0 {
		flip.After = deny
		r.addMemories(flip, closed)
	}
	return nil
}

func (r rerun) addMemories(flip Flip, ids []string) {
	flip.Memories, flip.Count = slices.Clone(ids[:min(len(ids), maxFlipMemories)]), len(ids)
	r.add(flip)
}

// newlyReadable returns the withheld memories that the candidate would let the agent read. A retrieval's
// record holds neither its query nor all that was withheld, so the policy in force says what was.
func (r rerun) newlyReadable(op *policy.Operation, entry *eventlog.Entry, reader *policy.Reader) ([]string, error) {
	read := entry.Read
	if read.Filtered == 0 {
		return nil, nil
	}
	if read.ByID {
		n := r.graph.Node(read.Wanted)
		if readable, err := reader.CanRead(n); !readable || n.TextLost {
			return nil, err
		}
		return []string{read.Wanted}, nil
	}
	after, afterErr := reader.Admitted()
	before, beforeErr := r.inForce.Reader(op, entry.Agent, entry.Run).Admitted()
	if err := cmp.Or(afterErr, beforeErr); err != nil {
		return nil, err
	}
	var ids []string
	for row, readable := range after.Rows {
		if readable && !before.Rows[row] && !r.graph.Memories[row].Retired() {
			ids = append(ids, r.graph.Memories[row].ID)
		}
	}
	return ids, nil
}
