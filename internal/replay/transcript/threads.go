package transcript

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// thread is one conversation. Its fields other than entries are the threadParser's bookkeeping.
type thread struct {
	entries []entry
	// seen counts the entries by key.
	seen map[string]int
	// made holds the keys of the calls that were seen as an answer, and not only in the history.
	made map[string]bool
	// ids holds each call's id with its key. A call has several if the application renames it.
	ids map[[2]string]bool
	// executed holds the calls that a span of their tool has been found for, by index.
	executed     map[int]bool
	conversation string
}

// key is the same for all copies of an entry. It leaves out a call's id, which copies may lack or change.
func (e entry) key() string {
	var key strings.Builder
	fmt.Fprintf(&key, "%s %q %q ", e.Kind, e.Tool, e.Text)
	if e.Kind == Result && !e.matched {
		key.WriteString(e.id)
	}
	writeValue(&key, e.Args)
	return key.String()
}

// writeValue writes 1 and 1.0 alike, since copies pass through different encoders.
func writeValue(key *strings.Builder, value any) {
	switch value := value.(type) {
	case map[string]any:
		key.WriteByte('{')
		for _, name := range slices.Sorted(maps.Keys(value)) {
			key.WriteString(strconv.Quote(name))
			writeValue(key, value[name])
		}
		key.WriteByte('}')
	case []any:
		key.WriteByte('[')
		for _, item := range value {
			writeValue(key, item)
		}
		key.WriteByte(']')
	case json.Number:
		number := string(value)
		if strings.Contains(number, ".") && !strings.ContainsAny(number, "eE") {
			number = strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
		}
		key.WriteString(number + ",")
	default:
		fmt.Fprintf(key, "%#v,", value)
	}
}

func (t *thread) add(e entry) {
	t.entries = append(t.entries, e)
	t.seen[e.key()]++
}

// isLoggedTwice reports whether the thread has this call still waiting for its result, as when two layers both logged it.
func (t *thread) isLoggedTwice(call entry) bool {
	if call.Kind != Call || call.id == "" || !t.ids[[2]string{call.id, call.key()}] {
		return false
	}
	last := len(t.entries)
	for last > 0 && t.entries[last-1].Kind == Call {
		last--
	}
	return slices.ContainsFunc(t.entries[last:], call.isCopyOf)
}

// awaited returns the index of an earlier sighting of this call that lacked its arguments, or -1.
func (t *thread) awaited(call entry) int {
	return slices.IndexFunc(t.entries, func(e entry) bool {
		return e.Kind == Call && e.Text == notRecorded && e.Tool == call.Tool && (e.id == call.id || e.id == "" || call.id == "")
	})
}

// complete gives a call's arguments to such a sighting, and reports whether there was one.
func (t *thread) complete(call entry) bool {
	at := t.awaited(call)
	if at < 0 {
		return false
	}
	t.seen[t.entries[at].key()]--
	t.entries[at].Args, t.entries[at].Text = call.Args, call.Text
	t.seen[call.key()]++
	return true
}

// hasUserTurns reports whether the thread has every user message among these entries.
func (t *thread) hasUserTurns(entries []entry) bool {
	return !slices.ContainsFunc(entries, func(e entry) bool { return e.Kind == User && t.seen[e.key()] == 0 })
}

func (t *thread) isWithin(history map[string]int) bool {
	_, more := t.overlap(history)
	return more == 0
}

// overlap counts the entries that the thread shares with a history, and those that only the thread has.
func (t *thread) overlap(history map[string]int) (shared, more int) {
	for key, count := range t.seen {
		shared += min(count, history[key])
		more += max(0, count-history[key])
	}
	return shared, more
}
