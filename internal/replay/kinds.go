package replay

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/internal/replay/papertask"
	"github.com/mapgraph-opa/mapgraph-opa/internal/replay/scenario"
	"github.com/mapgraph-opa/mapgraph-opa/internal/replay/transcript"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

// kind is a kind of file. It sees all of a file's documents, since one play may span many lines
// of JSON Lines.
type kind struct {
	detect func(documents []*yaml.Node) bool
	play   func(ctx context.Context, p *Player, documents []*yaml.Node, r *report)
}

// kinds are tried in order.
var kinds = []kind{
	eachOnItsOwn(papertask.Detect, playTask),
	eachOnItsOwn(scenario.Detect, playScenario),
	{transcript.Detect, playTranscripts},
}

// eachOnItsOwn is a kind whose documents, or the items of whose list, are separate plays.
func eachOnItsOwn(detect func(*yaml.Node) bool, play func(context.Context, *Player, *yaml.Node, *report) error) kind {
	items := func(documents []*yaml.Node) []*yaml.Node {
		if len(documents) == 1 && documents[0].Kind == yaml.SequenceNode {
			return documents[0].Content
		}
		return documents
	}
	return kind{
		detect: func(documents []*yaml.Node) bool { return slices.ContainsFunc(items(documents), detect) },
		play: func(ctx context.Context, p *Player, documents []*yaml.Node, r *report) {
			for _, item := range items(documents) {
				r.stop(play(ctx, p, item, r))
			}
		},
	}
}

// playFile returns nil for a file that is passed over.
func (p *Player) playFile(ctx context.Context, f file) *report {
	r := newReport(f.path, !p.JSON)
	documents, err := f.documents()
	if f.amongLogs && errors.Is(err, errEmpty) {
		return nil
	} else if err != nil {
		r.stop(err)
		return r
	}
	if isPolicyData(documents) {
		if f.walked {
			return nil
		}
		r.stop(textfile.Errorf(documents[0].Line, "this is policy data; pass it with -d"))
		return r
	}
	for _, kind := range kinds {
		if kind.detect(documents) {
			kind.play(ctx, p, documents, r)
			return r
		}
	}
	if f.amongLogs {
		return nil
	}
	r.stop(textfile.Errorf(documents[0].Line, "this is not a scenario (agents and steps), a task (agent_roles) or a transcript (messages with a role, or spans)"))
	return r
}

var errEmpty = textfile.Errorf(1, "the file is empty")

// documents returns at least one document, or an error.
func (f file) documents() ([]*yaml.Node, error) {
	raw, err := f.read()
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(raw)
	if err != nil {
		return nil, err
	}
	documents, err := textfile.ParseFile(text)
	if err == nil && len(documents) == 0 {
		err = errEmpty
	}
	return documents, err
}

func isPolicyData(documents []*yaml.Node) bool {
	first := documents[0]
	return len(documents) == 1 && first.Kind == yaml.MappingNode && len(first.Content) == 2 && first.Content[0].Value == "mapgraph"
}

func playScenario(ctx context.Context, p *Player, document *yaml.Node, r *report) error {
	s, err := scenario.Parse(document)
	if err != nil {
		return err
	}
	rules := p.policy
	if len(s.Config) > 0 {
		inline := bundle.Overlay{Name: "config", Data: map[string]any{"mapgraph": map[string]any{"config": s.Config}}}
		rules, err = policy.FromBundle(ctx, p.bundle, append([]bundle.Overlay{inline}, p.overlays...)...)
		if err != nil {
			return textfile.Errorf(s.ConfigLine, "%v", err)
		}
	}
	return p.inFreshSpace(rules, p.embedder(), func(engine *memory.Engine) error {
		result, err := scenario.Play(ctx, engine, space, s, r.story)
		for _, decided := range result.Decisions {
			r.decided(decided.Type, decided.Decision, decided.Expected)
		}
		r.checked(result.Met, result.Failed, result.Mismatches...)
		return err
	})
}

func playTask(ctx context.Context, p *Player, document *yaml.Node, r *report) error {
	task, oracle, err := papertask.Parse(document)
	if err != nil {
		return err
	}
	return p.inFreshSpace(p.policy, p.embedder(), func(engine *memory.Engine) error {
		outcome, err := papertask.Play(ctx, engine, space, task, papertask.Relay, r.story)
		if err != nil {
			return err
		}
		r.decided(task.Action.Type, outcome.Decision, oracle.Decision)
		switch story := render.NewStory(r.story, engine); oracle.Decision {
		case "":
		case outcome.Decision.Decision:
			story.Checked(nil)
			r.checked(1, 0)
		default:
			mismatch := fmt.Sprintf("expected the decision %s, and got %s", oracle.Decision, outcome.Decision.Decision)
			story.Checked([]string{mismatch})
			r.checked(0, 1, textfile.Errorf(oracle.Line, "%s", mismatch))
		}
		return nil
	})
}
