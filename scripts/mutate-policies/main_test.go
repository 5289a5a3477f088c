package main

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

func TestTheRegoTestsCatchEveryMutation(t *testing.T) {
	testenv.SkipIfShort(t, "runs the Rego tests once for each mutation")
	if err := run(t.Context(), "../..", slices.Concat(breaks, swaps()), t.Output()); err != nil {
		t.Fatal(err)
	}
}

func TestAMutationThatProvesNothingIsAnError(t *testing.T) {
	err := run(t.Context(), "../..", []mutation{
		{"harmless", read, "count(deny) == 0", "count(deny) < 1"},
		{"stale", read, "no such text", ""},
		{"broken", read, "count(deny) == 0", "no_such_rule"},
	}, io.Discard)
	for _, want := range []string{"harmless: the tests still pass", "stale: does not apply", "broken: does not compile"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
