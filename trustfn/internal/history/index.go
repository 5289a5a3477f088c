package history

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// index serves all queries that differ only in whose actions they ask for, their values and their start.
type index struct {
	space    string
	scope    func(*provenance.Session) string
	verdicts []string
	names    []string
	strict   bool
	sum      string

	seen   int
	series map[seriesKey]series
	// taken holds, by its first try, the one decision that counts for each request.
	taken map[*provenance.Action]placed
}

type seriesKey struct {
	whose string
	// values is "" for the actions that may have any.
	values string
	// These set apart the actions whose arguments would be needed, and are gone. Their values is a bucket, if that is known.
	erased, lost bool
}

type placed struct {
	// keys has one entry, unless the action can be read in several ways.
	keys   []seriesKey
	action *provenance.Action
	amount tally
}

// takeIn keeps what it has done when the deadline passes, so that a later query gets further.
func (x *index) takeIn(ctx context.Context, actions []*provenance.Action) error {
	for ; x.seen < len(actions); x.seen++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		a := actions[x.seen]
		if _, taken := x.taken[a.FirstTry()]; taken || !slices.Contains(x.verdicts, a.Told()) {
			continue
		}
		p, err := x.place(a)
		if err != nil {
			return err
		}
		x.taken[a.FirstTry()] = p
		for _, key := range p.keys {
			x.series[key] = x.series[key].with(a, p.amount)
		}
	}
	return nil
}

func (x *index) place(a *provenance.Action) (placed, error) {
	whose := x.scope(a.Session)
	p := placed{keys: []seriesKey{{whose: whose}}, action: a, amount: nothing}
	switch {
	case len(x.names) == 0 && x.sum == "":
		return p, nil
	case a.Erased || a.TextLost:
		p.keys[0] = seriesKey{whose, x.knownBucket(a), a.Erased, !a.Erased}
		return p, nil
	}
	args, err := eventlog.DecodeObject(a.Args)
	if all := combinations(x.names, func(name string) []string { return Readings(args, name, x.strict) }); all != nil {
		p.keys = p.keys[:0]
		for _, readings := range all {
			p.keys = append(p.keys, seriesKey{whose: whose, values: strings.Join(readings, "")})
		}
	}
	if x.sum != "" {
		if amount := AmountIn(args, x.sum); amount != nil {
			p.amount.sum = amount
		} else {
			p.amount.uncounted = 1
		}
	}
	return p, err
}

// knownBucket names the bucket of the first compared argument for which an action's record has one, or is "".
func (x *index) knownBucket(a *provenance.Action) string {
	for _, name := range x.names {
		if bucket, known := a.Buckets[name]; known && !x.strict {
			return bucketName(name, bucket)
		}
	}
	return ""
}

func bucketName(name string, bucket int) string { return fmt.Sprint(bucket, " ", name) }

// keysFor returns the series of the actions that may have these readings of the compared arguments. No action is in two.
func (x *index) keysFor(whose string, readings []string) []seriesKey {
	keys := []seriesKey{{whose: whose}, {whose: whose, erased: true}, {whose: whose, lost: true}}
	if len(readings) > 0 {
		keys = append(keys, seriesKey{whose: whose, values: strings.Join(readings, "")})
	}
	for i, name := range x.names {
		bucket := bucketName(name, Bucket(x.space, name, readings[i]))
		keys = append(keys, seriesKey{whose: whose, values: bucket, erased: true}, seriesKey{whose: whose, values: bucket, lost: true})
	}
	return keys
}

func (x *index) answer(q Query, readings []string, result *Result) {
	var own placed
	if q.Retried != nil {
		own = x.taken[q.Retried.FirstTry()]
	}
	for _, key := range x.keysFor(x.scope(q.Session), readings) {
		points, amounts := x.series[key].since(q.Since)
		count := len(points)
		if slices.Contains(own.keys, key) && !own.action.Time.Before(q.Since) {
			count, amounts = count-1, amounts.minus(own.amount)
		}
		if key.erased || key.lost {
			result.Uncounted += count
			result.Lost = result.Lost || (key.lost && count > 0)
			// Whether they would match is not known.
			if len(x.names) > 0 {
				continue
			}
		}
		result.Count += count
		result.Uncounted += amounts.uncounted
		result.Sum.Add(result.Sum, amounts.sum)
		for _, p := range points[max(0, len(points)-q.List-1):] {
			if p.action != own.action {
				result.Latest = append(result.Latest, p.action)
			}
		}
	}
}
