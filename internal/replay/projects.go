package replay

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/hooks"
	"github.com/mapgraph-opa/mapgraph-opa/internal/replay/hostlog"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// headBytes of a log nearly always show its project, so that the rest is parsed only when it plays.
const headBytes = 128 << 10

// session is a coding agent's log, as far as it is known before it plays.
type session struct {
	file
	host, id, root, project string
	start                   time.Time
	isSubagent              bool
	// subagents are the logs that play within this one.
	subagents []file
}

// project holds the sessions that share a space, oldest first.
type project []*session

// session returns nil unless the file is a coding agent's log.
func (f file) session() *session {
	raw, err := f.read()
	if err != nil {
		return nil
	}
	log := hostlog.Read(f.path, raw[:min(len(raw), headBytes)])
	if len(raw) > headBytes && (log == nil || len(log.Conversations) == 0 || log.Conversations[0].Root == "") {
		log = hostlog.Read(f.path, raw)
	}
	if log == nil {
		return nil
	}
	s := &session{file: f, host: log.Host}
	if len(log.Conversations) > 0 {
		c := log.Conversations[0]
		s.id, s.root, s.project, s.start, s.isSubagent = c.Session, c.Root, c.Project, c.Start, c.IsSubagent
	}
	return s
}

// goesThroughHook reports whether a policy judges a host's log as the hook would. It cannot without rules for hosts,
// and is not meant to if its catalogue has the host's tools under their own names.
func goesThroughHook(rules *policy.Policy, hostName string) bool {
	host, err := hooks.Find(hostName)
	return err == nil && rules.Lists("host.shell") && !slices.ContainsFunc(host.Tools(), rules.Lists)
}

// projectsOf puts each sub-agent's log with its parent's, and groups those by their folder.
func projectsOf(sessions []*session) []project {
	slices.SortStableFunc(sessions, func(a, b *session) int { return a.start.Compare(b.start) })
	parents := map[string]*session{}
	for _, s := range sessions {
		if !s.isSubagent && s.id != "" {
			parents[s.id] = s
		}
	}
	var projects []project
	positions := map[string]int{}
	for _, s := range sessions {
		if parent := parents[s.id]; s.isSubagent && parent != nil {
			parent.subagents = append(parent.subagents, s.file)
		} else if position, isKnown := positions[s.project]; isKnown && s.project != "" {
			projects[position] = append(projects[position], s)
		} else {
			positions[s.project] = len(projects)
			projects = append(projects, project{s})
		}
	}
	return projects
}

// root is known to some of a project's sessions, or to none.
func (sessions project) root() (root string) {
	for _, s := range sessions {
		root = cmp.Or(root, s.root)
	}
	return root
}

// playProject sends one report for each session.
func (p *Player) playProject(ctx context.Context, rules *policy.Policy, sessions project, reports chan<- *report) {
	// Nothing is retrieved, so nothing needs embedding.
	err := p.inFreshSpace(rules, nil, func(engine *memory.Engine) error {
		hooked, err := hostlog.NewProject(ctx, engine, space)
		if err != nil {
			return err
		}
		counted := map[callKey]bool{}
		for _, s := range sessions {
			if ctx.Err() != nil {
				break
			}
			s.root = sessions.root()
			reports <- p.playSession(ctx, hooked, s, counted)
		}
		return hooked.Close()
	})
	if err != nil {
		r := newReport(sessions[0].path, false)
		r.stop(err)
		reports <- r
	}
}

func (p *Player) playSession(ctx context.Context, hooked *hostlog.Project, s *session, counted map[callKey]bool) *report {
	r := newReport(s.path, !p.JSON)
	conversations := s.conversations(r)
	for _, f := range s.subagents {
		for _, subagent := range f.conversations(r) {
			if len(conversations) == 0 {
				conversations = append(conversations, subagent)
			} else {
				conversations[0].Join(subagent)
			}
		}
	}
	r.joined = len(s.subagents)
	callsIn := map[string]int{}
	for i, c := range conversations {
		c.Root = cmp.Or(c.Root, s.root)
		asked := questions{counted: counted}
		r.stop(hooked.Play(ctx, s.host, c, func(played hostlog.Played) {
			step := played.Step
			if played.Err != nil {
				r.stopIn(step.File, textfile.Errorf(step.Line, "the hook fails here: %v", played.Err))
			}
			if step.Kind != hostlog.Call {
				return
			}
			line := r.line(step.Tool, played.Decision)
			line.File, line.ID, line.Call = step.File, step.ID, new(callsIn[step.File])
			if len(conversations) > 1 {
				line.Conversation = new(i)
			}
			callsIn[step.File]++
			r.decisions = append(r.decisions, line)
			asked.add(played)
		}))
		asked.report(r, s.host, c)
	}
	r.withoutCalls = len(r.decisions) == 0 && !r.stopped
	return r
}

// conversations reads a coding agent's log, and reports the lines that it leaves out.
func (f file) conversations(r *report) []*hostlog.Conversation {
	raw, err := f.read()
	log := hostlog.Read(f.path, raw)
	if log == nil {
		r.stopIn(f.path, cmp.Or(err, errors.New("the file changed while it was being read")))
		return nil
	}
	for _, problem := range log.Problems {
		r.stopIn(f.path, problem)
	}
	return log.Conversations
}

// isKeptBesideLogs reports whether a host keeps a file with its logs, which may look like a transcript and is no new one.
func (f file) isKeptBesideLogs() bool {
	folder, name := filepath.Base(filepath.Dir(f.path)), filepath.Base(f.path)
	return slices.Contains([]string{"tool-results", "tool-outputs", "checkpoints", "memory"}, folder) || strings.HasPrefix(name, "checkpoint-")
}
