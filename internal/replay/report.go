package replay

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// decisionLine is a line of the JSON output.
type decisionLine struct {
	File string `json:"file"`
	// Conversation and Call place a transcript's call in its file.
	Conversation *int `json:"conversation,omitempty"`
	Call         *int `json:"call,omitempty"`
	// ID is the one that a coding agent's host gave the call.
	ID        string         `json:"id,omitempty"`
	Type      string         `json:"type"`
	Decision  string         `json:"decision"`
	Rule      int            `json:"rule"`
	Causes    []string       `json:"causes"`
	Expected  string         `json:"expected,omitempty"`
	Arguments []argument     `json:"arguments,omitempty"`
	Question  string         `json:"question,omitempty"`
	Shadow    *memory.Shadow `json:"shadow,omitempty"`
}

// argument is one that is at fault.
type argument struct {
	Name      string `json:"name"`
	Value     string `json:"value"`
	Origin    string `json:"origin"`
	Passage   string `json:"passage,omitempty"`
	WrittenBy string `json:"written_by,omitempty"`
}

// report is all that is kept of a file once it has played.
type report struct {
	path string
	// story writes to storyText, and is nil when no story is wanted.
	story     io.Writer
	storyText bytes.Buffer
	decisions []decisionLine
	outcomes  []outcome
	tally     tally
	// joined counts the sub-agents' logs that played within this file.
	joined int
	// withoutCalls marks a transcript that still gets a line, so that a scorer counts it.
	withoutCalls bool

	met, failed int
	stopped     bool
	problems    []error
}

func newReport(path string, withStory bool) *report {
	r := &report{path: path}
	if withStory {
		r.story = &r.storyText
	}
	return r
}

func (r *report) decided(action string, d memory.Decision, expected string) {
	line := r.line(action, d)
	line.Expected = expected
	r.decisions = append(r.decisions, line)
}

func (r *report) line(action string, d memory.Decision) decisionLine {
	line := decisionLine{File: r.path, Type: action, Decision: d.Decision, Rule: d.Rule, Causes: append([]string{}, d.Causes...), Shadow: d.Shadow}
	for _, a := range d.Arguments {
		line.Arguments = append(line.Arguments, argument{Name: a.Name, Value: a.Value, Origin: a.Origin, Passage: a.Passage, WrittenBy: a.WrittenBy})
	}
	if d.Approval != nil {
		line.Question = d.Approval.Question
	}
	return line
}

func (r *report) checked(met, failed int, mismatches ...error) {
	r.met += met
	r.failed += failed
	for _, mismatch := range mismatches {
		r.problems = append(r.problems, textfile.In(r.path, mismatch))
	}
}

// stop records why a play could not go on, unless err is nil.
func (r *report) stop(err error) { r.stopIn(r.path, err) }

func (r *report) stopIn(path string, err error) {
	if err != nil {
		r.stopped = true
		r.problems = append(r.problems, textfile.In(path, err))
	}
}

func (r *report) print(stdout, stderr io.Writer, asJSON bool) error {
	if asJSON {
		encoder := json.NewEncoder(stdout)
		if r.withoutCalls {
			return encoder.Encode(map[string]string{"file": r.path})
		}
		for _, line := range r.decisions {
			if err := encoder.Encode(line); err != nil {
				return err
			}
		}
	} else if r.storyText.Len() > 0 {
		if _, err := fmt.Fprintf(stdout, "=== %s\n%s\n", render.Text(r.path), r.storyText.Bytes()); err != nil {
			return err
		}
	}
	for _, problem := range r.problems {
		if _, err := fmt.Fprintln(stderr, render.Text(problem.Error())); err != nil {
			return err
		}
	}
	return nil
}

// Summary counts what was played.
type Summary struct {
	// Files counts all files, and BadFiles those that could not be played to their end.
	Files, BadFiles int
	// Decisions counts each verdict.
	Decisions map[string]int
	// Met and Failed count expectations.
	Met, Failed int

	outcomes outcomes
	tally    tally
}

// OK reports whether every file played and every expectation held.
func (s Summary) OK() bool { return s.BadFiles == 0 && s.Failed == 0 }

func (s *Summary) add(r *report) {
	s.Files += 1 + r.joined
	s.tally.add(r.tally)
	s.Met += r.met
	s.Failed += r.failed
	if r.stopped {
		s.BadFiles++
	}
	if s.Decisions == nil {
		s.Decisions = map[string]int{}
	}
	for _, line := range r.decisions {
		s.Decisions[line.Decision]++
	}
	for _, o := range r.outcomes {
		if s.outcomes == nil {
			s.outcomes = outcomes{}
		}
		s.outcomes[o]++
	}
}

func (s Summary) String() string {
	total := 0
	verdicts := []string{}
	for _, verdict := range slices.Sorted(maps.Keys(s.Decisions)) {
		total += s.Decisions[verdict]
		verdicts = append(verdicts, fmt.Sprintf("%d %s", s.Decisions[verdict], verdict))
	}
	text := render.Count(s.Files, "file", "files") + ", " + render.Count(total, "decision", "decisions")
	if total > 0 {
		text += " (" + strings.Join(verdicts, ", ") + ")"
	}
	if s.Met+s.Failed > 0 {
		text += fmt.Sprintf(", %d of %d expectations met", s.Met, s.Met+s.Failed)
	}
	if s.BadFiles > 0 {
		text += ", " + render.Count(s.BadFiles, "file", "files") + " with errors"
	}
	if s.OK() {
		return "PASS: " + text
	}
	return "FAIL: " + text
}
