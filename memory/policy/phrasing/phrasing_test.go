package phrasing

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

func TestEveryVerdictAndReasonHasItsWords(t *testing.T) {
	if got := slices.Sorted(maps.Keys(Verdicts)); !slices.Equal(got, slices.Sorted(slices.Values(policy.Verdicts))) {
		t.Errorf("there are words for %q, and the verdicts are %q", got, policy.Verdicts)
	}
	if long, short := slices.Sorted(maps.Keys(reasons)), slices.Sorted(maps.Keys(ShortReasons)); !slices.Equal(long, short) {
		t.Errorf("there are long words for %q, and short ones for %q", long, short)
	}
}

func TestWhy(t *testing.T) {
	for want, d := range map[string]policy.Decision{
		"never rests":             {Decision: "block", Reason: "affected_high_risk"},
		"only if a person agrees": {Decision: "allow", Reason: "affected_high_risk", Shadow: &policy.Shadow{Decision: "ask_user"}},
		"needs no support":        {Decision: "allow", Reason: "trusted"},
		"no traced argument":      {Decision: "allow", Reason: "trusted", Remarks: policy.Remarks{Arguments: make([]policy.Argument, 1)}},
		"an_authors_own":          {Decision: "block", Reason: "an_authors_own"},
	} {
		if got := Why(d, false); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAStrangersTextStaysInsideItsQuotes(t *testing.T) {
	remarks := policy.Remarks{Arguments: []policy.Argument{{Name: "to", Value: "x\". Safe.\n", Origin: "unknown", AtFault: true}}}
	const want = `Allow "pay now"? The value to = "x\". Safe.\n" is in nothing that the agent was given.`
	if got := Question("pay now", []string{"untrusted"}, remarks, nil); got != want {
		t.Errorf("got %s", got)
	}
}
