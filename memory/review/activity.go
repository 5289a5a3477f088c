package review

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

const (
	day           = 24 * time.Hour
	usualPeriod   = 30 * day
	longestPeriod = 366 * day
	// rowsPerRanking bounds the tools and the values that are listed.
	rowsPerRanking = 10
	// heldCallsRead bounds the records that are read from the log for their values.
	heldCallsRead = 500

	askUser = "ask_user"
)

// Counts sums up calls. Held is all that were not allowed, and Asked those of them that were put to a
// person. A call in shadow mode counts as what it would have been.
type Counts struct {
	Calls int `json:"calls"`
	Held  int `json:"held"`
	Asked int `json:"asked"`
}

func (c *Counts) add(verdict string) {
	c.Calls++
	if verdict != policy.Allow {
		c.Held++
	}
	if verdict == askUser {
		c.Asked++
	}
}

func (c Counts) compare(other Counts) int { return cmp.Or(other.Asked-c.Asked, other.Held-c.Held) }

// Activity is what the gate decided in a period.
type Activity struct {
	Since time.Time `json:"since"`
	Counts
	Shadowed int `json:"shadowed"`
	// Hours holds those with a call, oldest first. They count from Since, so they add up to days in any time zone.
	Hours []Hour `json:"hours"`
	// Tools and Values are those that ask most. Values, and all lines, come from the newest Examined of the held calls.
	Tools    []*HeldTool  `json:"tools"`
	Values   []*HeldValue `json:"values"`
	Examined int          `json:"examined"`
}

// Hour is the calls of one hour.
type Hour struct {
	Start time.Time `json:"start"`
	Counts
}

// Activity sums up a space's decisions since a time, which by default is 30 days ago.
func (r *Reviewer) Activity(ctx context.Context, space string, since time.Time) (Activity, error) {
	now := policy.NewOperation(ctx).Now
	if since.IsZero() {
		since = now.Add(-usualPeriod)
	}
	activity := Activity{Since: since, Hours: []Hour{}, Tools: []*HeldTool{}}
	if now.Sub(since) > longestPeriod {
		return activity, apierror.Errorf(apierror.CodeInvalid, "since: it may be at most %d days ago", longestPeriod/day)
	}
	var held []uint64
	err := r.access.Look(ctx, space, func(v View) error {
		held = activity.count(v.Graph.Actions)
		return nil
	})
	if err != nil {
		return activity, err
	}
	calls, err := r.heldCalls(ctx, space, held)
	if err != nil {
		return activity, err
	}
	values := tallyValues(calls)
	activity.Examined, activity.Values = len(calls), values[:min(len(values), rowsPerRanking)]
	return activity, activity.suggest(ctx, calls, values)
}

// count returns the revisions of the newest held calls.
func (a *Activity) count(actions []*provenance.Action) (held []uint64) {
	hours, tools := map[time.Duration]*Hour{}, map[string]*HeldTool{}
	for _, action := range slices.Backward(actions) {
		if action.Time.Before(a.Since) {
			continue
		}
		offset := action.Time.Sub(a.Since).Truncate(time.Hour)
		if hours[offset] == nil {
			hours[offset] = &Hour{Start: a.Since.Add(offset)}
		}
		if tools[action.Type] == nil {
			tools[action.Type] = &HeldTool{Type: action.Type}
		}
		a.add(action.Verdict)
		hours[offset].add(action.Verdict)
		tools[action.Type].add(action.Verdict)
		if action.Shadow {
			a.Shadowed++
		}
		if action.Verdict != policy.Allow && len(held) < heldCallsRead {
			held = append(held, action.Rev)
		}
	}
	for _, offset := range slices.Sorted(maps.Keys(hours)) {
		a.Hours = append(a.Hours, *hours[offset])
	}
	for _, tool := range tools {
		if tool.Held > 0 {
			a.Tools = append(a.Tools, tool)
		}
	}
	slices.SortFunc(a.Tools, func(x, y *HeldTool) int { return cmp.Or(x.compare(y.Counts), cmp.Compare(x.Type, y.Type)) })
	a.Tools = a.Tools[:min(len(a.Tools), rowsPerRanking)]
	return held
}
