// Package replay plays files through the engine, each in a fresh space, and reports on them.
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

	// The queue's size bounds both the files in play and the reports that wait for their turn.
	queue := make(chan chan *report, runtime.GOMAXPROCS(0))
	workers.Go(func() {
		defer close(queue)
		for _, file := range find(paths) {
			done := make(chan *report, 1)
			select {
			case queue <- done:
				workers.Go(func() { done <- p.playFile(ctx, file) })
			case <-ctx.Done():
				return
			}
		}
	})
	var summary Summary
	for done := range queue {
		r := <-done
		if r == nil {
			continue
		}
		summary.add(r)
		if err := errors.Join(ctx.Err(), r.print(stdout, stderr, p.JSON)); err != nil {
			return summary, err
		}
	}
	switch {
	case ctx.Err() != nil || p.JSON && summary.Files > 0:
		return summary, ctx.Err()
	case summary.Files == 0:
		return summary, errors.New("there is nothing to play: the folders hold policy data alone")
	}
	_, err := fmt.Fprintf(stdout, "%s%s\n", summary.outcomes, summary)
	return summary, err
}

// inFreshSpace runs play on an engine of its own, which takes the space with it when it closes.
func (p *Player) inFreshSpace(rules *policy.Policy, embedder embedding.Embedder, play func(*memory.Engine) error) error {
	engine := memory.New(memory.Options{Store: graphstore.Volatile(), Policy: memory.Fixed(rules), Embedder: embedder, Language: p.Language})
	return errors.Join(play(engine), engine.Close())
}
