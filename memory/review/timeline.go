package review

import (
	"context"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// TimelineQuery names a run, or else a source or memory, and one page of its steps.
type TimelineQuery struct {
	Run, Node string
	Offset    int
	// At, if set, is a revision. The page is then the one that holds it.
	At uint64
}

// Timeline is a page of what happened in a run, or to a source or memory, oldest first.
type Timeline struct {
	Steps  []Step `json:"steps"`
	Offset int    `json:"offset"`
	Total  int    `json:"total"`

	// The rest is for a run.
	User       string              `json:"user,omitempty"`
	Attributes eventlog.Attributes `json:"attributes,omitempty"`
	// FirstUntrusted is the revision of the first step that gave an agent text which is untrusted by today's labels.
	FirstUntrusted uint64 `json:"first_untrusted,omitempty"`
}

// Timeline reads its steps from the log, so an old run is as whole as a new one.
func (r *Reviewer) Timeline(ctx context.Context, space string, q TimelineQuery) (Timeline, error) {
	timeline := Timeline{Steps: []Step{}}
	if (q.Run == "") == (q.Node == "") {
		return timeline, apierror.Errorf(apierror.CodeInvalid, "give either run, or node: the id of a source or memory")
	}
	var revs []uint64
	err := r.access.LookUnderPolicy(ctx, space, func(v View) error {
		all, err := timeline.begin(v, q)
		timeline.Total, timeline.Offset = len(all), min(q.Offset, len(all))
		if q.At > 0 {
			at, _ := slices.BinarySearch(all, q.At)
			timeline.Offset = min(at, len(all)-1) / pageSize * pageSize
		}
		revs = slices.Clone(all[timeline.Offset:min(timeline.Offset+pageSize, len(all))])
		return err
	})
	if err != nil {
		return timeline, err
	}
	err = r.access.Store.Entries(ctx, space, revs, func(entry *eventlog.Entry) error {
		step, err := stepIn(entry)
		timeline.Steps = append(timeline.Steps, step)
		return err
	})
	if err != nil {
		return timeline, err
	}
	err = r.access.LookUnderPolicy(ctx, space, func(v View) error {
		for i := range timeline.Steps {
			if err := timeline.Steps[i].update(v); err != nil {
				return err
			}
		}
		return nil
	})
	return timeline, err
}

// begin fills in what holds for every page, and returns the revisions of all steps.
func (t *Timeline) begin(v View, q TimelineQuery) (revs []uint64, err error) {
	if q.Node != "" {
		n, err := validate.Existing(v.Graph, "node", q.Node)
		if err != nil {
			return nil, err
		}
		return v.Graph.RecordsAbout(n), nil
	}
	run := v.Graph.Run(q.Run)
	if run == nil {
		return nil, apierror.Errorf(apierror.CodeNotFound, "run: this space has no record of the run %.80q", q.Run)
	}
	t.User, t.Attributes = run.User, run.Attributes
	t.FirstUntrusted, err = v.firstUntrusted(run)
	return run.Records, err
}

func (v View) firstUntrusted(run *provenance.Run) (first uint64, err error) {
	for _, session := range run.Sessions {
		for i, n := range session.Given {
			if first > 0 && session.GivenAt[i] >= first {
				break
			}
			untrusted, err := v.isUntrusted(n)
			if err != nil {
				return 0, err
			}
			if untrusted {
				first = session.GivenAt[i]
			}
		}
	}
	return first, nil
}

// isUntrusted goes by the name of a category that every policy has.
func (v View) isUntrusted(n *provenance.Node) (bool, error) {
	assessment, err := v.Reader.Assess(n, true)
	return err == nil && slices.Contains(assessment.Categories, "untrusted"), err
}
