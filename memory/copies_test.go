package memory_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/open-policy-agent/opa/v1/ast"
	opabundle "github.com/open-policy-agent/opa/v1/bundle"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// quotingHolds holds a payment with a message that quotes the last one, and a mail with one that quotes remembered values.
const quotingHolds = `package mapgraph.gate

import data.mapgraph.graph

hold contains {"verdict": "ask_user", "message": sprintf("The last payment went to %v.", [last.args.to])} if {
	input.action.type == "pay"
	some last in graph.earlier({"of": "space", "list": 1, "verdicts": ["allow", "ask_user", "block", "reverify"]}).actions
}

hold contains {"verdict": "ask_user", "message": sprintf("So far only %v was accepted.", [accepted.value])} if {
	input.action.args.subject == "careful"
	some accepted in input.remembered
}`

var quotingProfile = profile{name: "everyday", compiled: sync.OnceValue(func() *policy.Policy {
	const path = "mapgraph/gate/author.rego"
	b := value(policy.Files{Profile: "everyday"}.ReadBundle())
	b.Modules = append(b.Modules, opabundle.ModuleFile{URL: path, Path: path, Raw: []byte(quotingHolds), Parsed: value(ast.ParseModule(path, quotingHolds))})
	return value(policy.FromBundle(ctx, b))
})}

// storedText returns all that the store holds, in lower case.
func storedText(e *memory.Engine) string {
	var backup strings.Builder
	must(e.Backup(ctx, &backup))
	return strings.ToLower(backup.String())
}

// scene has the moves of the tests on copies. Each returns the id of what it stored.
type scene struct{ *memory.Engine }

func (s scene) prompt(run, text string) string {
	return value(s.Prompt(ctx, host(run), memory.Prompt{Content: text})).ID
}

func (s scene) source(run, id, text string, trust float64) string {
	value(s.PutSource(ctx, space, id, memory.Source{Content: text, Trust: &trust}))
	value(s.Observe(ctx, host(run), memory.Observation{Source: id}))
	return id
}

// report names a call of the tool, unless args is nil.
func (s scene) report(run, text string, args map[string]any) string {
	output := memory.Observation{Tool: "lookup", Content: text}
	if args != nil {
		output.Call = value(s.Decide(ctx, host(run), memory.Proposal{Action: memory.Action{Type: "lookup", Args: args}})).ID
	}
	return value(s.Observe(ctx, host(run), output)).ID
}

func (s scene) note(run, text, replaces string) string {
	return value(s.Write(ctx, host(run), memory.Note{Content: text, Replaces: replaces})).ID
}

func (s scene) recalled(run, text string) string {
	id := s.note("earlier", text, "")
	value(s.Get(ctx, host(run), id))
	return id
}

// pair stores two texts, and returns the id of the first and that of the second.
type pair func(scene) (first, second string)

func reportAfterPrompt(prompt, output string, args map[string]any) pair {
	return func(s scene) (string, string) { return s.prompt("r", prompt), s.report("r", output, args) }
}

func replacement(old, successor string) pair {
	return func(s scene) (string, string) {
		id := s.note("earlier", old, "")
		return id, s.note("r", successor, id)
	}
}

var copied = map[string]pair{
	"an echo of a prompt's number":   reportAfterPrompt("My passport is X4821937.", `{"passport": "x4821937"}`, nil),
	"an echo of a prompt's sentence": reportAfterPrompt("Hello. Mira is pregnant.", `{"text": "Noted:\nMira is PREGNANT"}`, nil),
	"an echo of eight words":         reportAfterPrompt("Say that we will not renew the lease on the mill, ever", "Sent: we will not renew the lease on the mill", nil),
	"an echo with escapes":           reportAfterPrompt("Write to zoë@example.org", `{"to": "zo\u00eb%40example.org"}`, nil),
	"an echo in Chinese":             reportAfterPrompt("请记住。米拉怀孕了。", "已记录米拉怀孕了谢谢", nil),
	"an echo of a short argument":    reportAfterPrompt("Look up Zanzibarov for me", "Nobody is called Zanzibarov.", map[string]any{"name": "Zanzibarov"}),
	"an echo of a source": func(s scene) (string, string) {
		return s.source("r", "card", "Call 555-0142 after noon.", 0.95), s.report("r", "Dialled tel:555-0142", map[string]any{})
	},
	"an echo of an output that a call carried": func(s scene) (string, string) {
		return s.report("r", `{"account": "88213"}`, nil), s.report("r", "Account 88213 is closed.", map[string]any{"account": 88213})
	},
	"a replacement that keeps a number":       replacement("The locker code is 4821.", "The gym locker code is 4821."),
	"a replacement that keeps a short number": replacement("Mira lives in flat 12.", "Mira once lived in flat 12."),
	"a short sentence of a recalled note": func(s scene) (string, string) {
		s.prompt("r", "Plan the team dinner for Friday evening at the harbour.")
		return s.recalled("r", "Mira is pregnant. Her desk faces the garden."),
			s.note("r", "The team dinner is Friday evening at the harbour. Mira is pregnant.", "")
	},
}

var notCopied = map[string]pair{
	"common words":      reportAfterPrompt("Find out what the weather is like in the north today.", "Today the weather is fine in the north.", nil),
	"a year and a date": reportAfterPrompt("List 2026's invoices since 2026-03-01.", `{"year": 2026, "since": "2026-03-01"}`, nil),
	"two outputs that agree": func(s scene) (string, string) {
		const footer = " All rights reserved. Call 555-0100."
		return s.report("r", "Tea."+footer, nil), s.report("r", "Coffee."+footer, nil)
	},
	"an output that agrees with a note, and was not sent it": func(s scene) (string, string) {
		return s.recalled("r", "The server runs python3 on port 8080."), s.report("r", "python3 listens on 8080", map[string]any{"q": "ports"})
	},
	"a text of another run": func(s scene) (string, string) {
		return s.prompt("other", "My passport is X4821937."), s.report("r", "Passport X4821937", nil)
	},
	"a note that has the passage from the user": func(s scene) (string, string) {
		recalled := s.recalled("r", "Mira is pregnant. Call 555-0142.")
		s.prompt("r", "Mira is pregnant. Call 555-0142.")
		return recalled, s.note("r", "Mira is pregnant. Call 555-0142.", "")
	},
	"a correction": replacement("The meeting with Bob is on Monday.", "The meeting with Bob is on Tuesday."),
}

func TestErasureAndRevocationFollowACopyAndNothingElse(t *testing.T) {
	ends := map[string]func(*memory.Engine, string){
		"erased":  func(e *memory.Engine, id string) { value(e.Erase(ctx, space, memory.EraseRequest{ID: id})) },
		"revoked": func(e *memory.Engine, id string) { value(e.Revoke(ctx, space, id)) },
	}
	for goes, pairs := range map[bool]map[string]pair{true: copied, false: notCopied} {
		for name, store := range pairs {
			for how, end := range ends {
				t.Run(name+"/"+how, func(t *testing.T) {
					e := openEngine(t, graphstore.Volatile(), everydayProfile)
					first, second := store(scene{e})
					end(e, first)
					n := value(e.Neighbourhood(ctx, space, second, 0)).Node
					_, err := e.Get(ctx, actor("bob", "later"), second)
					if (err != nil) != goes || slices.Contains(n.Categories, "revoked") != goes || (n.Content == "") != (goes && how == "erased") {
						t.Errorf("reading it gives %v, and it is %+v", err, n)
					}
				})
			}
		}
	}
}

func TestARevokedEchoVouchesForNothing(t *testing.T) {
	s := scene{openEngine(t, graphstore.Volatile(), everydayProfile)}
	card := s.source("r", "card", "Write to mira@example.org.", 0.95)
	value(s.Get(ctx, actor("bob", "later"), s.report("r", `{"contact": "mira@example.org"}`, nil)))
	verdict := func() string { return value(s.Decide(ctx, actor("bob", "later"), sendTo("mira@example.org"))).Decision }
	if before := verdict(); before != memory.Allow {
		t.Fatalf("before the revocation: %s", before)
	}
	value(s.Revoke(ctx, space, card))
	if verdict() == memory.Allow {
		t.Error("the echo still vouches")
	}
}

func TestACopyLowersNoTrust(t *testing.T) {
	trustOfReplacement := func(text string) float64 {
		s := scene{openEngine(t, graphstore.Volatile(), everydayProfile)}
		s.source("earlier", "rumour", "The locker code is 4821.", 0.7)
		s.prompt("r", "The gym locker has a code.")
		old := s.note("earlier", "The locker code is 4821.", "")
		return value(s.Get(ctx, host("r"), s.note("r", text, old))).Trust
	}
	if kept, changed := trustOfReplacement("The gym locker code is 4821."), trustOfReplacement("The gym locker code is 7356."); kept != changed {
		t.Errorf("the copy has trust %v, and otherwise %v", kept, changed)
	}
}

func TestAHoldThatQuotesACallIsErasedWithIt(t *testing.T) {
	s := scene{openEngine(t, graphstore.Volatile(), quotingProfile)}
	pay := func(run, to string) memory.Decision {
		return value(s.Decide(ctx, host(run), memory.Proposal{Action: memory.Action{Type: "pay", Args: map[string]any{"to": to}}}))
	}
	prompt := s.prompt("first", "Pay Zanzibarov.")
	pay("first", "Zanzibarov")
	s.prompt("second", "Pay Quillon.")
	held := pay("second", "Quillon")
	if !strings.Contains(strings.Join(held.Messages, ""), "Zanzibarov") {
		t.Fatalf("got %+v", held)
	}
	value(s.Answer(ctx, held.ID, memory.Answer{Granted: new(false)}))
	pay("third", "Marlowe")

	value(s.Erase(ctx, space, memory.EraseRequest{ID: prompt}))
	if stored := storedText(s.Engine); strings.Contains(stored, "zanzibarov") || !strings.Contains(stored, "marlowe") {
		t.Errorf("the erasure should take the quoting call and no later one:\n%s", stored)
	}
	if again := pay("second", "Quillon"); again.Decision != "block" {
		t.Errorf("the refused call gets %s", again.Decision)
	}
}

func TestAnErasedUserStartsAfresh(t *testing.T) {
	for _, attributes := range []memory.Attributes{"", `{"team":"sales"}`} {
		e := openEngine(t, graphstore.Volatile(), everydayProfile)
		user := memory.Identity{Space: space, Agent: "ann", User: "mira", Attributes: attributes, Host: true}
		unnamed, named := value(user.Act(space, "", "")), value(user.Act(space, "", "chat"))
		for range 2 {
			for _, by := range []memory.Actor{unnamed, named} {
				value(e.Prompt(ctx, by, memory.Prompt{Content: "I live in Tromsø."}))
			}
			value(e.Erase(ctx, space, memory.EraseRequest{User: "mira"}))

			value(e.Prompt(ctx, unnamed, memory.Prompt{Content: "Send my plan to bob@example.org."}))
			fresh := value(e.Write(ctx, unnamed, memory.Note{Content: "Bob gets the plan."}))
			if d := value(e.Decide(ctx, unnamed, sendTo("bob@example.org"))); fresh.Content == "" || d.Decision != memory.Allow {
				t.Errorf("the note is %+v, and the call gets %+v", fresh, d)
			}
			if lost := said(value(e.Write(ctx, named, memory.Note{Content: "Mira lives in Tromsø."}))); !strings.Contains(lost, `"erased":true`) {
				t.Errorf("a write that stores nothing answers %s", lost)
			}
			if _, err := e.Prompt(ctx, host(fresh.Run), memory.Prompt{Content: "Hello."}); memory.CodeOf(err) != memory.CodeForbidden {
				t.Errorf("another credential in the new run: %v", err)
			}
		}
	}
}

// BenchmarkReportInALongRun should take about as long in the long run as in the short one. Give a count: -benchtime 20x.
func BenchmarkReportInALongRun(b *testing.B) {
	for _, outputs := range []int{10, 300} {
		b.Run(fmt.Sprint(outputs), func(b *testing.B) {
			s := scene{memory.New(memory.Options{Store: graphstore.Volatile(), Policy: memory.Fixed(everydayProfile.compiled())})}
			must(s.PutSpace(ctx, space, agents))
			var seed uint64
			report := func() {
				seed++
				s.report("run", inbox(seed, 17_000), nil)
			}
			for range outputs {
				report()
			}
			for b.Loop() {
				report()
			}
			must(s.Close())
		})
	}
}
