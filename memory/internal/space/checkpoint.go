package space

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// checkpointLayout goes up with any change to what a checkpoint holds, or to how a record is applied
// or a text is analysed. It is for builds that do not know their revision.
const checkpointLayout = 8

// defaultCheckpointRecords take about a tenth of a second to replay.
const defaultCheckpointRecords = 2000

// thisBuild identifies the program. Another build may apply records differently, so its checkpoints are not used.
var thisBuild = sync.OnceValue(func() string {
	info, _ := debug.ReadBuildInfo()
	return eventlog.Digest(fmt.Append(nil, checkpointLayout, info))
})

// checkpointState is what a view knows of its space's checkpoint.
type checkpointState struct {
	// rev and erasures are the graph's when the last one was taken. vectors counts those that were made since.
	rev               uint64
	erasures, vectors int
	// appended is set once this release has added a record, which locks replicas of the first release out of the
	// space. No checkpoint is taken before that, because their erasures would leave its text behind.
	appended bool
	// saving is held while one is being stored.
	saving sync.Mutex
}

func (m *Manager) checkpointFingerprint(model *model) string {
	return fmt.Sprintf("%s %q %q", thisBuild(), m.options.Language, model.name)
}

// fromCheckpoint returns the view to replay the log into: that of the space's checkpoint, or else an empty one.
func (s *space) fromCheckpoint(model *model) *View {
	m := s.manager
	if m.options.CheckpointRecords >= 0 {
		v, err := s.readCheckpoint(model)
		if err != nil {
			m.options.Logger.Warn("A checkpoint cannot be used, so the whole log is replayed.", "space", s.name, "cause", err)
		} else if v != nil {
			return v
		}
	}
	return &View{Graph: provenance.NewGraph(s.name), Index: embedding.NewIndexIn(m.options.Language), model: model}
}

func (s *space) readCheckpoint(model *model) (*View, error) {
	m := s.manager
	c, err := m.options.Store.LoadCheckpoint(m.background, s.name, m.checkpointFingerprint(model))
	if c == nil {
		return nil, err
	}
	v, graphParts := &View{model: model}, min(len(c.Parts), provenance.CheckpointParts)
	if v.Graph, err = provenance.FromCheckpoint(s.name, c.Parts[:graphParts]); err != nil {
		return nil, err
	}
	if v.Index, err = embedding.IndexFromCheckpoint(m.options.Language, c.Parts[graphParts:]); err != nil {
		return nil, err
	}
	v.checkpoint.rev, v.checkpoint.erasures = v.Graph.Head.Rev, v.Graph.Erasures
	return v, nil
}

// checkpointIsDue reports whether the log has grown by an eighth of the space's size, which keeps the cost for
// each record the same in a space of any size. Before a stop, far less growth is enough.
func (m *Manager) checkpointIsDue(v *View, stopping bool) bool {
	least := cmp.Or(m.options.CheckpointRecords, defaultCheckpointRecords)
	c, g := &v.checkpoint, v.Graph
	behind := int(g.Head.Rev-c.rev) + c.vectors
	switch {
	case least < 0 || !c.appended || g.Head.Rev < uint64(least):
		return false
	case g.Erasures != c.erasures:
		return true
	case stopping:
		return behind > least/8
	}
	return behind >= max(least, (len(g.Nodes)+len(g.Actions))/8)
}

// takeCheckpoint copies a committed view within the space's turn, and returns the work of storing that, or nil.
func (s *space) takeCheckpoint(v *View, stopping bool) (save func()) {
	m := s.manager
	if !m.checkpointIsDue(v, stopping) || !v.checkpoint.saving.TryLock() {
		return nil
	}
	v.checkpoint.rev, v.checkpoint.erasures, v.checkpoint.vectors = v.Graph.Head.Rev, v.Graph.Erasures, 0
	index, err := v.Index.Checkpoint()
	c := graphstore.Checkpoint{Head: v.Graph.Head, Maker: m.checkpointFingerprint(v.model), Parts: append(v.Graph.Checkpoint(), index...)}
	return func() {
		defer v.checkpoint.saving.Unlock()
		// Closing does not cancel the save: it speeds up the next start by more than it delays the stop.
		ctx, cancel := context.WithTimeout(context.Background(), storeTimeout)
		defer cancel()
		if err == nil {
			err = m.options.Store.SaveCheckpoint(ctx, s.name, c)
		}
		if err != nil && !errors.Is(err, graphstore.ErrOvertaken) {
			m.options.Logger.Warn("A checkpoint could not be stored, so the next start will be slower.", "space", s.name, "cause", err)
		}
	}
}

// checkpointIdleSpaces takes the last checkpoints before a stop. It holds the mutex, so that no request enters a space meanwhile.
func (m *Manager) checkpointIdleSpaces() {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, s := range m.spaces {
		if s.users > 0 || s.view == nil {
			continue
		}
		if save := s.takeCheckpoint(s.view, true); save != nil {
			save()
		}
	}
}
