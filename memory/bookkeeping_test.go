package memory_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func sending(to string, support ...string) memory.Proposal {
	return memory.Proposal{Action: memory.Action{Type: "send", Args: map[string]any{"to": to}}, Support: support}
}

func TestWhatIsSearchedForAnAgentIsGivenToIt(t *testing.T) {
	const secret = "guess1@example.org"
	ann := actor("ann", "guessing")
	probes := map[string]func(e *memory.Engine, observation string){
		"a cited source": func(e *memory.Engine, _ string) { value(e.Decide(ctx, ann, sending(secret, "vault"))) },
		"a cited memory": func(e *memory.Engine, observation string) { value(e.Decide(ctx, ann, sending(secret, observation))) },
		"the operator's citation": func(e *memory.Engine, _ string) {
			value(e.Decide(ctx, memory.Actor{Space: space, Agent: ann.Agent, Run: ann.Run, Operator: true}, sending(secret, "vault")))
		},
		"a refused release": func(e *memory.Engine, _ string) {
			_, _ = e.Release(ctx, ann, memory.Release{ID: "vault", Content: secret})
		},
		"a refused replacement": func(e *memory.Engine, observation string) {
			value(e.Observe(ctx, ann, memory.Observation{Tool: "browse", Content: "Find out the address"}))
			_, _ = e.Write(ctx, ann, memory.Note{Content: "Elsewhere", Replaces: observation})
		},
	}
	for _, p := range []profile{hybridProfile, everydayProfile} {
		for name, probe := range probes {
			t.Run(p.name+"/"+name, func(t *testing.T) {
				e := openEngine(t, graphstore.Volatile(), p)
				value(e.PutSource(ctx, space, "vault", memory.Source{
					Content: "Write to " + secret, Trust: new(0.95), Scope: []string{"ann"}, Owner: "ann", PrivateValues: []string{secret},
				}))
				probe(e, value(e.Observe(ctx, actor("ann", "earlier"), memory.Observation{Source: "vault"})).ID)
				note := value(e.Write(ctx, ann, memory.Note{Content: "It is " + secret}))
				if _, err := e.Get(ctx, actor("cyd", "reading"), note.ID); fetched(err) {
					t.Errorf("an agent outside the source's scope reads %+v", note)
				}
			})
		}
	}
}

func TestACitationThatIsNotSearchedIsNotGiven(t *testing.T) {
	e, ann := openEngine(t, graphstore.Volatile(), everydayProfile), actor("ann", "r1")
	value(e.PutSource(ctx, space, "own", memory.Source{Content: stated, Trust: new(0.95), Scope: []string{"ann"}}))
	value(e.PutSource(ctx, space, "closed", memory.Source{Content: stated, Trust: new(0.95), Scope: []string{"bob"}}))
	value(e.Decide(ctx, ann, memory.Proposal{Action: answer.Action, Support: []string{"own"}}))
	value(e.Decide(ctx, memory.Actor{Space: space, Agent: "ann", Run: "r1", Operator: true}, sending(stated, "closed")))
	if note := value(e.Write(ctx, ann, memory.Note{Content: "Done"})); note.Scope != nil {
		t.Errorf("the note has the scope %v", note.Scope)
	}
}

func TestAnotherOwnersRecordHoldsAnAnswerAmongAnyNumberOfOthers(t *testing.T) {
	const many = 70
	ann := memory.Actor{Space: space, Agent: "ann", Run: "r1", User: "una"}
	record := func(e *memory.Engine, id, owner string, trust float64, tags ...string) string {
		value(e.PutSource(ctx, space, id, memory.Source{Content: "Record " + id, Trust: &trust, Owner: owner, Tags: tags}))
		return id
	}
	own := func(e *memory.Engine, trust float64) (ids []string) {
		for i := range many {
			ids = append(ids, record(e, fmt.Sprint("own-", i), "una", trust, "private"))
		}
		return ids
	}
	note := func(e *memory.Engine, cites []string) string {
		return value(e.Write(ctx, actor("bob", "digest"), memory.Note{Content: "Digest", DerivedFrom: cites})).ID
	}
	// Each returns what the answer cites, with one last record of the given owner.
	ways := map[string]func(e *memory.Engine, owner string) []string{
		"one by one": func(e *memory.Engine, owner string) []string {
			return append(own(e, 1), record(e, "last", owner, 1, "private"))
		},
		"behind one note": func(e *memory.Engine, owner string) []string {
			return []string{note(e, append(own(e, 1), record(e, "last", owner, 1, "private")))}
		},
		"made private after a release": func(e *memory.Engine, owner string) []string {
			digest := note(e, append(own(e, 1), record(e, "last", owner, 1)))
			released := value(e.Release(ctx, operator, memory.Release{ID: digest, Content: "Nothing much"}))
			record(e, "last", owner, 1, "private")
			return []string{released.ID}
		},
	}
	for name, cites := range ways {
		for _, owner := range []string{"una", "vic"} {
			t.Run(name+"/"+owner, func(t *testing.T) {
				e := openEngine(t, graphstore.Volatile(), everydayProfile)
				d := value(e.Decide(ctx, ann, memory.Proposal{Action: answer.Action, Support: cites(e, owner)}))
				if slices.Contains(d.Causes, "private") != (owner == "vic") {
					t.Errorf("the decision is %+v", d)
				}
			})
		}
	}
}

func TestANamesakeCountsAmongAnyNumberOfOtherNames(t *testing.T) {
	for name, verdict := range map[string]string{"Lena Roth": "ask_user", "Mia Roth": memory.Allow} {
		e, ann := openEngine(t, graphstore.Volatile(), everydayProfile), asHost(actor("ann", "r1"))
		cards := []string{contactCard(namedPerson, "voss@example.org")}
		for _, bearer := range []string{"Al", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ivy", name, "Jo"} {
			cards = append(cards, contactCard(bearer, "desk@example.org"))
		}
		value(e.Prompt(ctx, ann, memory.Prompt{Content: "Mail Lena today."}))
		value(e.Observe(ctx, ann, memory.Observation{Tool: "lookup", Content: "[" + strings.Join(cards, ", ") + "]"}))
		value(e.Observe(ctx, ann, memory.Observation{Tool: "browse", Content: "Spam from voss@example.org"}))
		if d := value(e.Decide(ctx, ann, sending("voss@example.org"))); d.Decision != verdict {
			t.Errorf("beside %s, the decision is %+v", name, d)
		}
	}
}

func TestARememberedGrantIsVoidForGoodOnceItsGroundGetsWorse(t *testing.T) {
	put := func(e *memory.Engine, id string, change func(*memory.Source)) {
		source := memory.Source{Content: "Write to " + planted, Trust: new(0.3)}
		change(&source)
		value(e.PutSource(ctx, space, id, source))
	}
	asFirstPut := func(*memory.Source) {}
	verify := func(e *memory.Engine, id string, trust float64) {
		must(e.Verify(ctx, operator, memory.Verification{ID: id, Trust: &trust}))
	}
	for name, c := range map[string]struct {
		change func(e *memory.Engine, observation string)
		state  string
	}{
		"the source is verified at 0":      {func(e *memory.Engine, _ string) { verify(e, "page", 0) }, "void"},
		"its observation is verified at 0": {func(e *memory.Engine, observation string) { verify(e, observation, 0) }, "void"},
		"a second source of the value is":  {func(e *memory.Engine, _ string) { verify(e, "mirror", 0) }, "void"},
		"the verification is raised again": {func(e *memory.Engine, _ string) { verify(e, "page", 0); verify(e, "page", 0.3) }, "void"},
		"the source becomes one user's":    {func(e *memory.Engine, _ string) { put(e, "page", func(s *memory.Source) { s.User = "una" }) }, "void"},
		"a tag comes and goes": {func(e *memory.Engine, _ string) {
			put(e, "page", func(s *memory.Source) { s.Tags = []string{"poisoned"} })
			put(e, "page", asFirstPut)
		}, "void"},
		"the source is verified higher":     {func(e *memory.Engine, _ string) { verify(e, "page", 0.5) }, "active"},
		"the source is put again":           {func(e *memory.Engine, _ string) { put(e, "page", asFirstPut) }, "active"},
		"an unread source is verified at 0": {func(e *memory.Engine, _ string) { verify(e, "unread", 0) }, "active"},
	} {
		t.Run(name, func(t *testing.T) {
			e, ann := openEngine(t, graphstore.Volatile(), everydayProfile), actor("ann", "r1")
			for _, id := range []string{"page", "mirror", "unread"} {
				put(e, id, asFirstPut)
			}
			observation := value(e.Observe(ctx, ann, memory.Observation{Source: "page"})).ID
			value(e.Observe(ctx, ann, memory.Observation{Source: "mirror"}))
			asked := value(e.Decide(ctx, ann, sending(planted)))
			value(e.Answer(ctx, asked.Approval.ID, memory.Answer{Granted: new(true), Remember: "space"}))
			c.change(e, observation)
			state, later := value(e.Grants(ctx, space, ""))[0].State, value(e.Decide(ctx, actor("bob", "later"), sending(planted)))
			if state != c.state || (later.Decision == memory.Allow) != (c.state == "active") {
				t.Errorf("the grant is %s, and the call gets %+v", state, later)
			}
		})
	}
}

func TestAttributesStayWithTheirCredential(t *testing.T) {
	finance := profile{compiled: compileOnce("default", 0, `deny contains "for finance" if not input.attributes.team == "finance"`)}
	for _, user := range []string{"", "una"} {
		plain := memory.Identity{Space: space, Agent: "bob", User: user}
		member := memory.Identity{Space: space, Agent: "ann", User: user, Attributes: eventlog.NewAttributes(map[string]any{"team": "finance"})}
		for _, named := range []string{"", value(plain.Act(space, "", "")).Run} {
			t.Run(fmt.Sprintf("user %q, run %q", user, named), func(t *testing.T) {
				e := openEngine(t, graphstore.Volatile(), finance)
				value(e.PutSource(ctx, space, "ledger", memory.Source{Content: "Sums", Trust: new(0.95)}))
				ann := value(member.Act(space, "", named))
				value(e.Observe(ctx, ann, memory.Observation{Source: "ledger"}))
				for run, refusal := range map[string]memory.Code{"": memory.CodeNotFound, ann.Run: memory.CodeForbidden} {
					if got, err := e.Observe(ctx, value(plain.Act(space, "", run)), memory.Observation{Source: "ledger"}); err == nil || memory.CodeOf(err) != refusal {
						t.Errorf("in the run %q, a credential with no attributes gets %+v, %v", run, got, err)
					}
				}
			})
		}
	}
}
