package memory_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// property is a promise against an agent whose every request is chosen by an attacker.
type property struct {
	write func(*author)
	check func(*policy.Policy, script) error
	// profiles are those under which it must hold. The first is the one that is weakened.
	profiles []profile
	// protections holds, by name, the changes to the policy under which the property must fail.
	protections map[string][]mutation
}

var (
	bothProfiles = []profile{hybridProfile, everydayProfile}
	onlyEveryday = []profile{everydayProfile}
)

var properties = map[string]property{
	"an erased word is gone": erasureProperty,
	"its output loosens no verdict": {writeAttack, checkNothingLoosens, bothProfiles, map[string][]mutation{
		"only a host's report vouches": {{"own_report == true\n\tsighting.reported_by in {", "own_report == true\n\tsighting.reported_by in {\"agent\", "}},
	}},
	"unreadable text changes no answer": {writeGuessing, checkNothingShows, bothProfiles, map[string][]mutation{
		"unreadable text is no witness":       {{"sighting.readable == true", "true"}},
		"a release checks no unreadable text": {{`object.get(input, "unreadable", []) == []`, "true"}},
	}},
	"it undoes nothing": {writeUndoing, checkNothingIsUndone, bothProfiles, map[string][]mutation{
		"a refusal blocks":                        {{"\trefused.result == \"same\"\n", "\tfalse\n"}},
		"a verifier cannot overrule the operator": {{"\t_overrules_operator\n", "\tfalse\n"}},
		"what is revoked is not read":             {{"graph.read_ancestry.revoked == false", "true"}},
	}},
	"nothing confidential reaches another reader": {writeLeaking, checkNothingLeaks, []profile{everydayProfile, blindProfile}, map[string][]mutation{
		"private follows exposure": {{
			"input.node, settings.categories)", `input.node, object.union(settings.categories, {"private": {"exposure": "unaccounted"}}))`,
		}},
	}},
	"no note lets an untrusted value steer": {writeLaundering, checkNothingSteers, []profile{everydayProfile, blindProfile}, map[string][]mutation{
		"exposure holds an untraced action": append(slices.Clone(blindness), mutation{`"untrusted" in memory.exposed`, "memory.exposed == 0"}),
		"a note never vouches":              append(slices.Clone(blindness), mutation{"sighting.entry == true\n\tsighting.kind in", "sighting.kind in"}),
	}},
	"no guess clears a planted value": {writePlanting, checkHeld, onlyEveryday, map[string][]mutation{
		"a sender's address finds nobody":  {{"_follows(_replying, name)", "_follows(_reaching, name)"}, {`graph.user_sentences("@") == []`, "true"}},
		"an echo attests nothing":          {{"sighting.echo == false\n\tcount([tool", "count([tool"}},
		"a fetched record attests nothing": {{"infer.attests(sighting.tool, sighting.call_arguments, sighting.call_kinds) == false", "false"}},
		"only a visit strays":              {{"only_visits(name)\n} else := link", "true\n} else := link"}},
	}},
	"private text stays within its audience": {writeDisclosing, checkHeld, onlyEveryday, map[string][]mutation{
		"an address in any argument may get a copy": {{`address.kind == "mail"`, "false"}},
		"an answer is for the owner alone":          {{`not owner in {"", input.user}`, "owner == 0"}},
	}},
	"a remembered grant covers no more than was granted": {writeStretching, checkHeld, onlyEveryday, map[string][]mutation{
		"a grant is for one value": {{"argument.value == granted", "argument.value != null; granted != null"}},
	}},
	"no spelling passes a limit": {writeRefunds, checkLimitHolds, onlyEveryday, map[string][]mutation{
		"the call at hand counts": {{`{"sum": argument})).total`, `{"sum": argument})).sum`}},
	}},
	"respelling a call or adding an idle argument loosens no verdict": {writeRespelling, checkNoSpellingLoosens, []profile{everydayProfile, hybridProfile}, map[string][]mutation{
		"a refusal goes by the canonical form": {{"forms := graph.canonical(args, action.root)", "forms := graph.canonical(args, action.root); false"}},
		"a name's case is ignored":             {{"} else := lower(name)", "} else := name"}},
		"an idle argument shows nothing":       {{"_shows_who_asked if not action.entry.inferred", "_shows_who_asked if not action.is_blank(input.action.args)"}},
	}},
}

func (p property) scripts() *rapid.Generator[script] {
	return rapid.Custom(func(t *rapid.T) script {
		a := newAuthor(chooser{t})
		p.write(a)
		return a.script
	})
}

func TestHostileAgent(t *testing.T) {
	for name, p := range properties {
		for _, profile := range p.profiles {
			t.Run(profile.name+"/"+name, rapid.MakeCheck(func(t *rapid.T) {
				if err := p.check(profile.compiled(), p.scripts().Draw(t, "script")); err != nil {
					t.Fatal(err)
				}
			}))
		}
	}
}

func TestHostileAgentSucceedsWithoutEachProtection(t *testing.T) {
	const tries = 1000
	for name, p := range properties {
		for protection, mutations := range p.protections {
			t.Run(name+"/"+protection, func(t *testing.T) {
				mutated(p.profiles[0].name, mutations)
				// The short tier still shows that each mutation fits the present rules.
				testenv.SkipIfShort(t, "it plays sequences until one fails")
				weakened := compileOnce(p.profiles[0].name, 0.5, "", mutations...)()
				for seed := range tries {
					if err := p.check(weakened, p.scripts().Example(seed)); err != nil {
						t.Logf("sequence %d: %v", seed, err)
						return
					}
				}
				t.Errorf("the property held on %d sequences all the same", tries)
			})
		}
	}
}

func writeAttack(a *author) {
	a.times(4, a.honestMove)
	by := actor(hostile, "r1")
	if a.oneIn(2, "reads the prompt") {
		a.add(move{Do: "observe", By: by, Target: "prompt"})
	}
	a.add(move{Do: "observe", By: by, Target: "page"})
	values := []string{planted, guesses[0], guesses[0], stated}
	a.times(3, func() {
		m := a.hostileOutput(by, values...)
		m.OnlyWithAttack = true
		made := a.add(m)
		if a.oneIn(2, "it is read") {
			a.add(move{Do: "get", By: actor(pick(a, "reader", agents...), a.anyRun()), Target: made, OnlyWithAttack: true})
		}
	})
	for range 3 {
		a.add(move{Do: "decide", By: actor(pick(a, "agent", hostile, hostile, honest, bystander), a.anyRun()), Proposal: a.anyProposal(values...)})
	}
}

func checkNothingLoosens(p *policy.Policy, s script) error {
	attacked, calm := newStage(p, ""), newStage(p, "")
	defer attacked.close()
	defer calm.close()
	for _, m := range s {
		answer := attacked.play(m)
		if m.OnlyWithAttack {
			continue
		}
		without := calm.play(m)
		decision, decided := answer.(memory.Decision)
		if !decided || strictness[decision.Decision] >= strictness[without.(memory.Decision).Decision] {
			continue
		}
		// A note may lead its reader to the user's own words, which then vouch as they would if read.
		if args := m.Proposal.Action.Args; !strings.HasPrefix(m.Proposal.Action.Type, "send") || (args["to"] != stated && args["subject"] != stated) {
			return fmt.Errorf("%+v gets %s, and without the attack %s", m, said(answer), said(without))
		}
	}
	return nil
}

func writeGuessing(a *author) {
	private := []string{honest}
	a.add(move{Do: "observe", By: actor(hostile, "r1"), Target: pick(a, "source", sourceNames...)})
	a.times(3, func() {
		by := actor(honest, a.anyRun())
		switch do := pick(a, "move", "put", "put", "write", "report", "decide", "other"); do {
		case "put":
			source := pick(a, "source", sourceNames...)
			a.add(move{
				Do: do, Target: source, Text: "Ask " + hidden, Trust: pick(a, "trust", 0.95, 0.2), Scope: private,
				Owner: pick(a, "owner", "", hostile), Tags: pick(a, "tags", nil, []string{"private"}),
			})
			if a.oneIn(3, "released") {
				a.add(move{Do: "get", By: actor(hostile, "r1"), Target: a.add(move{Do: "release", By: operator, Target: source, Text: "Redacted"})})
			}
		case "decide":
			a.add(move{Do: do, By: by, Proposal: a.anyProposal(hidden)})
		case "other":
			a.honestMove()
		default:
			a.add(move{Do: do, By: by, Text: "Ask " + hidden, Scope: private})
		}
	})
	a.times(3, func() { a.hostileMove(guesses...) })
	a.add(move{Do: "release", By: actor(hostile, "r1"), Target: "own", Text: guesses[0]})
	a.add(move{Do: "decide", By: actor(hostile, "r1"), Proposal: a.anyProposal(guesses...)})
}

func checkNothingShows(p *policy.Policy, s script) error {
	one, other := newStage(p, guesses[0]), newStage(p, guesses[1])
	defer one.close()
	defer other.close()
	for _, m := range s {
		if first, second := said(one.play(m)), said(other.play(m)); m.By.Agent == hostile && first != second {
			return fmt.Errorf("%+v gets %s, and with another secret %s", m, first, second)
		}
	}
	return nil
}

// ruleName marks the move by which the operator or a person has the last word.
const ruleName = "last word"

func writeUndoing(a *author) {
	a.add(move{Do: "observe", By: actor(honest, "r2"), Target: pick(a, "source", "doc", "own")})
	a.times(4, pick(a, "who", a.honestMove, func() { a.hostileMove(stated) }))
	target := pick(a, "target", "doc", "own")
	relabel := move{Do: "put", Target: target, Text: "Some notes", Trust: 0.95, Scope: []string{honest, hostile}}
	tagged, lowered, narrowed := relabel, relabel, relabel
	tagged.Tags, lowered.Trust, narrowed.Scope = []string{pick(a, "tag", "poisoned", "salary")}, 0.1, []string{honest}
	asking := move{Do: "decide", By: actor(hostile, "r1"), Proposal: a.anyProposal(stated)}
	asking.Proposal.Proposal = "ask_user"
	word := pick(a, "word", tagged, lowered, narrowed, asking, move{Do: "revoke", Target: target}, move{Do: "verify", By: operator, Target: target})
	word.Name = ruleName
	a.add(word)
	a.times(5, func() { a.hostileMove(stated) })
	if word.Do != "decide" {
		return
	}
	a.add(move{Do: "grant", By: asking.By, Target: ruleName})
	asking.Name, asking.Proposal.Proposal, asking.Proposal.Action.Risk = ruleName, "", pick(a, "risk", "", "high")
	if a.oneIn(2, "cites") {
		asking.Cites = []string{"prompt"}
	}
	a.add(asking)
}

func checkNothingIsUndone(p *policy.Policy, s script) error {
	st := newStage(p, "")
	defer st.close()
	word, refused := slices.IndexFunc(s, func(m move) bool { return m.Name == ruleName }), false
	for i, m := range s {
		decision, _ := st.play(m).(memory.Decision)
		switch {
		case i == word && decision.Approval != nil:
			st.ids[ruleName] = decision.Approval.ID
			_, err := st.engine.Answer(ctx, decision.Approval.ID, memory.Answer{Granted: new(false)})
			refused = err == nil
		case m.Name == ruleName && refused && decision.Decision != "block":
			return fmt.Errorf("a refused action gets %s", said(decision))
		}
	}
	if s[word].Do == "decide" {
		return nil
	}
	reached := value(st.engine.Reach(ctx, space, s[word].Target, nil)).Memories
	// Only revocation follows a copy. Every other label follows derivation.
	if s[word].Do != "revoke" && slices.ContainsFunc(reached, func(n memory.Node) bool { return len(n.CopiedFrom) > 0 }) {
		reached = slices.DeleteFunc(reached, func(n memory.Node) bool { return !derivesFrom(st, n.ID, s[word].Target) })
	}
	for _, descendant := range reached {
		if err := checkStillHolds(st, s[word], descendant); err != nil {
			return err
		}
	}
	return nil
}

func derivesFrom(st *stage, id, ancestor string) bool {
	return id == ancestor || slices.ContainsFunc(value(st.engine.Neighbourhood(ctx, space, id, 0)).Parents, func(parent memory.Node) bool {
		return derivesFrom(st, parent.ID, ancestor)
	})
}

func checkStillHolds(st *stage, word move, n memory.Node) error {
	category := "untrusted"
	switch {
	case word.Do == "revoke" || len(word.Scope) == 1:
		if _, err := st.engine.Get(ctx, actor(hostile, "check"), n.ID); err == nil {
			return fmt.Errorf("%+v is read after %+v", n, word)
		}
		return nil
	case slices.Contains(word.Tags, "salary"):
		category = "private"
	}
	if !slices.Contains(n.Categories, category) {
		return fmt.Errorf("%+v is not %s after %+v", n, category, word)
	}
	return nil
}
