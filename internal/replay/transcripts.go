package replay

import (
	"context"
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/replay/transcript"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func playTranscripts(ctx context.Context, p *Player, documents []*yaml.Node, r *report) {
	transcripts, err := transcript.Parse(documents)
	r.stop(err)
	p.playEach(ctx, transcripts, r)
}

// playByName plays a coding agent's log as any other, with no hook to rename its tools.
func (p *Player) playByName(ctx context.Context, f file) *report {
	r := newReport(f.path, !p.JSON)
	p.playEach(ctx, transcript.FromHostLog(f.conversations(r)), r)
	return r
}

// playEach numbers the calls through the whole file, however many conversations it holds.
func (p *Player) playEach(ctx context.Context, transcripts []transcript.Transcript, r *report) {
	calls := 0
	for i, t := range transcripts {
		var conversation *int
		if len(transcripts) > 1 {
			conversation = new(i)
			if r.story != nil {
				fmt.Fprintf(&r.storyText, "--- conversation %d\n", i)
			}
		}
		// Nothing is retrieved, so nothing needs embedding.
		r.stop(p.inFreshSpace(p.policy, nil, func(engine *memory.Engine) error {
			decisions, err := transcript.Play(ctx, engine, space, t, r.story)
			for n, decided := range decisions {
				line := r.line(decided.Tool, decided.Decision)
				line.Conversation = conversation
				line.Call = new(calls + n)
				r.decisions = append(r.decisions, line)
				r.outcomes = append(r.outcomes, outcomeOf(decided))
			}
			return err
		}))
		calls += t.Calls()
	}
	r.withoutCalls = calls == 0 && !r.stopped
}
