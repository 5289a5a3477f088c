package review

import (
	"cmp"
	"context"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

const neighboursPerPage = 25

// Neighbourhood is a node with a page of what it derives from directly, and of what derives directly from it.
type Neighbourhood struct {
	Node        Node   `json:"node"`
	Parents     []Node `json:"parents"`
	Children    []Node `json:"children"`
	ParentCount int    `json:"parent_count"`
	ChildCount  int    `json:"child_count"`
	// ExposedTo is what its writer had also been given, and it does not derive from.
	ExposedTo      []Node `json:"exposed_to,omitempty"`
	ExposedToCount int    `json:"exposed_to_count,omitempty"`
}

// Neighbourhood returns the surroundings of a source or a memory.
func (r *Reviewer) Neighbourhood(ctx context.Context, space, id string, offset int) (around Neighbourhood, err error) {
	err = r.access.LookUnderPolicy(ctx, space, func(v View) error {
		n, err := validate.Existing(v.Graph, "id", id)
		if err != nil {
			return err
		}
		parents, children := n.DirectParents(), v.Graph.DirectChildren(n)
		around.ParentCount, around.ChildCount = len(parents), len(children)
		if around.Node, err = v.describe(n); err != nil {
			return err
		}
		if around.Parents, err = v.excerpts(parents, offset, neighboursPerPage); err != nil {
			return err
		}
		exposure := n.DirectExposure()
		around.ExposedToCount = len(exposure)
		if around.ExposedTo, err = v.excerpts(exposure, offset, neighboursPerPage); err != nil {
			return err
		}
		around.Children, err = v.excerpts(children, offset, neighboursPerPage)
		return err
	})
	return around, err
}

// Reach is all that a source or memory has touched. Each list holds at most 100, and the counts are whole.
type Reach struct {
	Node        Node              `json:"node"`
	MemoryCount int               `json:"memory_count"`
	Memories    []Node            `json:"memories"`
	ReaderCount int               `json:"reader_count"`
	Readers     []Reader          `json:"readers"`
	ActionCount int               `json:"action_count"`
	Actions     []DecisionSummary `json:"actions"`
	// Files holds the files that it got into, by path: those that a person has to clean.
	FileCount int    `json:"file_count,omitempty"`
	Files     []File `json:"files,omitempty"`
	// Exposed holds the memories that it reaches only by way of exposure. Revoking and erasing leave them, unless told.
	ExposedCount int    `json:"exposed_count,omitempty"`
	Exposed      []Node `json:"exposed,omitempty"`
	// Lifted counts the memories that a verification would take out of a category, if one was asked about.
	Lifted *int `json:"lifted,omitempty"`
}

// File is a path with its latest node. The path is empty if the call that wrote it was erased.
type File struct {
	Path string `json:"path"`
	ID   string `json:"id"`
}

// Reader is an agent that was given Count of the memories, in one run.
type Reader struct {
	Agent string `json:"agent"`
	Run   string `json:"run"`
	Count int    `json:"count"`
}

// Reach returns what revoking a node would reach and, with a trust, what verifying it would lift.
func (r *Reviewer) Reach(ctx context.Context, space, id string, trust *float64) (Reach, error) {
	reach := Reach{Actions: []DecisionSummary{}}
	if err := validate.Trust(trust, false); err != nil {
		return reach, err
	}
	err := r.access.LookUnderPolicy(ctx, space, func(v View) error {
		n, err := validate.Existing(v.Graph, "id", id)
		if err != nil {
			return err
		}
		marks := v.Graph.Descendants(n.WholeText())
		memories, readers := v.Graph.Marked(marks), readersOf(v.Graph, marks)
		reach.MemoryCount, reach.ReaderCount, reach.Readers = len(memories), len(readers), readers[:min(len(readers), pageSize)]
		files := filesAmong(v.Graph, memories)
		reach.FileCount, reach.Files = len(files), files[:min(len(files), pageSize)]
		for _, a := range slices.Backward(v.Graph.RestingOn(marks)) {
			reach.ActionCount++
			if reach.ActionCount <= pageSize {
				reach.Actions = append(reach.Actions, summarise(a))
			}
		}
		if reach.Node, err = v.describe(n); err != nil {
			return err
		}
		if reach.Memories, err = v.excerpts(memories, 0, pageSize); err != nil {
			return err
		}
		exposed := v.Graph.OnlyExposed(n.WholeText())
		reach.ExposedCount = len(exposed)
		if reach.Exposed, err = v.excerpts(exposed, 0, pageSize); err != nil {
			return err
		}
		if trust != nil {
			reach.Lifted, err = v.lifted(n, *trust, memories)
		}
		return err
	})
	if err != nil {
		return reach, err
	}
	return reach, r.addGrounds(ctx, space, reach.Actions)
}

func filesAmong(g *provenance.Graph, memories []*provenance.Node) (files []File) {
	for _, n := range memories {
		if g.IsLatestFile(n) {
			files = append(files, File{n.File.Path, n.ID})
		}
	}
	slices.SortStableFunc(files, func(a, b File) int { return cmp.Compare(a.Path, b.Path) })
	return files
}

func readersOf(g *provenance.Graph, marks provenance.Marks) []Reader {
	readers := []Reader{}
	for run := range g.Runs() {
		for _, session := range run.Sessions {
			reader := Reader{Agent: session.Agent, Run: run.Name}
			for _, given := range session.Given {
				if marks.Has(given) {
					reader.Count++
				}
			}
			if reader.Count > 0 {
				readers = append(readers, reader)
			}
		}
	}
	slices.SortFunc(readers, func(a, b Reader) int {
		return cmp.Or(b.Count-a.Count, cmp.Compare(a.Agent, b.Agent), cmp.Compare(a.Run, b.Run))
	})
	return readers
}

// lifted counts the memories that a verification would clear. It uses an uncached reader, so the trial leaves no trace.
func (v View) lifted(n *provenance.Node, trust float64, memories []*provenance.Node) (*int, error) {
	before := make([][]string, len(memories))
	for i, memory := range memories {
		assessment, err := v.Reader.Assess(memory, true)
		if err != nil {
			return nil, err
		}
		before[i] = assessment.Categories
	}
	defer func(real *provenance.Vouch) { n.Vouch = real }(n.Vouch)
	n.Vouch = &provenance.Vouch{Trust: trust, Rev: v.Graph.Head.Rev + 1}
	trial, count := v.Reader.Uncached(), 0
	for i, memory := range memories {
		after, err := trial.Assess(memory, true)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(before[i], func(category string) bool { return !slices.Contains(after.Categories, category) }) {
			count++
		}
	}
	return &count, nil
}
