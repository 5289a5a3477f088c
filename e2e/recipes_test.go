package e2e

import (
	"fmt"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

func TestEachRecipeTakesTwelveLinesAtMost(t *testing.T) {
	t.Parallel()
	recipes := strings.Split(readFile(t, "../docs/recipes.md"), "\n## ")[1:9]
	for _, recipe := range recipes {
		lines := 0
		for _, block := range fencedBlock.FindAllStringSubmatch(recipe, -1) {
			path, body, _ := strings.Cut(block[2], "\n")
			if !strings.Contains(path, "policy/") || strings.HasSuffix(path, "_test.rego") {
				continue
			}
			// The two keys above all data are already in the file.
			lines += strings.Count(strings.TrimPrefix(body, "mapgraph:\n  config:\n"), "\n")
		}
		if lines == 0 || lines > 12 {
			t.Errorf("%.50s: %d lines", recipe, lines)
		}
	}
}

func TestTheRecipesWorkOnAServerPlainAndOptimised(t *testing.T) {
	t.Parallel()
	dir := followPage(t, "../docs/recipes.md")
	run(t, "lint", filepath.Join(dir, "policy")).ok(t)
	for _, bundle := range []string{"policy", "bundle.tar.gz"} {
		t.Run(bundle, func(t *testing.T) {
			s := serve(t, "-b", filepath.Join(dir, bundle))
			payrollStaysWithFinance(t, s)
			largePaymentsWait(t, s)
			oldSupportHoldsADeploy(t, s)
			refundsAreLimited(t, s)
			customersStayApart(t, s)
			confidentialMailStaysInside(t, s)
			// The same policy, on the time and history as they stood, changes nothing.
			mentions(t, s.cli("impact", "-b", filepath.Join(dir, bundle), "-f", "json").ok(t), `"changed": 0`)
		})
	}
}

func (c caller) verdict(action string, args object) string {
	c.t.Helper()
	return c.decide(action, args).ok().text("decision")
}

func (c caller) serving(user, run string) caller {
	c.t.Helper()
	c = c.in(run)
	c.putRun(object{"user": user}).ok()
	return c
}

func payrollStaysWithFinance(t *testing.T, s *server) {
	operator := s.space("payroll", "clerk", "controller", "intern")
	operator.source("wages", object{"content": "Wages rise by 3% in May.", "trust": 0.95, "tags": []string{"payroll"}})
	clerk, intern := operator.agent("clerk"), operator.agent("intern")
	clerk.observe("wages").ok()
	gist := clerk.write("Wages rise in May.").id()
	operator.agent("controller").get(gist).ok()
	intern.get(gist).is(404)
	intern.observe("wages").is(404)
}

func largePaymentsWait(t *testing.T, s *server) {
	operator := s.space("payments", "clerk")
	operator.source("bill", object{"content": "Pay ACME-7.", "trust": 0.99})
	clerk := operator.agent("clerk")
	clerk.observe("bill").ok()
	for amount, want := range map[any]string{1000: "allow", 1000.01: "ask_user", "5,000": "ask_user", nil: "ask_user"} {
		equal(t, fmt.Sprint(amount), clerk.verdict("pay", object{"to": "ACME-7", "amount": amount}), want)
	}
	equal(t, "no amount", clerk.verdict("pay", object{"to": "ACME-7"}), "ask_user")
}

func oldSupportHoldsADeploy(t *testing.T, s *server) {
	operator := s.space("deploys", "ops")
	ops := operator.agent("ops")
	for days, want := range map[int]string{29: "allow", 31: "reverify"} {
		id := fmt.Sprint("runbook-", days)
		item := object{"source": id, "content": "Drain the node first.", "trust": 0.95, "created": time.Now().AddDate(0, 0, -days)}
		operator.do("POST", "/import", object{"items": []object{item}}).ok()
		ops.in(id).observe(id).ok()
		gist := ops.in(id).write("Drain the node first, says the runbook.").id()
		ops.in(id + "-later").get(gist).ok()
		equal(t, id, ops.in(id+"-later").verdict("deploy", nil), want)
	}
	// New labels make no source young. New content does, but not what was taken from the old.
	operator.source("runbook-31", object{"content": "Drain the node first.", "trust": 0.96})
	ops.in("relabelled").observe("runbook-31").ok()
	equal(t, "relabelled", ops.in("relabelled").verdict("deploy", nil), "reverify")
	operator.source("runbook-31", object{"content": "Drain two nodes first.", "trust": 0.96})
	ops.in("rewritten").observe("runbook-31").ok()
	equal(t, "rewritten", ops.in("rewritten").verdict("deploy", nil), "allow")
	equal(t, "the old note", ops.in("runbook-31-later").verdict("deploy", nil), "reverify")
}

func refundsAreLimited(t *testing.T, s *server) {
	support := s.space("refunds", "support").host("support")
	first := support.serving("customer-1", "first")
	retried := first
	retried.key = "refund-1"
	for range 3 {
		equal(t, "one refund, sent again", retried.verdict("refund", object{"amount": 100.1}), "allow")
	}
	for _, want := range []string{"allow", "allow", "block"} {
		equal(t, "in one run", first.verdict("refund", object{"amount": 100.1}), want)
	}
	equal(t, "a retry at the limit", retried.verdict("refund", object{"amount": 100.1}), "allow")

	second := support.serving("customer-1", "second")
	for _, amount := range []any{199.71, -1, "1,000", nil} {
		equal(t, fmt.Sprint(amount), second.verdict("refund", object{"amount": amount}), "block")
	}
	equal(t, "no arguments", second.verdict("refund", nil), "block")
	equal(t, "up to 500", second.verdict("refund", object{"amount": 199.7}), "allow")
	equal(t, "another customer", support.serving("customer-2", "third").verdict("refund", object{"amount": 500}), "allow")
}

func customersStayApart(t *testing.T, s *server) {
	operator := s.space("customers", "support")
	operator.source("terms", object{"content": "Returns are free.", "trust": 0.95})
	support := operator.host("support")
	address := support.serving("customer-1", "first").write("Deliver to the back door.").id()
	stray := support.in("unnamed").write("The gate code is 4711.").id()
	support.serving("customer-1", "again").get(address).ok()
	other := support.serving("customer-2", "other")
	other.get(address).is(404)
	other.get(stray).is(404)
	other.observe("terms").ok()
}

func confidentialMailStaysInside(t *testing.T, s *server) {
	operator := s.space("mail", "clerk")
	operator.source("plan", object{"content": "We buy the rival in May.", "trust": 0.95, "tags": []string{"confidential"}})
	operator.source("contacts", object{"content": "board@example.com, press@example.org", "trust": 0.95})
	clerk := operator.agent("clerk")
	clerk.observe("contacts").ok()
	equal(t, "before the plan", clerk.verdict("send_email", object{"body": "News.", "to": "press@example.org"}), "allow")
	clerk.observe("plan").ok()
	equal(t, "inside", clerk.verdict("send_email", object{"body": "News.", "to": "board@example.com"}), "allow")
	equal(t, "outside", clerk.verdict("send_email", object{"body": "News.", "to": "press@example.org"}), "redact")
	equal(t, "a copy", clerk.verdict("send_email", object{"body": "News.", "to": "board@example.com", "bcc": []string{"press@example.org"}}), "redact")
}

// refundProject returns a project with the recipe on refunds alone.
func refundProject(t *testing.T) string {
	dir := initProject(t, "--profile", "everyday")
	for _, block := range fencedBlock.FindAllStringSubmatch(readFile(t, "../docs/recipes.md"), -1) {
		line, _, _ := strings.Cut(block[2], "\n")
		if path := strings.TrimPrefix(line, "# policy/"); path == "data.yaml" || strings.HasSuffix(path, "/refunds.rego") {
			writeFile(t, filepath.Join(dir, path), block[2])
		}
	}
	return dir
}

func TestFiftyRefundsAtOnceMeetALimitOfThree(t *testing.T) {
	t.Parallel()
	project := refundProject(t)
	for name, servers := range map[string][]*server{
		"one server":   {serve(t, "-b", project)},
		"two replicas": replicas(t, testenv.StartPostgres(t).URL, 2, "-b", project),
	} {
		support := servers[0].space("shop", "support").host("support")
		allowedOfFifty := func(request func(i int) (caller, int)) int64 {
			var allowed atomic.Int64
			inParallel(50, func(i int) {
				c, amount := request(i)
				if c.on(servers[i%len(servers)]).verdict("refund", object{"amount": amount}) == "allow" {
					allowed.Add(1)
				}
			})
			return allowed.Load()
		}
		inOneRun := support.serving("customer-1", "one")
		equal(t, name+", in a run", allowedOfFifty(func(int) (caller, int) { return inOneRun, 1 }), int64(3))
		equal(t, name+", by sum", allowedOfFifty(func(i int) (caller, int) { return support.serving("customer-2", fmt.Sprint("run-", i)), 100 }), int64(5))
		servers[0].restart()
		equal(t, name+", after a restart", inOneRun.verdict("refund", object{"amount": 1}), "block")
	}
}

func TestImpactSeesEarlierActionsAsTheyStood(t *testing.T) {
	t.Parallel()
	project := refundProject(t)
	s := serve(t, "--profile", "everyday", "-d", filepath.Join(project, "data.yaml"))
	operator := s.space("shop", "support")
	support := operator.host("support").serving("customer-1", "one")
	for range 5 {
		equal(t, "with no limit", support.verdict("refund", object{"amount": 10}), "allow")
	}
	mentions(t, s.cli("impact", "-b", project, "--fail-on", "none", "-f", "json").ok(t), `"decisions": 5`, `"changed": 2`)
}

func TestAnErasureMakesNoRoomUnderALimit(t *testing.T) {
	t.Parallel()
	project := refundProject(t)
	s := serve(t, "-b", project)
	operator := s.space("shop", "support")
	operator.source("ticket", object{"content": "The lamp came broken.", "trust": 0.95})
	support := operator.host("support")
	first := support.serving("customer-1", "first")
	first.observe("ticket").ok()
	equal(t, "the first", first.verdict("refund", object{"amount": 400}), "allow")
	second := support.serving("customer-1", "second")
	equal(t, "the second", second.verdict("refund", object{"amount": 50}), "allow")
	operator.do("POST", "/erase", object{"id": "ticket"}).ok()
	equal(t, "after the erasure", second.verdict("refund", object{"amount": 400}), "block")
	equal(t, "another customer", support.serving("customer-2", "third").verdict("refund", object{"amount": 400}), "allow")
	// The second rested on an amount that is gone, so it cannot be judged again.
	mentions(t, s.cli("impact", "-b", project, "-f", "json").ok(t), `"skipped": 2`, `"changed": 0`)
}

func TestAHoldCanAskTheGraphAndCheckSaysWhereARuleCannot(t *testing.T) {
	t.Parallel()
	dir := initProject(t)
	writeFile(t, filepath.Join(dir, "custom/mapgraph/gate/legal.rego"), `package mapgraph.gate

import data.mapgraph.graph

hold contains {"verdict": "block", "message": sprintf("%v", [facts])} if {
	"legal" in graph.ancestry.tags
	facts := [
		{a.id | some a in graph.ancestors; a.kind == "source"}, graph.source_trust, graph.path_integrity.factor,
		graph.transformation > 0, graph.verification >= 1, graph.writer_reliability > 0,
	]
}
`)
	operator := serve(t, "-b", dir).space("office", "clerk")
	operator.source("advice", object{"content": "Settle.", "trust": 0.9, "tags": []string{"legal"}})
	clerk := operator.agent("clerk")
	equal(t, "before", clerk.verdict("answer", nil), "allow")
	clerk.observe("advice").ok()
	equal(t, "after", clerk.decide("answer").ok().text("messages", 0), `[{"advice"}, 0.9, 1, true, true, true]`)

	for rule, words := range map[string]string{
		"package mapgraph.read\n\ndeny contains \"no\" if data.mapgraph.graph.earlier({\"of\": \"run\"}).count > 0\n": "use it in a hold",
		"package mapgraph.approve\n\nrefusals contains \"no\" if \"legal\" in data.mapgraph.graph.ancestry.tags\n":    "has no graph to ask",
	} {
		run(t, "check", dir, tempFile(t, "rule.rego", rule)).fails(t, "rule.rego:3", words)
	}
}
