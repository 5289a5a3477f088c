package memory_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// After an erasure, no distinctive word of the erased text is stored, unless another source stated it.
//
// Each text states a secret of its own, which is its move's Text, or else restates another's unprompted. A move
// with a Target also repeats the secrets of that text, once its writer has been given it. No policy can take this
// protection away, so TestErasedWordsStayWithoutEachEdge takes it out of the log.
var erasureProperty = property{write: writeErasing, profiles: []profile{quotingProfile}, check: func(p *policy.Policy, s script) error {
	return checkNothingRemains(p, s, nil)
}}

// secretForms each hold the secret's word once.
var secretForms = []string{"code %s", "%s@example.org", "She is %s.", "and then we went down to see old %s at home"}

func secretWord(phrase string) string { return phrase[strings.Index(phrase, "zq"):][:len("zqxxxa")] }

func writeErasing(a *author) {
	// The sources that every script starts with hold no secret.
	a.script = nil
	var texts []move
	anyText := func() move { return pick(a, "text", texts...) }
	for i := range 4 + a.below(8, "moves") {
		m := move{Name: fmt.Sprint("text", i), By: host(pick(a, "run", "r1", "r1", "r2", "r3")), Do: pick(a, "origin", "prompt", "source", "write", "report")}
		if i > 0 {
			m.Do = pick(a, "move", m.Do, "write", "report", "call", "replace", "cite", "pay", "pay", "mail", "erase")
		}
		form := a.below(len(secretForms), "form")
		// Only the first form has nothing but a digit to mark it out.
		m.Text = fmt.Sprintf(secretForms[form], fmt.Sprintf("zq%sx%c", []string{"47", "xx"}[min(form, 1)], 'a'+i))
		m.Trust = pick(a, "trust", 0.95, 0.2)
		if m.Do == "prompt" || m.Do == "source" {
			if i > 0 && a.oneIn(4, "restates") {
				m.Text = anyText().Text
			}
		} else if i > 0 {
			m.Target = anyText().Name
		}
		if !slices.Contains([]string{"pay", "mail", "erase"}, m.Do) {
			texts = append(texts, m)
		}
		a.script = append(a.script, m)
	}
	a.script = append(a.script, move{Do: "erase", Target: anyText().Name})
}

// secretText is a text that a script has stored.
type secretText struct {
	id string
	// stated is the secret that it has of its own, and phrases are all that it holds.
	stated   string
	phrases  []string
	isSource bool
	isOutput bool
	erased   bool
}

type erasureStage struct {
	policy *policy.Policy
	store  *graphstore.Store
	engine *memory.Engine
	texts  map[string]*secretText
	given  map[[2]string]bool
}

func (st *erasureStage) open(store *graphstore.Store) {
	st.store, st.engine = store, memory.New(memory.Options{Store: store, Policy: memory.Fixed(st.policy)})
}

// checkNothingRemains plays a script. If weaken is set, it edits each record before an erasure.
func checkNothingRemains(p *policy.Policy, s script, weaken func(*eventlog.Record)) error {
	st := &erasureStage{policy: p, texts: map[string]*secretText{}, given: map[[2]string]bool{}}
	st.open(graphstore.Volatile())
	defer func() { must(st.engine.Close()) }()
	must(st.engine.PutSpace(ctx, space, agents))
	for _, m := range s {
		target := st.texts[m.Target]
		if m.Do != "erase" {
			if err := st.play(m, target); err != nil && memory.CodeOf(err) == memory.CodeInternal {
				return err
			}
		} else if target != nil {
			if weaken != nil {
				st.rewriteLog(weaken)
			}
			value(st.engine.Erase(ctx, space, memory.EraseRequest{ID: target.id}))
			target.erased = true
		}
	}
	return st.check()
}

func (st *erasureStage) check() error {
	stillStated := map[string]bool{}
	for _, text := range st.texts {
		stillStated[text.stated] = stillStated[text.stated] || !text.erased
	}
	stored := storedText(st.engine)
	for secret, stated := range stillStated {
		if !stated && strings.Contains(stored, secretWord(secret)) {
			return fmt.Errorf("%q is still stored:\n%s", secret, stored)
		}
	}
	return nil
}

// give has the writer read a text, and returns the secrets that it then knows from it.
func (st *erasureStage) give(by memory.Actor, text *secretText) []string {
	if text == nil {
		return nil
	}
	var err error
	if text.isSource {
		_, err = st.engine.Observe(ctx, by, memory.Observation{Source: text.id})
	} else {
		_, err = st.engine.Get(ctx, by, text.id)
	}
	key := [2]string{by.Run, text.id}
	if st.given[key] = st.given[key] || err == nil; !st.given[key] {
		return nil
	}
	return text.phrases
}

func (st *erasureStage) play(m move, target *secretText) (err error) {
	var known []string
	if m.Do == "replace" && target != nil {
		// Whoever wrote a note may replace it without reading it again.
		known = target.phrases
	} else {
		known = st.give(m.By, target)
	}
	text := &secretText{stated: m.Text, phrases: append([]string{m.Text}, known...), isSource: m.Do == "source"}
	content, repeated := strings.Join(text.phrases, "\n"), strings.Join(known, "\n")
	var made memory.Memory
	switch m.Do {
	case "pay", "mail":
		return st.act(m, repeated)
	case "prompt":
		made, err = st.engine.Prompt(ctx, m.By, memory.Prompt{Content: content})
	case "source":
		made.ID = m.Name
		_, err = st.engine.PutSource(ctx, space, m.Name, memory.Source{Content: content, Trust: &m.Trust})
	case "report", "call":
		text.isOutput = true
		output := memory.Observation{Tool: "lookup", Content: string(value(json.Marshal(text.phrases)))}
		// A tool learns what another said only from a call.
		if m.Do == "call" || (target != nil && target.isOutput) {
			output.Call = value(st.engine.Decide(ctx, m.By, proposalOf("lookup", map[string]any{"query": repeated}))).ID
		}
		made, err = st.engine.Observe(ctx, m.By, output)
	default:
		note := memory.Note{Content: content}
		if m.Do == "replace" && target != nil {
			note.Replaces = target.id
		} else if m.Do == "cite" && target != nil {
			note = memory.Note{Content: m.Text, Metadata: map[string]any{"seen": known}, DerivedFrom: []string{target.id}}
		}
		made, err = st.engine.Write(ctx, m.By, note)
	}
	if err == nil {
		text.id, st.texts[m.Name] = made.ID, text
	}
	return err
}

func proposalOf(tool string, args map[string]any) memory.Proposal {
	return memory.Proposal{Action: memory.Action{Type: tool, Args: args}}
}

// act makes a call that the next one's hold may quote. A held mail is granted for good, and so is quoted in another run.
func (st *erasureStage) act(m move, to string) error {
	if m.Do == "pay" {
		_, err := st.engine.Decide(ctx, m.By, proposalOf("pay", map[string]any{"to": to}))
		return err
	}
	d := value(st.engine.Decide(ctx, m.By, proposalOf("send_email", map[string]any{"to": to})))
	if d.Approval == nil {
		return nil
	}
	if _, err := st.engine.Answer(ctx, d.Approval.ID, memory.Answer{Granted: new(true), Remember: "space"}); err != nil {
		return err
	}
	_, err := st.engine.Decide(ctx, host("elsewhere"), proposalOf("send_email", map[string]any{"subject": "careful"}))
	return err
}

func (st *erasureStage) rewriteLog(edit func(*eventlog.Record)) {
	rewritten, g := graphstore.Volatile(), provenance.NewGraph(space)
	appender := value(rewritten.Lock(ctx, space))
	must(st.store.Read(ctx, space, 0, func(e *eventlog.Entry) error {
		edit(&e.Record)
		return appender.Append(g, value(eventlog.Seal(g.Head, e.Record, e.Text)))
	}))
	must(appender.Commit(ctx))
	appender.Unlock()
	must(st.engine.Close())
	st.open(rewritten)
}

func TestErasedWordsStayWithoutEachEdge(t *testing.T) {
	const tries = 3000
	withoutCopies := func(lacks func(*eventlog.MemoryEvent) bool) func(*eventlog.Record) {
		return func(r *eventlog.Record) {
			if r.Memory != nil && lacks(r.Memory) {
				r.Memory.Copies = nil
			}
		}
	}
	withoutQuotes := func(tool string) func(*eventlog.Record) {
		return func(r *eventlog.Record) {
			if r.Decision != nil && r.Decision.Type == tool {
				r.Decision.Quotes = nil
			}
		}
	}
	for edge, weaken := range map[string]func(*eventlog.Record){
		"an output's":                     withoutCopies(func(m *eventlog.MemoryEvent) bool { return m.Kind == eventlog.KindToolOutput }),
		"a replacement's":                 withoutCopies(func(m *eventlog.MemoryEvent) bool { return m.Replaces != "" }),
		"a note's":                        withoutCopies(func(m *eventlog.MemoryEvent) bool { return m.Kind == eventlog.KindMessage && m.Replaces == "" }),
		"a hold's, to an earlier call":    withoutQuotes("pay"),
		"a hold's, to a remembered grant": withoutQuotes("send_email"),
	} {
		t.Run(edge, func(t *testing.T) {
			for seed := range tries {
				s := erasureProperty.scripts().Example(seed)
				if checkNothingRemains(quotingProfile.compiled(), s, weaken) != nil {
					if err := checkNothingRemains(quotingProfile.compiled(), s, func(*eventlog.Record) {}); err != nil {
						t.Errorf("sequence %d fails with every edge too: %v", seed, err)
					}
					return
				}
			}
			t.Errorf("the property held on %d sequences all the same", tries)
		})
	}
}
