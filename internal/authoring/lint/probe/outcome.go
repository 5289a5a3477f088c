package probe

import (
	"cmp"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
)

type truth int

const (
	no truth = iota
	maybe
	yes
)

// Outcome says whether a condition holds. The zero value is a plain no.
type Outcome struct {
	truth truth
	// needs spells out the conditions on unknown values under which it holds.
	needs []string
	// falseNegative and falsePositive are where the trial's field flipped the outcome, in a way that the author cannot have meant.
	falseNegative, falsePositive *ast.Location
}

var (
	holds     = Outcome{truth: yes}
	undecided = Outcome{truth: maybe}
)

func given(condition string) Outcome { return Outcome{truth: maybe, needs: []string{condition}} }

func plainly(is bool) Outcome {
	if is {
		return holds
	}
	return Outcome{}
}

func wrongly(is bool, at *ast.Location) Outcome {
	if is {
		return Outcome{truth: yes, falsePositive: at}
	}
	return Outcome{falseNegative: at}
}

// RuledOut reports that the condition does not hold, as its author meant.
func (o Outcome) RuledOut() bool { return o.truth == no && o.falseNegative == nil }

// DropsOutAt returns where the trial's field keeps the condition from holding, or nil.
func (o Outcome) DropsOutAt() *ast.Location { return o.falseNegative }

// Covers reports whether this holds in all the cases that the other is about.
func (o Outcome) Covers(other Outcome) bool {
	isExtra := func(need string) bool { return !slices.Contains(other.needs, need) }
	return o.truth != no && o.falseNegative == nil && !slices.ContainsFunc(o.needs, isExtra)
}

func (o Outcome) and(other Outcome) Outcome {
	if o.RuledOut() || other.RuledOut() {
		return Outcome{}
	}
	both := Outcome{
		truth: min(o.truth, other.truth), needs: union(o.needs, other.needs),
		falseNegative: cmp.Or(o.falseNegative, other.falseNegative),
	}
	if both.truth != no {
		both.falsePositive = cmp.Or(o.falsePositive, other.falsePositive)
	}
	return both
}

func union(a, b []string) []string {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}

func (o Outcome) or(other Outcome) Outcome {
	if other.truth > o.truth || o.RuledOut() {
		o, other = other, o
	}
	switch {
	case o.truth == yes && other.truth == yes && other.falsePositive == nil:
		return holds
	case o.truth == yes:
		return o
	case other.truth == maybe && !slices.Equal(o.needs, other.needs):
		o.needs = []string{digest("or", strings.Join(o.needs, ";"), strings.Join(other.needs, ";"))}
	}
	o.falseNegative, o.falsePositive = cmp.Or(o.falseNegative, other.falseNegative), cmp.Or(o.falsePositive, other.falsePositive)
	return o
}

func (o Outcome) not() Outcome {
	opposite := Outcome{truth: yes - o.truth, falseNegative: o.falsePositive, falsePositive: o.falseNegative}
	if o.truth == maybe && len(o.needs) > 0 {
		opposite.needs = []string{digest("not", o.needs...)}
	}
	return opposite
}
