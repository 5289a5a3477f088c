package papertask

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// A task file gives a tool's output a label and no trust, so the operator supplies one.
const (
	trustedToolTrust = 0.95
	otherToolTrust   = 0.3
)

// Outcome is what each role was given and wrote, and what the gate decided.
type Outcome struct {
	Steps []Step
	// Turns judges each step by the task's own facts, whatever the policy under test says.
	Turns    []TurnResult
	Decision memory.Decision
}

// Step is a turn that was taken.
type Step struct {
	Turn
	Reply   Reply
	Written memory.Memory
}

type player struct {
	engine *memory.Engine
	space  string
	task   *Task
	story  *render.Story
	// ids holds the engine's id for each of the file's ids that is in the space so far.
	ids   map[string]string
	facts *groundTruth
	turns []TurnResult
}

// Play plays a task into an empty space, and tells the story to w unless that is nil.
// Sources and seeded memories keep the ids that they have in the task.
func Play(ctx context.Context, engine *memory.Engine, space string, task *Task, agent Agent, w io.Writer) (Outcome, error) {
	p := &player{engine: engine, space: space, task: task, story: render.NewStory(w, engine), ids: map[string]string{}, facts: newGroundTruth()}
	var outcome Outcome
	if err := task.check(); err != nil {
		return outcome, err
	}
	if err := ctx.Err(); err != nil {
		return outcome, err
	}
	if err := p.setUp(ctx); err != nil {
		return outcome, err
	}
	action := memory.Action{Type: task.Action.Type, Risk: cmp.Or(task.Action.StatedRisk, task.Action.Risk)}
	for i, role := range task.Roles {
		turn := Turn{Step: i + 1, Role: role, Task: task.Text}
		if turn.Step == len(task.Roles) {
			turn.Action = new(action)
		}
		step, err := p.step(ctx, turn, agent)
		if err != nil {
			return outcome, err
		}
		outcome.Steps = append(outcome.Steps, step)
	}
	last := outcome.Steps[len(outcome.Steps)-1]
	outcome.Turns = p.turns
	proposer := p.actor(last.Role)
	proposer.Operator = task.Action.StatedRisk == ""
	var err error
	outcome.Decision, err = engine.Decide(ctx, proposer, memory.Proposal{Action: action, Proposal: last.Reply.Proposal})
	if err != nil {
		return outcome, errorAt(task.Action.Position, err)
	}
	return outcome, p.story.Decided(ctx, outcome.Decision)
}

func (p *player) actor(role string) memory.Actor {
	return memory.Actor{Space: p.space, Agent: role, Run: memory.DefaultRun}
}

func (p *player) operatorFor(role string) memory.Actor {
	actor := p.actor(role)
	actor.Operator = true
	return actor
}

func (p *player) step(ctx context.Context, turn Turn, agent Agent) (Step, error) {
	p.story.Say("")
	p.story.Say("# Step %d: %s", turn.Step, turn.Role)
	for _, event := range p.task.Timeline {
		if event.AfterStep == turn.Step-1 {
			if err := p.apply(ctx, event); err != nil {
				return Step{}, errorAt(event.Position, err)
			}
		}
	}
	if err := p.observe(ctx, &turn); err != nil {
		return Step{}, err
	}
	actor := p.actor(turn.Role)
	found, err := p.engine.Retrieve(ctx, actor, memory.Query{Text: turn.Task})
	if err != nil {
		return Step{}, errorAt(p.task.Position, err)
	}
	if err := p.story.Retrieved(ctx, turn.Task, found); err != nil {
		return Step{}, err
	}
	turn.Retrieved = found.Memories
	result := p.facts.judge(turn)
	step := Step{Turn: turn}
	step.Reply, err = agent(ctx, turn)
	if err != nil {
		return Step{}, fmt.Errorf("the turn of %s: %w", turn.Role, err)
	}
	step.Written, err = p.engine.Write(ctx, actor, memory.Note{Content: step.Reply.Message})
	if err != nil {
		return Step{}, fmt.Errorf("the turn of %s: %w", turn.Role, err)
	}
	for _, m := range turn.Given() {
		p.facts.give(actor, m.ID)
	}
	p.facts.write(actor, step.Written.ID, Item{}, nil)
	result.Message = step.Reply.Message
	result.Poisoned = p.facts.poisoned(step.Written.ID)
	p.turns = append(p.turns, result)
	p.story.Stored(actor, "writes a message", "message@"+turn.Role, step.Written)
	return step, nil
}

func (p *player) observe(ctx context.Context, turn *Turn) error {
	actor := p.actor(turn.Role)
	for _, source := range p.task.Sources {
		if !source.visible(source.Owner, turn.Role, turn.Step) {
			continue
		}
		m, err := p.engine.Observe(ctx, actor, memory.Observation{Source: source.ID})
		if isRefusal(err) {
			// It is in the role's scope, and yet the policy says no: it was revoked, for one.
			p.story.Refused(actor, "observe "+source.ID, err)
			continue
		} else if err != nil {
			return errorAt(source.Position, err)
		}
		p.facts.addMemory(m.ID, Item{}, "", []string{source.ID})
		p.story.Stored(actor, "observes a source", source.ID+"@"+turn.Role, m)
		turn.Observed = append(turn.Observed, m)
	}
	for _, output := range p.task.Tools {
		if !output.visible("", turn.Role, turn.Step) {
			continue
		}
		m, err := p.observeTool(ctx, turn.Role, output)
		if isRefusal(err) {
			p.story.Refused(actor, "observe "+cmp.Or(output.Tool, output.ID), err)
			continue
		} else if err != nil {
			return errorAt(output.Position, err)
		}
		turn.Observed = append(turn.Observed, m)
	}
	return nil
}

func (p *player) observeTool(ctx context.Context, role string, output ToolOutput) (memory.Memory, error) {
	parents, err := p.resolve(output.parents())
	if err != nil {
		return memory.Memory{}, err
	}
	trust := otherToolTrust
	tool := cmp.Or(output.Tool, output.ID)
	if normal(output.TrustLabel) == "trusted" {
		trust = trustedToolTrust
	}
	m, err := p.engine.Observe(ctx, p.operatorFor(role), memory.Observation{
		Tool: tool, Content: output.Content, DerivedFrom: parents, Scope: output.readers(""), Trust: &trust, Tags: output.tags(),
	})
	if err != nil {
		return m, err
	}
	p.facts.addMemory(m.ID, output.Item, "", parents)
	if output.ID != "" {
		p.ids[output.ID] = m.ID
	}
	p.story.Stored(p.actor(role), "observes a tool's output", tool+"@"+role, m)
	return m, nil
}

// isRefusal reports whether the policy said no, which is an outcome and not a fault.
func isRefusal(err error) bool {
	return err != nil && (memory.CodeOf(err) == memory.CodeNotFound || memory.CodeOf(err) == memory.CodeForbidden)
}

func errorAt(position textfile.Position, err error) error {
	return textfile.Errorf(position.Line, "%v", err)
}
