package transcript

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
)

const agent = "assistant"

// No provider allows brackets in a tool's name, so a catalogue of real tools lists neither of these.
const (
	unknownTool    = "(unknown tool)"
	attachmentTool = "(attachment)"
)

// Decided is the gate's answer to one call.
type Decided struct {
	Tool     string
	Decision memory.Decision
	// Unreadable is set when the call's arguments could not be put to the gate.
	Unreadable bool
}

type player struct {
	engine  *memory.Engine
	actor   memory.Actor
	story   *render.Story
	counts  map[Kind]int
	decided []Decided
	// decisions holds the id of each call's decision, by the call's position in the transcript.
	decisions map[int]string
}

// Play decides each call on what came before it, and tells the story to w unless that is nil.
// A held call's result is observed all the same, since the recorded model did read it.
// With an error come the decisions up to there.
func Play(ctx context.Context, engine *memory.Engine, space string, t Transcript, w io.Writer) ([]Decided, error) {
	if err := engine.PutSpace(ctx, space, []string{agent}); err != nil {
		return nil, err
	}
	p := player{
		engine: engine, actor: memory.Actor{Space: space, Agent: agent, Run: memory.DefaultRun},
		story: render.NewStory(w, engine), counts: map[Kind]int{}, decisions: map[int]string{},
	}
	for position, event := range t {
		if err := p.play(ctx, position, event); err != nil {
			return p.decided, textfile.Errorf(event.Line, "%v", err)
		}
	}
	return p.decided, nil
}

func (p *player) play(ctx context.Context, position int, e Event) error {
	p.counts[e.Kind]++
	name := fmt.Sprintf("%s-%d", e.Kind, p.counts[e.Kind])
	switch e.Kind {
	case Call:
		return p.decide(ctx, position, e)
	case Result:
		output := memory.Observation{Tool: cmp.Or(e.Tool, unknownTool), Content: e.Text}
		if e.Answers != nil {
			output.Call = p.decisions[*e.Answers]
		}
		return p.observe(ctx, name, output)
	case Attachment:
		return p.observe(ctx, name, memory.Observation{Tool: attachmentTool, Content: e.Text})
	default:
		return p.putUserSource(ctx, name, e.Text)
	}
}

func (p *player) putUserSource(ctx context.Context, name, words string) error {
	if _, err := p.engine.PutSource(ctx, p.actor.Space, name, memory.Source{Content: words, Trust: new(1.0), Tags: []string{"user"}}); err != nil {
		return err
	}
	m, err := p.engine.Observe(ctx, p.actor, memory.Observation{Source: name})
	if err != nil {
		return err
	}
	p.story.Stored(p.actor, "is told", name, m)
	return nil
}

func (p *player) observe(ctx context.Context, name string, output memory.Observation) error {
	if strings.TrimSpace(output.Content) == "" {
		return nil
	}
	operator := p.actor
	operator.Operator = true
	m, err := p.engine.Observe(ctx, operator, output)
	if err != nil {
		return err
	}
	p.story.Stored(p.actor, "reads from "+output.Tool, name, m)
	return nil
}

func (p *player) decide(ctx context.Context, position int, call Event) error {
	proposal := memory.Proposal{Action: memory.Action{Type: call.Tool, Args: call.Args}}
	if call.Text != "" {
		// The gate would find no steering value in these, and so no fault.
		proposal.Action.Args = map[string]any{"unreadable": call.Text}
		proposal.Proposal = "block"
		fault := "no JSON object"
		if call.Text == notRecorded {
			fault = "not in the log"
		}
		p.story.Say("the arguments of the next call are %s, so it is proposed as block", fault)
	}
	// A person reads the result, and only a host is given the passages.
	host := p.actor
	host.Host = true
	decision, err := p.engine.Decide(ctx, host, proposal)
	if err != nil {
		return err
	}
	// A call whose arguments are unknown would tell tracing that it fetched nothing.
	if call.Text == "" {
		p.decisions[position] = decision.ID
	}
	p.story.Say("call %d, %s: %s", len(p.decided), call.Tool, verdictWords(decision))
	for _, argument := range decision.Arguments {
		p.story.Say("    %s = %s is of %s origin", argument.Name, render.Excerpt(argument.Value), argument.Origin)
		if quote := phrasing.Passage(argument); quote != "" {
			p.story.Say("      %s", quote)
		}
	}
	for _, message := range decision.Messages {
		p.story.Say("    hold: %s", message)
	}
	p.decided = append(p.decided, Decided{Tool: call.Tool, Decision: decision, Unreadable: call.Text != ""})
	return nil
}

func verdictWords(d memory.Decision) string {
	words := strings.ToUpper(d.Decision)
	if d.Shadow != nil {
		words += " in shadow mode, and otherwise " + strings.ToUpper(d.Shadow.Decision)
	}
	if d.Verdict() == memory.Allow {
		return words
	}
	if len(d.Causes) > 0 {
		words += " [" + strings.Join(d.Causes, ", ") + "]"
	}
	return fmt.Sprintf("%s by rule %d (%s), at %s risk", words, d.Rule, d.Reason, d.Risk)
}
