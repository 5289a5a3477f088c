package transcript

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// traces turns spans into conversations. One call may show in the span of the model that made it, in that of its
// tool, in that of the agent around both, and in the input of every later one.
type traces struct {
	*threadParser
	*spanSet
	read       map[*yaml.Node]bool
	inferences map[*span][]inference
}

func readSpans(items []*yaml.Node) ([]*thread, error) {
	set, err := spansOf(items)
	if err != nil {
		return nil, err
	}
	t := traces{threadParser: newThreadParser(), spanSet: set, read: map[*yaml.Node]bool{}, inferences: map[*span][]inference{}}
	for _, s := range t.spans {
		if s.isTool() {
			continue
		}
		if t.inferences[s], err = inferencesOf(s, t.read); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(t.addSpans(), t.refuseUnread()); err != nil {
		return nil, err
	}
	if len(t.threads) == 0 {
		return nil, textfile.Errorf(items[0].Line, "no span holds gen_ai messages or a tool's call; have the instrumentation capture message content")
	}
	return t.threads, nil
}

func (s *span) attribute(names ...string) *yaml.Node {
	for _, name := range names {
		if value := textfile.Field(s.attributes, name); value != nil {
			return value
		}
	}
	return nil
}

func (s *span) isTool() bool {
	operation := wordOf(s.attribute("gen_ai.operation.name"))
	hasAnswer := s.attribute("gen_ai.output.messages", "gen_ai.completion", "gen_ai.completion.0.role") != nil
	return operation == "execute_tool" || operation == "" && s.tool() != "" && !hasAnswer
}

func (s *span) tool() string {
	if name, isNamed := strings.CutPrefix(s.name, "execute_tool "); isNamed {
		return cmp.Or(wordOf(s.attribute("gen_ai.tool.name")), name)
	}
	return wordOf(s.attribute("gen_ai.tool.name"))
}

func (t traces) isRead(s *span) bool { return s.isTool() || len(t.inferences[s]) > 0 }

// addSpans adds the spans in order. An agent's span summarises those within it, so it is added after them, as history.
func (t traces) addSpans() error {
	lastWithin, holdsModel := map[*span]*span{}, map[*span]bool{}
	for _, s := range t.spans {
		if !t.isRead(s) {
			continue
		}
		isDirect := !s.isTool()
		for _, outer := range t.ancestors(s) {
			isDirect = isDirect && !outer.isTool()
			lastWithin[outer], holdsModel[outer] = s, holdsModel[outer] || isDirect
		}
	}
	for _, s := range t.spans {
		var err error
		switch {
		case s.isTool():
			err = t.execution(s)
		case lastWithin[s] == nil:
			err = t.exchanges(s, func(*exchange) {})
		case !holdsModel[s]:
			err = t.exchanges(s, func(x *exchange) { x.output = nil })
		}
		for _, outer := range t.ancestors(s) {
			if lastWithin[outer] == s {
				err = cmp.Or(err, t.exchanges(outer, t.asSummary))
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// asSummary makes history of an exchange, and takes out the calls that the trace has shown already.
func (t traces) asSummary(x *exchange) {
	all := slices.Concat(x.input, withoutEcho(x.input, x.output))
	counts := map[string]int{}
	isNew := func(e entry) bool {
		key := e.key()
		counts[key]++
		shown := 0
		for _, thread := range t.byTrace[x.trace] {
			shown += thread.seen[key]
		}
		return e.Kind == Call && counts[key] > shown
	}
	x.input, x.output = nil, nil
	if slices.ContainsFunc(all, isNew) {
		x.input = all
	}
}

func (t traces) exchanges(s *span, adjust func(*exchange)) error {
	isWithinTool := slices.ContainsFunc(t.ancestors(s), (*span).isTool)
	for _, recorded := range t.inferences[s] {
		r := t.newReader()
		x := exchange{line: s.line, trace: s.traceName(), conversation: t.conversationOf(s)}
		err := cmp.Or(r.content(System, recorded.system), r.turns(recorded.input, "user"))
		x.input = r.take()
		if err = cmp.Or(err, r.turns(recorded.output, "assistant")); err != nil {
			return err
		}
		x.output = r.take()
		hasContent := slices.ContainsFunc(x.input, func(e entry) bool { return e.Text != "" })
		for _, entries := range [][]entry{x.input, x.output} {
			for i := range entries {
				switch e := &entries[i]; {
				case isWithinTool && (e.Kind == User || e.Kind == System):
					// A model wrote this prompt, or a tool made it of what it had fetched.
					e.Kind = Attachment
				case !hasContent && e.Kind == Call && e.Args == nil && e.Text == "":
					e.Text = notRecorded
				}
			}
		}
		adjust(&x)
		t.addExchange(x)
	}
	return nil
}

func (t traces) conversationOf(s *span) string {
	for _, at := range append([]*span{s}, t.ancestors(s)...) {
		if id := wordOf(at.attribute("gen_ai.conversation.id")); id != "" {
			return id
		}
	}
	return ""
}

// traceName is never empty: spans that name no trace are of one.
func (s *span) traceName() string { return "trace " + s.trace }

// execution reads the span of a tool, which is a call of its own only if no model's span has shown that.
func (t traces) execution(s *span) error {
	call := entry{Event: Event{Kind: Call, Line: s.line, Tool: s.tool(), Text: notRecorded}, id: wordOf(s.attribute("gen_ai.tool.call.id"))}
	if call.Tool == "" {
		return textfile.Errorf(s.line, "gen_ai.tool.name: the call names no tool")
	}
	// An MCP client and its server each have a span for one call.
	if outer := t.ancestors(s); len(outer) > 0 && outer[0].isTool() && outer[0].tool() == call.Tool {
		return nil
	}
	given, output := s.attribute("gen_ai.tool.call.arguments"), s.attribute("gen_ai.tool.call.result")
	if given != nil {
		call.Args, call.Text = arguments(given)
	}
	thread, at := t.callOf(s, call)
	if thread == nil {
		thread = t.threadOf(exchange{trace: s.traceName(), conversation: t.conversationOf(s)}, nil)
		at = len(thread.entries)
		thread.add(call)
		thread.made[call.key()] = true
		t.index(thread, call, call.key())
	} else if given != nil {
		thread.complete(call)
	}
	thread.executed[at] = true
	if output != nil {
		t.read[output] = true
		result := Event{Kind: Result, Line: output.Line, Tool: thread.entries[at].Tool, Text: outputText(output), Answers: &at}
		thread.add(entry{Event: result, id: call.id, matched: true})
	}
	t.read[given] = true
	return nil
}

// callOf finds the call that a tool's span ran.
func (t traces) callOf(s *span, run entry) (*thread, int) {
	key := run.key()
	threads := t.byTrace[s.traceName()]
	sameID := func(call entry) bool { return run.id != "" && call.id == run.id && call.Tool == run.Tool }
	fits := []func(call entry, executed bool) bool{
		func(call entry, executed bool) bool { return sameID(call) && !executed && call.key() == key },
		func(call entry, executed bool) bool { return sameID(call) && !executed },
		// A retry.
		func(call entry, _ bool) bool { return sameID(call) && (run.Text == notRecorded || call.key() == key) },
		func(call entry, executed bool) bool { return !executed && call.Tool == run.Tool && call.key() == key },
	}
	if len(threads) > 0 {
		fits = append(fits, func(call entry, executed bool) bool {
			return !executed && call.Tool == run.Tool && (run.id == "" || call.id == "") && (run.Text == notRecorded || call.Text == notRecorded)
		})
	} else if known := t.byID[run.id]; known != nil {
		// With no span around them, a model and its tools each have a trace.
		threads = []*thread{known}
	} else if s.parent == "" && len(t.threads) > 0 {
		threads = t.threads[len(t.threads)-1:]
		fits = slices.Delete(fits, 2, 3)
	}
	for _, fit := range fits {
		for _, thread := range slices.Backward(threads) {
			for at, e := range slices.Backward(thread.entries) {
				if e.Kind == Call && fit(e, thread.executed[at]) {
					return thread, at
				}
			}
		}
	}
	return nil, 0
}

// refuseUnread searches the other attributes and events. Frameworks keep copies of calls there, in forms of their own.
func (t traces) refuseUnread() error {
	called := map[string]bool{}
	for _, thread := range t.threads {
		for _, e := range thread.entries {
			if e.Kind == Call {
				called[e.Tool] = true
			}
		}
	}
	for i, s := range t.spans {
		hasCalls := slices.ContainsFunc(t.byTrace[s.traceName()], func(thread *thread) bool { return len(thread.ids) > 0 })
		reasons := s.attribute("gen_ai.response.finish_reasons")
		isRunInAnotherTrace := s.parent == "" && i+1 < len(t.spans) && t.spans[i+1].isTool()
		if reasons != nil && speaksOfCalls(asJSON(reasons)) && !hasCalls && !isRunInAnotherTrace {
			return textfile.Errorf(reasons.Line, "gen_ai.response.finish_reasons: the model called a tool, and no span shows the call; have the instrumentation capture message content")
		}
		if s.isTool() {
			continue
		}
		rest := search{read: t.read, repeats: func(call entry) bool { return hasCalls && (call.Tool == "" || called[call.Tool]) }}
		mappings := []*yaml.Node{s.attributes}
		for _, e := range s.events {
			mappings = append(mappings, e.attributes, e.body)
		}
		for _, mapping := range mappings {
			for key, value := range textfile.Pairs(mapping) {
				if t.read[mapping] || t.read[value] {
					continue
				}
				if err := rest.field("", key.Value, decoded(value)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
