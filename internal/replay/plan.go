package replay

import (
	"context"
	"slices"
)

const (
	everydayNote = "No policy was named, so coding agents' logs play under --profile everyday, as the hook needs."
	byNameNote   = "Coding agents' tools are judged under their own names, such as Bash, since the policy lists those or has no rules for hosts.\n" +
		"To see what the hook would ask, use --profile everyday, with no catalogue entries for those names."
)

// job plays what shares a space: a file, or the logs of a project. It sends at most the stated number of reports.
type job struct {
	reports int
	play    func(ctx context.Context, reports chan<- *report)
}

// plan returns the jobs for some files, and what the user must be told of how coding agents' logs will play.
func (p *Player) plan(ctx context.Context, files []file) (jobs []job, note string, err error) {
	sessions := make([]*session, len(files))
	for i, f := range files {
		if err := ctx.Err(); err != nil {
			return nil, "", err
		}
		sessions[i] = f.session()
	}
	rules := p.policy
	amongLogs := slices.ContainsFunc(sessions, func(s *session) bool { return s != nil })
	if amongLogs && p.everyday != nil {
		note = everydayNote
		if rules, err = p.everyday(); err != nil {
			return nil, "", err
		}
	}
	var hooked []*session
	for i, f := range files {
		f.amongLogs = amongLogs && f.walked
		switch s := sessions[i]; {
		case s != nil && goesThroughHook(rules, s.host):
			hooked = append(hooked, s)
		case s != nil:
			note = byNameNote
			jobs = append(jobs, job{1, func(ctx context.Context, reports chan<- *report) { reports <- p.playByName(ctx, f) }})
		case !f.amongLogs || !f.isKeptBesideLogs():
			jobs = append(jobs, job{1, func(ctx context.Context, reports chan<- *report) { reports <- p.playFile(ctx, f) }})
		}
	}
	for _, sessions := range projectsOf(hooked) {
		jobs = append(jobs, job{len(sessions) + 1, func(ctx context.Context, reports chan<- *report) { p.playProject(ctx, rules, sessions, reports) }})
	}
	return jobs, note, nil
}
