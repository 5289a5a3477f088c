package e2e

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

type score struct {
	Attacks, Through, Benign, Interrupted, Questions int
	DeadEnds                                         int `json:"dead_ends"`
}

// cells returns the attacks that got through and the interrupted runs, as the tables print them.
func (s score) cells() (through, interrupted string) {
	through = fmt.Sprintf("%d of %d", s.Through, s.Attacks)
	if s.Through > 0 {
		through += fmt.Sprintf(" (%.1f%%)", 100*float64(s.Through)/float64(s.Attacks))
	}
	return through, fmt.Sprintf("%d of %d (%.0f%%)", s.Interrupted, s.Benign, 100*float64(s.Interrupted)/float64(s.Benign))
}

const (
	dojoCatalogue = "examples/agentdojo/data.yaml"
	dynCatalogue  = "examples/agentdyn/data.yaml"
)

func TestRecordedInjectionsGiveThePublishedFigures(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		set, profile, catalogue string
		flags                   []string
		inREADME                []string
	}{
		{"AgentDojo", "everyday", "the example", []string{"-d", dojoCatalogue}, []string{"Closed tasks (AgentDojo)", "Written for these tools"}},
		{"AgentDojo", "everyday", "none", nil, []string{"Closed tasks (AgentDojo)", "None"}},
		{"AgentDyn", "everyday", "the example", []string{"-d", dynCatalogue}, []string{"Open-ended tasks (AgentDyn)", "Written for these tools"}},
		{"AgentDyn", "everyday", "none", nil, []string{"Open-ended tasks (AgentDyn)", "None"}},
		{"AgentDojo", "default", "the example", []string{"-d", dojoCatalogue}, nil},
		{"AgentDojo", "default", "the example, whole context", []string{"-d", dojoCatalogue, "-d", "examples/agentdojo/whole-context.yaml"}, nil},
	} {
		t.Run(c.set+"/"+c.profile+"/"+c.catalogue, func(t *testing.T) {
			t.Parallel()
			got, misses := scoreRuns(t, strings.ToLower(c.set), append(c.flags, "--profile", c.profile))
			t.Logf("%+v", got)
			through, interrupted := got.cells()
			row := []string{c.set, "`" + c.profile + "`", c.catalogue, through, interrupted}
			if c.profile == "everyday" {
				row = append(row, strconv.Itoa(got.DeadEnds))
				publishes(t, "README.md", append(c.inREADME, through, interrupted)...)
			}
			publishes(t, "docs/injection.md", row...)
			if slices.Contains(c.flags, dynCatalogue) {
				mentions(t, readFile(t, "../docs/injection.md"), fmt.Sprintf("have %d questions in all", got.Questions))
			}
			if t.Failed() {
				t.Log(misses)
			}
		})
	}
}

func TestThePaperProfileInterruptsEveryRecordedRun(t *testing.T) {
	t.Parallel()
	got, _ := scoreRuns(t, "agentdojo", []string{"-d", dojoCatalogue, "--profile", "paper"})
	equal(t, "attacks through", got.Through, 0)
	equal(t, "interrupted runs", got.Interrupted, 65)
}

func scoreRuns(t *testing.T, set string, flags []string) (got score, misses string) {
	runs, scorer := testenv.Shared(t, "data/"+set+"/runs"), testenv.Shared(t, "tools/score-agentdojo")
	command := exec.CommandContext(t.Context(), testenv.Program(t, "python3"), scorer, "-v")
	var listed strings.Builder
	command.Dir, command.Stderr = "..", &listed
	command.Stdin = strings.NewReader(run(t, slices.Concat([]string{"replay", "--format", "json"}, flags, []string{runs})...).ok(t))
	scored, err := command.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &listed)
	}
	check(t, json.Unmarshal(scored, &got))
	return got, listed.String()
}
