package trustfn

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/internal/history"
)

// maxListed bounds the earlier actions that one call lists.
const maxListed = 100

// unknownTotal is above every limit, so a rule holds the action whichever way round it compares.
const unknownTotal = json.Number("1e300")

// Verdicts lists what the gate can answer.
var Verdicts = []string{"allow", "block", "reverify", "redact", "ask_user"}

func init() {
	register("earlier", "Counts, adds up and lists the actions that were decided before this one.",
		types.Named("options", anyObject).Description("those of [`graph.earlier`](#earlier-actions), and `args`: the arguments of the action at hand"),
		types.Named("earlier", types.NewObject([]*types.StaticProperty{
			types.NewStaticProperty("count", types.N),
			types.NewStaticProperty("sum", types.N),
			types.NewStaticProperty("total", types.N),
			types.NewStaticProperty("uncounted", types.N),
			types.NewStaticProperty("actions", types.NewArray(nil, anyObject)),
		}, nil)).Description("`count`, `sum`, `total`, `uncounted` and `actions`"),
		earlier)
}

type earlierOptions struct {
	Of       string         `json:"of"`
	Type     any            `json:"type"`
	Verdicts []string       `json:"verdicts"`
	Within   string         `json:"within"`
	SinceNS  *int64         `json:"since_ns"`
	Where    map[string]any `json:"where"`
	Same     []string       `json:"same"`
	Strict   bool           `json:"strict"`
	Sum      string         `json:"sum"`
	List     int            `json:"list"`
	Args     any            `json:"args"`
}

func earlier(ctx context.Context, node, value ast.Value) (ast.Value, error) {
	binding, err := actionBinding(ctx, node)
	if err != nil {
		return nil, err
	}
	options := earlierOptions{Verdicts: []string{"allow"}}
	if err := decode("options", value, &options, "of"); err != nil {
		return nil, err
	}
	evidence := binding.Evidence
	query, err := options.query(evidence)
	if err != nil {
		return nil, fmt.Errorf("options: %w", err)
	}
	found, err := binding.Lineage.history.Ask(ctx, query)
	if err != nil {
		return nil, err
	}
	evidence.HistoryLost = evidence.HistoryLost || found.Lost
	evidence.keepBuckets(binding.Lineage.graph.Space, options)
	actions := make([]any, len(found.Latest))
	for i, a := range found.Latest {
		if actions[i], err = evidence.describe(a); err != nil {
			return nil, err
		}
	}
	total := unknownTotal
	if own := history.AmountIn(options.Args, options.Sum); own != nil && options.Sum != "" && found.Uncounted == 0 {
		total = exactly(own.Add(own, found.Sum))
	}
	return ast.InterfaceToValue(map[string]any{
		"count": found.Count, "sum": exactly(found.Sum), "total": total, "uncounted": found.Uncounted, "actions": actions,
	})
}

// keepBuckets notes the buckets of the arguments that a limit goes by, and of no others, since a bucket outlives an erasure.
func (e *Evidence) keepBuckets(space string, o earlierOptions) {
	for _, name := range o.Same {
		if readings := history.Readings(e.Args, name, false); len(readings) == 1 && !o.Strict {
			if e.Buckets == nil {
				e.Buckets = map[string]int{}
			}
			e.Buckets[name] = history.Bucket(space, name, readings[0])
		}
	}
}

func exactly(amount *big.Rat) json.Number {
	digits, _ := amount.FloatPrec()
	return json.Number(amount.FloatString(digits))
}

func (o earlierOptions) query(e *Evidence) (history.Query, error) {
	q := history.Query{
		Scope: o.Of, Session: e.Session, Verdicts: o.Verdicts, Where: map[string][]string{}, Strict: o.Strict,
		Sum: o.Sum, List: o.List, Retried: e.Retried,
	}
	switch {
	case history.Scopes[o.Of] == nil:
		return q, fmt.Errorf("of is %q, and must be run, user, agent or space", o.Of)
	case len(o.Verdicts) == 0 || slices.ContainsFunc(o.Verdicts, func(v string) bool { return !slices.Contains(Verdicts, v) }):
		return q, fmt.Errorf("verdicts must list some of %s", strings.Join(Verdicts, ", "))
	case o.List < 0 || o.List > maxListed:
		return q, fmt.Errorf("list must be from 0 to %d", maxListed)
	}
	for _, name := range o.Same {
		q.Where[name] = history.Readings(o.Args, name, o.Strict)
	}
	for name, value := range o.Where {
		q.Where[name] = history.Readings(value, "", o.Strict)
	}
	var err error
	if q.Since, err = o.start(e.Now); err != nil {
		return q, err
	}
	q.Types, err = o.types()
	return q, err
}

func (o earlierOptions) start(now time.Time) (time.Time, error) {
	switch {
	case o.SinceNS != nil && o.Within != "":
		return now, errors.New("give within or since_ns, not both")
	case o.SinceNS != nil:
		return time.Unix(0, *o.SinceNS), nil
	case o.Within == "":
		return time.Time{}, nil
	}
	if number, inDays := strings.CutSuffix(o.Within, "d"); inDays {
		if days, err := strconv.ParseUint(number, 10, 16); err == nil && days > 0 {
			return now.UTC().AddDate(0, 0, -int(days)).Add(time.Nanosecond), nil
		}
	}
	span, err := time.ParseDuration(o.Within)
	if err != nil || span <= 0 {
		return now, fmt.Errorf("within is %q, and must be a span such as 90m, 24h or 30d", o.Within)
	}
	return now.Add(time.Nanosecond - span), nil
}

func (o earlierOptions) types() ([]string, error) {
	if o.Type == nil {
		return nil, nil
	}
	list, isList := o.Type.([]any)
	if !isList {
		list = []any{o.Type}
	}
	names := make([]string, len(list))
	for i, item := range list {
		if names[i], _ = item.(string); names[i] == "" {
			return nil, errors.New("type must be a name, a list of names, or null for every type")
		}
	}
	return names, nil
}

// describe leaves out another user's arguments, which a message could otherwise carry across the wall between users.
func (e *Evidence) describe(a *provenance.Action) (map[string]any, error) {
	run := a.Session.Run
	facts := map[string]any{
		"type": a.Type, "verdict": a.Told(), "agent": a.Session.Agent, "run": run.Name, "user": run.User,
		"time_ns": a.Time.UnixNano(), "args": nil,
	}
	if a.Erased || (run.User != "" && run.User != e.Session.Run.User) {
		return facts, nil
	}
	e.HistoryLost, e.Listed = e.HistoryLost || a.TextLost, append(e.Listed, a)
	args, err := eventlog.DecodeObject(a.Args)
	facts["args"] = args
	return facts, err
}
