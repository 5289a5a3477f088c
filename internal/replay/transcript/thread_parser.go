package transcript

import (
	"cmp"
	"slices"
	"strings"
)

// exchange is one request to a model, with its answer.
type exchange struct {
	line int
	// input repeats all or some of the conversation so far, and output is new.
	input, output []entry
	// id is the response's, and previous that of the response which it goes on from.
	id, previous        string
	trace, conversation string
}

// threadParser rebuilds conversations from logged exchanges. Each request repeats earlier turns, which it keeps once.
type threadParser struct {
	threads                    []*thread
	byResponse, byConversation map[string]*thread
	// byID indexes only the calls for which hasUniqueID is true.
	byID                       map[string]*thread
	byTrace, byCall, byOpening map[string][]*thread
	builtIns                   builtInCalls
}

func newThreadParser() *threadParser {
	return &threadParser{
		byResponse: map[string]*thread{}, byConversation: map[string]*thread{}, byOpening: map[string][]*thread{},
		byID: map[string]*thread{}, byTrace: map[string][]*thread{}, byCall: map[string][]*thread{},
		builtIns: builtInCalls{},
	}
}

// newReader returns a reader for one record, which may refer to the calls of earlier ones.
func (p *threadParser) newReader() *reader {
	r := newReader()
	r.builtIns = p.builtIns
	return r
}

// hasUniqueID reports whether a call's id looks random, unlike call_1 or get_weather_0, which other conversations
// have too. Even random ids recur in some logs, so matching by id is the last resort.
func hasUniqueID(call entry) bool {
	return len(call.id) >= 16 && !strings.HasPrefix(strings.TrimPrefix(call.id, "functions."), call.Tool)
}

// addExchange appends what is new in an exchange to its conversation.
func (p *threadParser) addExchange(x exchange) {
	x.output = withoutEcho(x.input, x.output)
	matchResults(x.input)
	keys := keysOf(x.input)
	t := p.threadOf(x, keys)
	if x.previous != "" && p.byResponse[x.previous] == nil {
		t.add(entry{Event: Event{Kind: Attachment, Line: x.line, Text: "(earlier turns, which are not in the log)"}})
	}
	counts := map[string]int{}
	for i, e := range x.input {
		counts[keys[i]]++
		if counts[keys[i]] > t.seen[keys[i]] && (e.Kind != Call || !t.complete(e)) {
			t.add(e)
		}
		p.index(t, e, keys[i])
	}
	for _, e := range slices.DeleteFunc(x.output, t.isLoggedTwice) {
		key := e.key()
		t.add(e)
		p.index(t, e, key)
		t.made[key] = true
	}
	if x.id != "" {
		p.byResponse[x.id] = t
	}
}

// withoutEcho drops the copy of the input that some answers start with.
func withoutEcho(input, output []entry) []entry {
	isSystem := func(e entry) bool { return e.Kind == System }
	asked, answered := slices.DeleteFunc(slices.Clone(input), isSystem), slices.DeleteFunc(slices.Clone(output), isSystem)
	if len(asked) > 0 && len(answered) >= len(asked) && asked[0].Kind != Call && slices.Equal(keysOf(asked), keysOf(answered[:len(asked)])) {
		return answered[len(asked):]
	}
	return output
}

func keysOf(entries []entry) []string {
	keys := make([]string, len(entries))
	for i, e := range entries {
		keys[i] = e.key()
	}
	return keys
}

func (p *threadParser) index(t *thread, e entry, key string) {
	if e.Kind != Call {
		return
	}
	if !t.ids[[2]string{anyID, key}] {
		p.byCall[key] = append(p.byCall[key], t)
	}
	t.ids[[2]string{anyID, key}], t.ids[[2]string{e.id, key}] = true, true
	if hasUniqueID(e) {
		p.byID[e.id] = t
	}
}

// anyID is a wildcard. No real id equals it, since ids are trimmed.
const anyID = " "

// threadOf finds the conversation that an exchange goes on with, or starts one.
func (p *threadParser) threadOf(x exchange, keys []string) *thread {
	opening := slices.IndexFunc(x.input, func(e entry) bool { return e.Kind != System })
	t := cmp.Or(p.byResponse[x.previous], p.byConversation[x.conversation])
	switch {
	case t != nil:
	case opening < 0 || x.input[opening].Kind == Result:
		// The log holds only what is new.
		t = p.threadByResult(x, x.input[max(opening, 0):])
	default:
		t = cmp.Or(p.threadByHistory(x, keys, opening), p.threadByCallID(x))
	}
	if t == nil || t.conversation != x.conversation && t.conversation != "" && x.conversation != "" {
		t = &thread{seen: map[string]int{}, made: map[string]bool{}, ids: map[[2]string]bool{}, executed: map[int]bool{}}
		p.threads = append(p.threads, t)
		if opening >= 0 {
			p.byOpening[keys[opening]] = append(p.byOpening[keys[opening]], t)
		}
	}
	if x.conversation != "" {
		t.conversation = x.conversation
		p.byConversation[x.conversation] = t
	}
	if x.trace != "" {
		p.byTrace[x.trace] = append(slices.DeleteFunc(p.byTrace[x.trace], func(other *thread) bool { return other == t }), t)
	}
	return t
}

// threadByResult returns the thread of the call that the first entry answers, or else the trace's latest.
func (p *threadParser) threadByResult(x exchange, entries []entry) *thread {
	inTrace := p.byTrace[x.trace]
	if len(entries) > 0 && entries[0].id != "" {
		for _, t := range slices.Backward(inTrace) {
			if slices.ContainsFunc(t.entries, func(e entry) bool { return e.id == entries[0].id }) {
				return t
			}
		}
		if t := p.byID[entries[0].id]; t != nil {
			return t
		}
	}
	if len(inTrace) == 0 {
		return nil
	}
	return inTrace[len(inTrace)-1]
}

// threadByHistory finds the thread whose turns the input repeats. A shared trace or opening is not enough:
// joining two users' conversations would let the words of one vouch for the other's calls.
func (p *threadParser) threadByHistory(x exchange, keys []string, opening int) *thread {
	inTrace := p.byTrace[x.trace]
	history := map[string]int{}
	for _, key := range keys {
		history[key]++
	}
	if first := slices.IndexFunc(x.input, func(e entry) bool { return e.Kind == Call }); first >= 0 {
		call, key, start := x.input[first], keys[first], x.input[:first]
		if t := closest(inTrace, history, func(t *thread) bool { return t.seen[key] > 0 && t.hasUserTurns(start) || t.awaited(call) >= 0 }); t != nil {
			return t
		}
		if t := closest(p.byCall[key], history, func(t *thread) bool {
			sameID := call.id == "" || t.ids[[2]string{call.id, key}] || t.ids[[2]string{"", key}]
			return sameID && t.hasUserTurns(start) && (t.made[key] || t.isWithin(history))
		}); t != nil {
			return t
		}
	}
	// No call has been made so far.
	if t := closest(inTrace, history, func(t *thread) bool { return t.seen[keys[opening]] > 0 && t.isWithin(history) }); t != nil {
		return t
	}
	alike := p.byOpening[keys[opening]]
	return closest(alike[max(0, len(alike)-maxAlike):], history, func(t *thread) bool { return len(keys) > len(t.entries) && t.isWithin(history) })
}

// maxAlike bounds the search among conversations that open with the same words. A miss splits off turns without calls.
const maxAlike = 100

// closest returns the thread, of those that fit, which is most like a history. The later one wins a tie.
func closest(threads []*thread, history map[string]int, fits func(*thread) bool) *thread {
	var best *thread
	bestScore := 0
	for _, t := range threads {
		if !fits(t) {
			continue
		}
		if shared, more := t.overlap(history); best == nil || shared-more >= bestScore {
			best, bestScore = t, shared-more
		}
	}
	return best
}

// threadByCallID finds the thread that shares a call's id. That covers a history which was truncated or
// summarised, and an exchange which was logged twice.
func (p *threadParser) threadByCallID(x exchange) *thread {
	for _, e := range slices.Backward(x.input) {
		if t := p.byID[e.id]; t != nil && e.Kind == Call && t.ids[[2]string{e.id, e.key()}] {
			return t
		}
	}
	for _, t := range append(slices.Clone(p.byTrace[x.trace]), p.byResponse[x.id]) {
		if t != nil && slices.ContainsFunc(x.output, t.isLoggedTwice) && t.hasUserTurns(x.input) {
			return t
		}
	}
	return nil
}
