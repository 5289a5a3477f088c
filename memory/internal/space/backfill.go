package space

import (
	"errors"
	"strings"
	"sync/atomic"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

const (
	// BatchSize is how many texts go to the embedder in one call.
	BatchSize = 32
	// skipDuration is how long memories that the model failed on are passed over.
	skipDuration = time.Hour
)

// skippedRows is the memories of one space that the model failed on. Only count may be used
// outside the space's turn.
type skippedRows struct {
	rows  map[int]bool
	until time.Time
	count atomic.Int64
}

// skip passes over a memory for a while, so that it does not hold up those after it.
func (m *Manager) skip(space string, v *View, n *provenance.Node, why string) {
	entry, _ := v.model.skipped.LoadOrStore(space, &skippedRows{rows: map[int]bool{}, until: time.Now().Add(skipDuration)})
	skipped := entry.(*skippedRows)
	skipped.rows[n.Row] = true
	skipped.count.Store(int64(len(skipped.rows)))
	m.options.Logger.Warn("A memory is found by keywords only: "+why, "space", space, "memory", n.ID, "model", v.model.name)
}

// rowsToSkip returns the rows to pass over. When their time is up, it puts them back in line.
func (v *View) rowsToSkip(space string) map[int]bool {
	entry, found := v.model.skipped.Load(space)
	if !found {
		return nil
	}
	skipped := entry.(*skippedRows)
	if time.Now().Before(skipped.until) {
		return skipped.rows
	}
	v.model.skipped.Delete(space)
	v.unembedded = 0
	return nil
}

// withoutVectors returns up to most of the memories that wait for vectors.
func (v *View) withoutVectors(space string, most int) []*provenance.Node {
	skipped := v.rowsToSkip(space)
	var found []*provenance.Node
	for _, n := range v.Graph.Memories[v.unembedded:] {
		if !v.Index.HasVectors(n.Row) && !skipped[n.Row] && strings.TrimSpace(searchedText(n)) != "" {
			found = append(found, n)
		}
		if len(found) == 0 {
			v.unembedded++
		}
		if len(found) == most {
			break
		}
	}
	return found
}

// startBackfill starts the worker that gives vectors to a view's memories, if any lack them.
func (m *Manager) startBackfill(space string, v *View) {
	if v.model.embedder == nil || v.backfilling || len(v.withoutVectors(space, 1)) == 0 {
		return
	}
	worker := &backfiller{manager: m, space: space, view: v, batch: BatchSize}
	v.backfilling = m.inBackground(worker.run)
}

// backfiller embeds the memories of one view. It ends when that view is dropped, and the next view starts another.
type backfiller struct {
	manager *Manager
	space   string
	view    *View
	// batch is halved by each failure, until the text that causes the failures is alone in it.
	batch int
}

var errBackfillOver = errors.New("nothing is left to embed")

func (f *backfiller) run() {
	for f.manager.background.Err() == nil {
		if current := f.view.model.outage.Load(); current != nil {
			select {
			case <-current.over:
			case <-f.manager.background.Done():
			}
			continue
		}
		err := f.embedBatch()
		if errors.Is(err, errBackfillOver) {
			return
		}
		if err != nil {
			f.manager.sleep(retryDelay)
		}
	}
}

func (f *backfiller) inTurn(run func(*Turn) error) error {
	return f.manager.Do(f.manager.background, f.space, func(turn *Turn) error {
		if turn.View != f.view {
			return errBackfillOver
		}
		return run(turn)
	})
}

func (f *backfiller) nextBatch() (nodes []*provenance.Node, texts []string, err error) {
	err = f.inTurn(func(*Turn) error {
		nodes = f.view.withoutVectors(f.space, f.batch)
		if len(nodes) == 0 {
			f.view.backfilling = false
			return errBackfillOver
		}
		for _, n := range nodes {
			texts = append(texts, n.Content)
		}
		return nil
	})
	return nodes, texts, err
}

func (f *backfiller) embedBatch() error {
	nodes, texts, err := f.nextBatch()
	if err != nil {
		return err
	}
	all, err := f.view.model.embedder.Embed(f.manager.background, texts)
	if err != nil {
		return f.isolateFailure(nodes, err)
	}
	f.batch = min(2*f.batch, BatchSize)
	return f.inTurn(func(turn *Turn) error {
		for i, n := range nodes {
			vectors, fit := f.view.setVectors(n, Embedding{model: f.view.model, Windows: all[i]})
			if fit {
				turn.appender.ReplaceVectors(vectors)
				turn.checkpoint.vectors++
			} else if !n.Erased {
				f.manager.skip(f.space, f.view, n, "its vectors do not fit those that were stored under the model's name.")
			}
		}
		return nil
	})
}

// isolateFailure halves a batch that failed, and skips a text that fails alone. The error is not logged, since it may quote the texts.
func (f *backfiller) isolateFailure(nodes []*provenance.Node, failure error) error {
	f.batch = max(1, len(nodes)/2)
	textsAtFault := f.manager.diagnose(f.manager.background, f.view.model, failure)
	if !textsAtFault || len(nodes) > 1 {
		return nil
	}
	return f.inTurn(func(*Turn) error {
		f.manager.skip(f.space, f.view, nodes[0], "the model fails on its text, and takes others.")
		return nil
	})
}
