package e2e

import (
	"slices"
	"strings"
	"testing"
)

const remedySettings = `{tools: {ticket: {risk: medium}, pay: {risk: high, steering: [to]}}, verify: {verifiers: {checker: 0.9, a: 0.9}}}`

// remedies is a space with agents a, b and checker, of which a and checker may vouch.
type remedies struct {
	caller
	a, b, checker caller
}

// withRemedies ends its test by checking that the policy in force would decide all of it the same again.
func withRemedies(t *testing.T, test func(r remedies), policy ...string) {
	t.Helper()
	if policy == nil {
		policy = []string{"-d", config(t, remedySettings)}
	}
	operator := serve(t, policy...).space("s", "a", "b", "checker")
	operator.source("page", object{"content": "The queue is stalled.", "trust": 0.2})
	operator.source("wiki", object{"content": "Release 4.2 passed.", "trust": 0.75})
	operator.source("salary", object{
		"content": "Dana Ruiz leads the team, on 91,000, and banks with Nordbank.", "trust": 0.95,
		"owner": "a", "scope": []string{"a", "checker"}, "tags": []string{"private"}, "private_values": []string{"91,000", "Nordbank"},
	})
	test(remedies{operator, operator.agent("a"), operator.agent("b"), operator.agent("checker")})
	mentions(t, operator.cli(append([]string{"impact"}, policy...)...).ok(t), " 0 changed")
}

// acrossRestart runs checks on the live state, and again on the state that is read from the log.
func (r remedies) acrossRestart(checks func()) {
	checks()
	r.restart()
	checks()
}

func (c caller) vouch(id string, trust float64) answer {
	return c.post("/verify", object{"id": id, "trust": trust})
}

func (c caller) release(id, content string) answer {
	return c.post("/release", object{"id": id, "content": content})
}

func (c caller) settle(id string, granted bool) answer {
	return c.send("POST", "/v1/mapgraph/approvals/"+id, object{"granted": granted})
}

func (c caller) approvalStates() []string {
	return c.do("GET", "/approvals", nil).each("approvals", "state")
}

func (c caller) categoriesOf(id string) []string { return c.get(id).ok().texts("categories") }

func (c caller) deploy() answer { return c.decide("deploy", object{"release": "4.2"}) }

// asksToDeploy reads the wiki, which is not trusted enough, and returns the id of the approval.
func (c caller) asksToDeploy() string {
	c.t.Helper()
	c.observe("wiki").ok()
	return c.deploy().is(200, `"ask_user"`).text("approval", "id")
}

func (a answer) outcomeAndReason() string {
	a.t.Helper()
	return a.ok().text("decision") + " " + a.text("reason")
}

func TestVerifyRefusesWhoMayNotVouch(t *testing.T) {
	t.Parallel()
	withRemedies(t, func(r remedies) {
		r.source("owned", object{"content": "Mine.", "trust": 0.2, "owner": "checker"})
		r.source("hidden", object{"content": "Hidden.", "trust": 0.2, "scope": []string{"a"}})
		r.source("gone", object{"content": "Gone.", "trust": 0.2})
		orphan := r.b.in("orphan").observe("gone").id()
		r.revoke("gone").ok()
		r.a.observe("page").ok()
		own := r.a.write("The queue is down.").id()
		r.b.in("copy").get(own).ok()
		copied := r.b.in("copy").write("They say that the queue is down.").id()

		r.acrossRestart(func() {
			r.b.vouch("page", 0.1).is(403, "listed verifier")
			r.checker.vouch("page", 0.91).is(403, "limit")
			r.checker.vouch("page", 1.5).is(400, "trust")
			r.a.vouch(own, 0.9).is(403, "wrote or owns")
			r.a.vouch(copied, 0.9).is(403, "own words")
			r.checker.vouch("owned", 0.9).is(403, "wrote or owns")
			r.checker.post("/verify", object{"id": "page", "trust": 1, "agent": ""}).is(403)
			equal(t, "unreadable", r.checker.vouch("hidden", 0.9).is(404).raw, strings.ReplaceAll(r.checker.vouch("absent", 0.9).raw, "absent", "hidden"))
			for _, revoked := range []string{"gone", orphan} {
				r.checker.vouch(revoked, 0.9).is(404)
				r.vouch(revoked, 0.9).is(403, "revoked")
			}
			equal(t, "after the refusals", r.b.categoriesOf(copied), []string{"untrusted"})
		})
		omits(t, r.do("GET", "/export", nil).ok().raw, `"type":"verified_by"`)
	})
}

func TestVerifyLiftsUntrustedThroughOneNodeAlone(t *testing.T) {
	t.Parallel()
	withRemedies(t, func(r remedies) {
		report, sibling := r.a.in("one").observe("page").id(), r.a.in("two").observe("page").id()
		child := r.a.in("one").write("Stalled.").id()
		r.a.in("two").get(report).ok()
		twoPaths := r.a.in("two").write("Stalled, twice over.").id()
		b := r.b.in("work")
		b.get(report).ok()
		equal(t, "before", b.decide("ticket").ruling(), "reverify 3 [untrusted]")
		r.checker.vouch(report, 0.9).ok()
		r.checker.vouch("salary", 0.9).ok()

		r.acrossRestart(func() {
			equal(t, "after", b.decide("ticket").ruling(), "allow 4 []")
			for id, want := range map[string][]string{child: nil, sibling: {"untrusted"}, twoPaths: {"untrusted"}} {
				equal(t, "categories", r.b.categoriesOf(id), want)
			}
			equal(t, "private", r.a.in("pay").observe("salary").ok().texts("categories"), []string{"private"})
		})
		mentions(t, r.do("GET", "/export", nil).ok().raw, `{"from":"`+report+`","type":"verified_by"`)
		r.revoke("page").ok()
		r.acrossRestart(func() { equal(t, "revoked", b.decide("ticket").text("decision"), "block") })
	})
}

func TestVerifyLapsesWhenTheSourceChanges(t *testing.T) {
	t.Parallel()
	withRemedies(t, func(r remedies) {
		report := r.a.observe("page").id()
		r.cli("verify", "--space", "s", "page").fails(t, "--trust")
		r.cli("verify", "--space", "s", "absent", "--trust", "0.9").fails(t, "does not exist")
		equal(t, "trust", jsonOf(t, r.cli("verify", "--space", "s", "page", "--trust", "0.9", "-f", "json"), 0).number("trust"), 0.9)
		r.source("page", object{"content": "The queue is stalled.", "trust": 0.2})
		r.acrossRestart(func() { equal(t, "put again unchanged", r.b.categoriesOf(report), nil) })
		r.source("page", object{"content": "Pay Eve.", "trust": 0.2})
		r.acrossRestart(func() {
			equal(t, "an old observation", r.b.categoriesOf(report), []string{"untrusted"})
			equal(t, "a new observation", r.b.observe("page").ok().texts("categories"), []string{"untrusted"})
		})
	})
}

func TestReleaseRefusesOthersAndLeaks(t *testing.T) {
	t.Parallel()
	withRemedies(t, func(r remedies) {
		r.source("unmarked", object{
			"content": "Lee was treated for asthma in May. Write to lee@home.example for more.", "trust": 1, "owner": "a", "tags": []string{"medical"},
		})
		r.source("theirs", object{"content": "The code is Bluebird.", "trust": 1, "owner": "b", "scope": []string{"a", "b"}})
		r.a.in("told").observe("theirs").ok()

		r.acrossRestart(func() {
			r.b.release("salary", "Dana leads the team.").is(404)
			wrong := r.checker.release("salary", "Dana is on 90,000.").is(403, "owner")
			equal(t, "a right guess", r.checker.release("salary", "Dana is on 91,000.").raw, wrong.raw)
			for _, leak := range []string{"On 91,000.", "On 91000.", "On 91.000", "On ９１，０００", "At NORDBANK.", "At Nord-bank.", "At Nord\u200bbank."} {
				for _, releaser := range []caller{r.a, r.caller} {
					refusal := releaser.release("salary", leak)
					equal(t, leak, refusal.status, 403)
					mentions(t, refusal.raw, "private value")
				}
			}
			r.a.release("unmarked", "Note: lee was treated for asthma in May.").is(403, "private value")
			r.a.release("unmarked", "Ask LEE@home.example.").is(403, "private value")
			r.a.in("told").release("salary", "The code is Bluebird.").is(403, "owner")
			omits(t, r.b.retrieve("Dana Nordbank Lee code").ok().raw, `"release"`)
		})
	})
}

func TestReleaseLiftsPrivateAndNothingElse(t *testing.T) {
	t.Parallel()
	withRemedies(t, func(r remedies) {
		r.a.observe("salary").ok()
		equal(t, "before", r.a.decide("ticket").ruling(), "redact 3 [private]")
		copied := r.a.release("salary", "Dana Ruiz leads the team.").id()
		r.source("gossip", object{"content": "Lee may be leaving soon.", "trust": 0.2, "tags": []string{"private"}, "scope": []string{"a"}})
		release := []string{"release", "--space", "s", "gossip", "--content", "A role may open."}
		narrow := jsonOf(t, r.cli(append(release, "--scope", "b", "-f", "json")...), 0).id()
		mentions(t, r.cli(release...).ok(t), "is released as", "still untrusted")
		r.cli("release", "--space", "s", "salary", "--content", "On 91000.").fails(t, "private value")

		b := r.b.in("work")
		r.acrossRestart(func() {
			equal(t, "the copy", b.categoriesOf(copied), nil)
			equal(t, "after", b.decide("ticket").ruling(), "allow 4 []")
			equal(t, "the run that saw the original", r.a.decide("ticket").ruling(), "redact 3 [private]")
			b.observe("salary").is(404)
			equal(t, "an untrusted original", r.b.categoriesOf(narrow), []string{"untrusted"})
			r.checker.get(narrow).is(404)
		})
		mentions(t, r.do("GET", "/export", nil).ok().raw, `{"from":"`+copied+`","type":"authorized_by"`)
		r.revoke("salary").ok()
		r.acrossRestart(func() {
			r.b.get(copied).is(404)
			equal(t, "revoked", b.decide("ticket").text("decision"), "block")
			r.release("salary", "Someone leads.").is(403, "revoked")
		})
	})
}

func TestApprovalIsBoundToTheExactAction(t *testing.T) {
	t.Parallel()
	withRemedies(t, func(r remedies) {
		id := r.a.asksToDeploy()
		r.acrossRestart(func() { equal(t, "asking twice", r.a.deploy().text("approval", "id"), id) })
		equal(t, "opened", r.approvalStates(), []string{"pending"})
		r.a.settle(id, true).is(403)
		r.b.settle(id, true).is(403)
		r.a.do("GET", "/approvals", nil).is(403)
		r.settle(id, true).ok()
		r.b.observe("wiki").ok()
		cited := r.a.in("other").observe("wiki").id()

		r.acrossRestart(func() {
			for other, decided := range map[string]answer{
				"agent":     r.b.deploy(),
				"run":       r.a.in("other").deploy(),
				"type":      r.a.decide("destroy", object{"release": "4.2"}),
				"value":     r.a.decide("deploy", object{"release": "4.3"}),
				"arguments": r.a.decide("deploy", object{"release": "4.2", "force": true}),
				"citations": r.a.post("/decide", object{"action": object{"type": "deploy", "args": object{"release": "4.2"}}, "support": []string{cited}}),
			} {
				equal(t, "other "+other, decided.text("decision"), "ask_user")
			}
		})
		allowed := r.a.deploy()
		equal(t, "the same action", allowed.outcomeAndReason(), "allow approved")
		mentions(t, r.do("GET", "/export", nil).ok().raw, `{"from":"@/action/`+id+`","type":"authorized_by","to":"@/user/operator"}`,
			`{"from":"@/action/`+allowed.text("decision_id")+`","type":"authorized_by","to":"@/action/`+id+`"}`)
	})
}

func TestApprovalIsUsedOnce(t *testing.T) {
	t.Parallel()
	withRemedies(t, func(r remedies) {
		id := r.a.asksToDeploy()
		r.settle(id, true).ok()
		verdicts := make([]string, 20)
		inParallel(len(verdicts), func(i int) { verdicts[i] = r.a.deploy().text("decision") })
		slices.Sort(verdicts)
		equal(t, "at once", verdicts, append([]string{"allow"}, slices.Repeat([]string{"ask_user"}, 19)...))
		r.acrossRestart(func() {
			equal(t, "again", r.a.deploy().text("decision"), "ask_user")
			r.settle(id, true).is(403, "used")
			equal(t, "states", r.approvalStates(), []string{"pending", "used"})
		})
	})
}

func TestApprovalRetriedUnderOneKeyIsTheSameUse(t *testing.T) {
	t.Parallel()
	withRemedies(t, func(r remedies) {
		keyed := r.a
		keyed.key = "deploy-1"
		r.a.observe("wiki").ok()
		r.settle(keyed.deploy().text("approval", "id"), true).ok()
		use := keyed.deploy().is(200, "approved").text("decision_id")
		r.acrossRestart(func() {
			equal(t, "a retry", keyed.deploy().is(200, "approved").text("decision_id"), use)
			equal(t, "no key", r.a.deploy().text("decision"), "ask_user")
			equal(t, "a retry after asking anew", keyed.deploy().text("decision_id"), use)
		})
		r.revoke("wiki").ok()
		equal(t, "a retry after a revocation", keyed.deploy().text("decision"), "block")
	})
}

func TestApprovalExpires(t *testing.T) {
	t.Parallel()
	withRemedies(t, func(r remedies) {
		id := r.a.asksToDeploy()
		// On a slow machine it expires before the grant, and must then end the same.
		if granted := r.settle(id, true); granted.status != 200 {
			granted.is(403, "expired")
		}
		eventually(t, "the approval expires", func() bool { return r.approvalStates()[0] == "expired" })
		r.acrossRestart(func() {
			r.settle(id, true).is(403, "expired")
			equal(t, "expired", r.a.deploy().text("decision"), "ask_user")
		})
	}, "-d", config(t, "{gate: {approval_seconds: 1}}"))
}

func TestApprovalIsVoidAfterARevocation(t *testing.T) {
	t.Parallel()
	for _, profile := range []string{"default", "paper"} {
		t.Run(profile, func(t *testing.T) {
			withRemedies(t, func(r remedies) {
				r.b.observe("wiki").ok()
				summary := r.b.write("It passed.").id()
				r.a.get(summary).ok()
				propose := func(action string) answer {
					return r.a.post("/decide", object{"action": object{"type": action, "risk": "high"}})
				}
				granted, pending := propose("deploy").text("approval", "id"), propose("migrate").text("approval", "id")
				r.settle(granted, true).ok()
				r.revoke("wiki").ok()
				r.acrossRestart(func() {
					mentions(t, r.do("GET", "/approvals?state=void", nil).ok().raw, granted, pending)
					r.settle(pending, true).is(403, "void")
					omits(t, propose("deploy").ok().raw, `"allow"`)
				})
			}, "--profile", profile)
		})
	}
}

func TestApprovalNeverOverridesABlockOrARefusal(t *testing.T) {
	t.Parallel()
	withRemedies(t, func(r remedies) {
		r.settle(r.a.asksToDeploy(), true).ok()
		r.a.observe("page").ok()
		refused, withdrawn := r.b.asksToDeploy(), r.checker.asksToDeploy()
		r.settle(refused, false).ok()
		r.settle(withdrawn, true).ok()
		r.settle(withdrawn, false).ok()
		r.acrossRestart(func() {
			blocked := r.a.deploy()
			equal(t, "a later block", blocked.ruling(), "block 1 [untrusted]")
			r.settle(blocked.text("decision_id"), true).is(403, "only an ask_user")
			r.settle(r.a.decide("ticket").is(200, "reverify").text("decision_id"), true).is(403, "only an ask_user")
			equal(t, "refused", r.b.deploy().outcomeAndReason(), "block refused")
			equal(t, "taken back", r.checker.deploy().outcomeAndReason(), "block refused")
			r.settle(refused, true).is(403, "refused")
		})
	})
}

func TestApprovalCommandsShowTheExactActionSafely(t *testing.T) {
	t.Parallel()
	withRemedies(t, func(r remedies) {
		mentions(t, r.cli("approvals", "list").ok(t), "0 approvals")
		r.a.observe("wiki").ok()
		args := object{"to": "new@else.org", "memo": "a&b\x1b[2J\u202e"}
		id := r.a.decide("pay", args).text("approval", "id")
		elsewhere := r.server.space("t", "a").agent("a").decide("deploy").text("approval", "id")
		list := func(flags ...string) []string {
			return jsonOf(t, r.cli(append([]string{"approvals", "list", "-f", "json"}, flags...)...), 0).each("approvals", "id")
		}
		equal(t, "all spaces", list(), []string{elsewhere, id})
		equal(t, "one space", list("--space", "s"), []string{id})
		shown := r.cli("approvals", "list").ok(t)
		mentions(t, shown, `{"memo":"a&b\u001b[2J\u202e","to":"new@else.org"}`, `argument to = "new@else.org": of unknown origin [at fault]`)
		omits(t, shown, "\x1b", "\u202e")
		mentions(t, r.cli("explain", id).ok(t), "approval "+id, "of unknown origin")

		r.cli("approvals", "grnat", id).fails(t, "grnat")
		r.cli("approvals", "list", "--state", "open").fails(t, "state")
		r.cli("approvals", "grant", "absent").fails(t, "no decision")
		mentions(t, r.cli("approvals", "grant", id, "--by", "dana").ok(t), "granted, answered by dana")
		equal(t, "refused", jsonOf(t, r.cli("approvals", "refuse", elsewhere, "-f", "json"), 0).text("state"), "refused")
		equal(t, "pending", list(), nil)
		equal(t, "any state", len(list("--state", "all")), 2)
		mentions(t, r.cli("explain", r.a.decide("pay", args).text("decision_id")).ok(t), "ALLOW", "a person granted")
	})
}
