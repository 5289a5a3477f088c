// Package replay plays files through the engine, each in a fresh space, and reports on them.
// Only the logs of coding agents in one project share a space.
package replay

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"sync"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

// space is the same for every file: a file's name may give its answer away, so no policy sees it.
const space = "replay"

// Player plays files under one policy.
type Player struct {
	// OpenEmbedder is called at most once, when a file first needs it. It may be nil or return nil,
	// for keywords alone.
	OpenEmbedder func() embedding.Embedder
	// Language is the one that keywords are stemmed in.
	Language string
	// JSON selects one line for each decision, in place of the story.
	JSON bool

	bundle   *bundle.Bundle
	overlays []bundle.Overlay
	policy   *policy.Policy
	embedder func() embedding.Embedder
	// everyday loads the policy for coding agents' logs. It is nil if the user has named one.
	everyday func() (*policy.Policy, error)
}

// New loads the policy. It keeps the parts, since a scenario's config goes between them.
func New(ctx context.Context, files policy.Files) (*Player, error) {
	p := &Player{}
	p.embedder = sync.OnceValue(func() embedding.Embedder {
		if p.OpenEmbedder == nil {
			return nil
		}
		return p.OpenEmbedder()
	})
	if files.Profile == "" && files.Bundle == "" && len(files.Data) == 0 {
		p.everyday = func() (*policy.Policy, error) { return policy.Load(ctx, policy.Files{Profile: "everyday"}) }
	}
	var err error
	p.bundle, err = files.ReadBundle()
	if err != nil {
		return nil, err
	}
	p.overlays, err = bundle.ReadOverlays(files.Data)
	if err != nil {
		return nil, err
	}
	p.policy, err = policy.FromBundle(ctx, p.bundle, p.overlays...)
	if err != nil {
		return nil, err
	}
	return p, nil
}

// Play plays files and folders in parallel, and reports in order: decisions to stdout, bad files
// and failed expectations to stderr. Those are counted in the summary, and are not its error.
func (p *Player) Play(ctx context.Context, paths []string, stdout, stderr io.Writer) (Summary, error) {
	var workers sync.WaitGroup
	defer workers.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	jobs, note, err := p.plan(ctx, find(paths))
	if err != nil {
		return Summary{}, err
	}
	if p.JSON && note == everydayNote {
		_, _ = fmt.Fprintln(stderr, note)
	}
	// The queue's size bounds both the jobs in play and the reports that wait for their turn.
	queue := make(chan chan *report, runtime.GOMAXPROCS(0))
	workers.Go(func() {
		defer close(queue)
		for _, job := range jobs {
			reports := make(chan *report, job.reports)
			select {
			case queue <- reports:
				workers.Go(func() {
					defer close(reports)
					job.play(ctx, reports)
				})
			case <-ctx.Done():
				return
			}
		}
	})
	var summary Summary
	for reports := range queue {
		for r := range reports {
			if err := ctx.Err(); err != nil {
				return summary, err
			}
			if r == nil {
				continue
			}
			summary.add(r)
			if err := r.print(stdout, stderr, p.JSON); err != nil {
				return summary, err
			}
		}
	}
	switch {
	case ctx.Err() != nil || p.JSON && summary.Files > 0:
		return summary, ctx.Err()
	case summary.Files == 0:
		return summary, errors.New("there is nothing to play: the folders hold policy data alone")
	}
	if note != "" {
		note += "\n"
	}
	_, err = fmt.Fprintf(stdout, "%s%s%s%s\n", note, summary.outcomes, summary.tally, summary)
	return summary, err
}

// inFreshSpace runs play on an engine of its own, which takes the space with it when it closes.
func (p *Player) inFreshSpace(rules *policy.Policy, embedder embedding.Embedder, play func(*memory.Engine) error) error {
	engine := memory.New(memory.Options{Store: graphstore.Volatile(), Policy: memory.Fixed(rules), Embedder: embedder, Language: p.Language})
	return errors.Join(play(engine), engine.Close())
}
