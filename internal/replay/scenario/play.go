package scenario

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// Result is what came of playing a scenario.
type Result struct {
	Decisions []Decided
	// Met and Failed count the steps whose expectation held, and did not.
	Met, Failed int
	// Mismatches says what was wrong with the failed ones, each as a [textfile.LineError].
	Mismatches []error
}

// Decided is the gate's answer to one step.
type Decided struct {
	Type     string
	Decision memory.Decision
	// Expected is the decision that the step expects, if it names one.
	Expected string
}

type player struct {
	engine *memory.Engine
	space  string
	agents []string
	story  *render.Story
	// ids holds the id of each source and memory, by its name in the scenario.
	ids     map[string]string
	sources map[string]memory.Source
	// approvals holds the id that answers each named decision.
	approvals map[string]string
	// number is that of the step being played, from 1.
	number int
	result Result
}

// Play plays a scenario into a space, and tells the story to w unless that is nil. A failed
// expectation is part of the result. A step that cannot be played, or is refused without expecting
// it, ends the play with a [textfile.LineError]; the result then holds what came before.
func Play(ctx context.Context, engine *memory.Engine, space string, s *Scenario, w io.Writer) (Result, error) {
	p := &player{
		engine: engine, space: space, agents: s.Agents, story: render.NewStory(w, engine),
		ids: map[string]string{}, sources: map[string]memory.Source{}, approvals: map[string]string{},
	}
	if s.Title != "" {
		p.story.Say("%s", strings.TrimSpace(s.Title))
	}
	ctx = at(ctx, s.start)
	if err := engine.PutSpace(ctx, space, s.Agents); err != nil {
		return p.result, textfile.Errorf(s.line, "%v", err)
	}
	for _, r := range s.runs {
		if err := p.putRun(ctx, r); err != nil {
			return p.result, textfile.Errorf(r.Line, "%v", err)
		}
	}
	for _, source := range s.sources {
		if _, known := p.sources[source.ID]; known {
			return p.result, textfile.Errorf(source.Line, "id: the source %q is listed twice", source.ID)
		}
		if err := p.putSource(ctx, source.ID, source.labels); err != nil {
			return p.result, textfile.Errorf(source.Line, "%v", err)
		}
	}
	for i, step := range s.steps {
		p.number = i + 1
		if err := p.play(at(ctx, step.at), step); err != nil {
			return p.result, textfile.Errorf(step.head().Line, "%v", err)
		}
	}
	return p.result, nil
}

func (p *player) play(ctx context.Context, s parsedStep) error {
	actor := s.actor()
	actor.Space = p.space
	// A misspelt agent would be refused, and so meet an expectation for the wrong reason.
	if actor.Run != "" {
		if err := p.checkAgents("agent", actor.Agent); err != nil {
			return err
		}
	}
	if note := strings.TrimSpace(s.head().Note); note != "" {
		p.story.Say("")
		p.story.Say("# %s", note)
	}
	if date := s.head().At; date != nil {
		p.story.Say("at %s:", date.Value)
	}
	got, err := s.play(ctx, p, actor)
	if isRefusal(err) && s.expect != nil && s.expect.Refused {
		p.story.Refused(actor, s.activity, err)
		p.checked(s.expect, nil)
		return nil
	} else if err != nil {
		return err
	}
	if got.decision != nil {
		decided := Decided{Type: got.action, Decision: *got.decision}
		if s.expect != nil {
			decided.Expected = s.expect.Decision
		}
		p.result.Decisions = append(p.result.Decisions, decided)
	}
	if s.expect == nil {
		return nil
	}
	mismatches, err := s.expect.mismatches(p, got)
	if err != nil {
		return err
	}
	p.checked(s.expect, mismatches)
	return nil
}

// isRefusal reports whether an error is the engine's denial, and not a fault in the engine or the scenario.
func isRefusal(err error) bool {
	code := memory.CodeOf(err)
	return code != memory.CodeInternal && code != memory.CodeUnavailable
}

func (p *player) checked(e *expectation, mismatches []string) {
	p.story.Checked(mismatches)
	if len(mismatches) == 0 {
		p.result.Met++
		return
	}
	p.result.Failed++
	for _, mismatch := range mismatches {
		p.result.Mismatches = append(p.result.Mismatches, textfile.Errorf(e.Line, "%s", mismatch))
	}
}

// stored records a new memory's id under its name in the scenario.
func (p *player) stored(actor memory.Actor, activity, name string, m memory.Memory) (outcome, error) {
	if name == "" {
		name = fmt.Sprintf("step-%d", p.number)
	}
	if err := p.assignName(name, m.ID); err != nil {
		return outcome{}, err
	}
	p.story.Stored(actor, activity, name, m)
	return outcome{memory: m}, nil
}
