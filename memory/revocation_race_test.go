package memory_test

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func TestRaceRevocationReachesEveryLaterRequest(t *testing.T) {
	for name, withdraw := range map[string]func(*memory.Engine){
		"revoke": func(e *memory.Engine) { value(e.Revoke(ctx, space, familySource)) },
		"narrow": func(e *memory.Engine) { putFamilySource(e, memory.Source{Scope: []string{"ann"}}) },
		"erase":  func(e *memory.Engine) { value(e.Erase(ctx, space, memory.EraseRequest{ID: familySource})) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Run("volatile", func(t *testing.T) { race(t, graphstore.Volatile(), withdraw) })
			t.Run("on disk", func(t *testing.T) { race(t, value(graphstore.OpenDir(ctx, t.TempDir())), withdraw) })
		})
	}
}

// race withdraws a source amid traffic. Every memory in the space descends from that source.
func race(t *testing.T, store *graphstore.Store, withdraw func(*memory.Engine)) {
	e := openEngine(t, store, defaultProfile)
	planted := plantFamily(e, memory.Source{})
	planted.expectOpen(t, e)

	var written sync.Map
	wrote := func(m memory.Memory, err error) bool {
		if fetched(err) {
			written.Store(m.ID, true)
		}
		return err == nil && m.Trust > 0
	}
	// Each request reports whether it got through to the source's content.
	requests := map[string]func() bool{
		"retrieve": func() bool { return len(value(e.Retrieve(ctx, actor("cyd", "searching"), wideQuery)).Memories) > 0 },
		"get": func() bool {
			_, err := e.Get(ctx, familyReader, planted[2])
			return fetched(err)
		},
		"decide": func() bool { return value(e.Decide(ctx, familyReader, answer)).Decision == memory.Allow },
		"observe": func() bool {
			return wrote(e.Observe(ctx, actor("cyd", "observing"), memory.Observation{Source: familySource}))
		},
		"write": func() bool { return wrote(e.Write(ctx, familyReader, memory.Note{Content: familyText})) },
		"cite": func() bool {
			return wrote(e.Write(ctx, actor("cyd", "citing"), memory.Note{Content: familyText, DerivedFrom: planted[2:]}))
		},
	}

	const roundsEachSide = 5
	var withdrawn atomic.Bool
	var warm, done sync.WaitGroup
	for name, getsThrough := range requests {
		warm.Add(1)
		done.Go(func() {
			for range roundsEachSide {
				if !getsThrough() {
					t.Errorf("%s was refused before the withdrawal", name)
				}
			}
			warm.Done()
			for !withdrawn.Load() {
				getsThrough()
			}
			for range roundsEachSide {
				if getsThrough() {
					t.Errorf("escaped: %s got through after the withdrawal had returned", name)
					return
				}
			}
		})
	}
	warm.Wait()
	withdraw(e)
	withdrawn.Store(true)
	done.Wait()

	for id := range written.Range {
		planted = append(planted, fmt.Sprint(id))
	}
	planted.expectShut(t, e)
}
