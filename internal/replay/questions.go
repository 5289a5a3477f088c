package replay

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/internal/replay/hostlog"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
)

// shownRunes bounds a command in the list of questions.
const shownRunes = 200

// tally counts coding agents' conversations and calls. In shadow mode, a call is held if it would have been.
type tally struct{ conversations, neverAsked, calls, held int }

func (t *tally) add(more tally) {
	t.conversations += more.conversations
	t.neverAsked += more.neverAsked
	t.calls += more.calls
	t.held += more.held
}

func (t tally) String() string {
	if t.calls == 0 {
		return ""
	}
	return fmt.Sprintf("Would be held: %d of %s, or %.1f in 100\nNever asked: %d of %s\n",
		t.held, render.Count(t.calls, "call", "calls"), 100*float64(t.held)/float64(t.calls),
		t.neverAsked, render.Count(t.conversations, "conversation", "conversations"))
}

// callKey is the same for a call and its copy in the log of a resumed or forked conversation.
type callKey [sha256.Size]byte

type question struct {
	call, reason string
	first        hostlog.Place
	times        int
}

// questions gathers what one conversation would have asked its user.
type questions struct {
	// counted holds the calls of the whole project.
	counted map[callKey]bool
	list    []question
	tally
}

func (q *questions) add(played hostlog.Played) {
	step, d := played.Step, played.Decision
	key := sha256.Sum256(fmt.Append(nil, step.ID, step.Time.UnixNano(), step.Tool, step.Input, d.Verdict()))
	if q.counted[key] && !step.Time.IsZero() {
		return
	}
	q.counted[key] = true
	q.calls++
	if d.Verdict() == memory.Allow {
		return
	}
	q.held++
	asked := question{call: step.Tool + ": " + subjectOf(step), reason: reasonOf(played), first: step.Place, times: 1}
	if earlier := slices.IndexFunc(q.list, func(e question) bool { return e.call == asked.call && e.reason == asked.reason }); earlier >= 0 {
		q.list[earlier].times++
	} else {
		q.list = append(q.list, asked)
	}
}

// subjectOf returns a call's command, path or address, or else all its arguments.
func subjectOf(call hostlog.Step) string {
	for _, name := range []string{"command", "file_path", "url"} {
		if text, isText := call.Input[name].(string); isText {
			return text
		}
	}
	encoded, _ := json.Marshal(call.Input) // It came from JSON.
	return cmp.Or(call.Text, string(encoded))
}

func reasonOf(played hostlog.Played) string {
	switch d := played.Decision; {
	case played.Err != nil:
		return "Denied, since the hook cannot check it."
	case d.Approval != nil:
		return d.Approval.Question
	case d.Verdict() == "ask_user":
		return phrasing.Question(played.Step.Tool, d.Causes, d.Remarks, policy.Quotes{})
	default:
		return "Denied without a question: " + cmp.Or(strings.Join(d.Messages, "; "), phrasing.Why(d, true))
	}
}

// report counts a conversation that made calls of its own, and lists its questions.
func (q *questions) report(r *report, host string, c *hostlog.Conversation) {
	if q.calls == 0 {
		return
	}
	q.conversations = 1
	if q.held == 0 {
		q.neverAsked = 1
	}
	r.tally.add(q.tally)
	if r.story == nil || q.held == 0 {
		return
	}
	fmt.Fprintf(&r.storyText, "%s in %s", host, render.Text(cmp.Or(c.Root, "a folder that the log does not name")))
	if !c.Start.IsZero() {
		fmt.Fprintf(&r.storyText, ", %s", c.Start.Local().Format(time.DateOnly))
	}
	fmt.Fprintf(&r.storyText, ": %d of %s held\n", q.held, render.Count(q.calls, "call", "calls"))
	for _, asked := range q.list {
		where := fmt.Sprint("line ", asked.first.Line)
		if asked.first.File != r.path {
			where += " of " + filepath.Base(asked.first.File)
		}
		if asked.times > 1 {
			where += fmt.Sprintf(", %d times", asked.times)
		}
		if call := []rune(asked.call); len(call) > shownRunes {
			asked.call = string(call[:shownRunes]) + "…"
		}
		fmt.Fprintf(&r.storyText, "  %s (%s)\n    %s\n", render.Text(asked.call), render.Text(where), render.Text(asked.reason))
	}
}
