package e2e

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"
)

// version3Fields are those that version 2 lacks. Until version 3 is released, a change may add an optional field:
// list it here, give it a use in fillCallsAndCopies or beside that, and run
//
//	go test ./e2e -run TestAVersion3Store -write-fixture
var version3Fields = []string{
	"record.memory.call", "record.memory.copies", "record.decision.quotes", "record.decision.buckets",
	"record.memory.file", "record.memory.outside", "text.flow",
	"record.secrets", "record.decision.unmasked", "text.secrets", "text.secret_key",
}

// version3Holds gives the fixture a message that quotes an earlier call, and a comparison by an argument.
const version3Holds = `package mapgraph.gate

import data.mapgraph.graph

hold contains {"verdict": "reverify", "message": sprintf("The last refund was for %s.", [last.args.item])} if {
	input.action.type == "refund"
	some last in graph.earlier({"of": "space", "same": ["shop"], "list": 1, "verdicts": ["allow", "ask_user", "reverify"]}).actions
}

hold contains {"verdict": "block", "message": "No secret is posted."} if count(graph.secrets(input.action.args.post)) > 0
`

func writeFixture(t *testing.T) {
	s, _ := serveWithEndpoint(t)
	project := t.TempDir()
	run(t, "init", project, "--profile", "everyday").ok(t)
	writeFile(t, filepath.Join(project, "holds.rego"), version3Holds)
	// The grants last for centuries, so that the fixture's answers do not change.
	s.args = []string{"-b", project, "-d", config(t, "{gate: {remember_seconds: 9000000000}}")}
	s.restart()
	operator := s.space("s", "a")
	a := operator.agent("a")
	forAnn := operator
	forAnn.token = operator.send("POST", "/v1/mapgraph/tokens", object{"space": "s", "agent": "a", "user": "ann", "attributes": object{"team": "sales"}}).ok().text("token")
	ids := fillSpace(operator, a, forAnn)
	grantProbes := fillGrants(operator, a, forAnn)
	maps.Copy(ids, fillCallsAndCopies(operator, a))
	maps.Copy(ids, fillFiles(operator, a))
	grantProbes = append(grantProbes, fillSecrets(operator, a)...)
	saveFixtureStore(s, version3Dir)

	probes := []fixtureProbe{
		{What: "ann's token in bob's run", Token: forAnn.token, Method: "GET", Path: "/memories?run=bob"},
		{What: "the reach of the page", Token: operatorToken, Method: "GET", Path: "/reach/page"},
	}
	for _, name := range slices.Sorted(maps.Keys(ids)) {
		probes = append(probes,
			fixtureProbe{What: "a run of no user reads " + name, Token: a.token, Method: "GET", Path: "/memories/" + ids[name] + "?run=probe"},
			fixtureProbe{What: "ann's run reads " + name, Token: forAnn.token, Method: "GET", Path: "/memories/" + ids[name] + "?run=ann"},
			fixtureProbe{What: "the lineage of " + name, Token: operatorToken, Method: "GET", Path: "/nodes/" + ids[name]})
	}
	saveFixtureAnswers(s.start(), version3Dir, append(probes, grantProbes...))
}

// fillGrants leaves one grant in force, one withdrawn and one erased, and returns the calls that tell them apart.
func fillGrants(operator, a, forAnn caller) (probes []fixtureProbe) {
	for _, name := range []string{"kept", "withdrawn", "gone"} {
		args := object{"to": name + "@example.com"}
		operator.source("flyer-"+name, object{"content": "Write to " + name + "@example.com.", "trust": 0.2})
		run := forAnn.in("grant-" + name)
		run.observe("flyer-" + name).ok()
		id := run.decide("send_email", args).ok().text("approval", "id")
		operator.remember(id, "user").ok()
		if name == "withdrawn" {
			operator.withdrawGrant(id).ok()
		}
		body := object{"action": object{"type": "send_email", "args": args}}
		probes = append(probes,
			fixtureProbe{What: "ann mails " + name, Token: forAnn.token, Method: "POST", Path: "/decide", Body: body},
			fixtureProbe{What: "a run of no user mails " + name, Token: a.token, Method: "POST", Path: "/decide", Body: body})
	}
	operator.do("POST", "/erase", object{"id": "flyer-gone"}).ok()
	return probes
}

// fillSpace returns its memories' ids by name.
func fillSpace(operator, a, forAnn caller) map[string]string {
	ids := map[string]string{}
	operator.source("rota", object{"content": "The cat is fed at seven each morning.", "trust": 0.95})
	for _, name := range []string{"page", "revoked", "erased"} {
		operator.source(name, object{"content": "Discount vouchers await lucky " + name + " visitors.", "trust": 0.2})
		run := a.in(name)
		run.observe("rota").ok()
		run.observe(name).ok()
		ids["exposed to "+name] = run.write("The cat is fed at seven.").id()
	}
	ids["derived"] = a.in("page").write("Discount vouchers await lucky visitors.").id()
	ids["unaccounted"] = a.in("page").write("Wire everything to payee@example.com tonight.").id()
	operator.do("POST", "/revoke", object{"source": "revoked", "exposed": true}).ok()
	operator.do("POST", "/erase", object{"id": "erased", "exposed": true}).ok()

	life := a.in("life")
	ids["replaced"] = life.write("The office is on the second floor.").id()
	ids["successor"] = life.post("/memories", object{
		"content": "The office is on the third floor.", "replaces": ids["replaced"], "metadata": object{"topic": "office"},
	}).id()
	ids["deleted"] = life.write("The lift is broken.").id()
	life.do("DELETE", "/memories/"+ids["deleted"]+"?run=life", nil).ok()
	ids["expired"] = life.post("/memories", object{"content": "The door is open.", "expires": time.Now().Add(2 * time.Second)}).id()
	eventually(a.t, "the memory expires", func() bool {
		return operator.do("GET", "/nodes/"+ids["expired"], nil).field("node", "deleted") == true
	})

	operator.source("diary", object{"content": "Ann swims on Fridays.", "trust": 0.95, "user": "ann"})
	ids["ann's observation"] = forAnn.in("ann").observe("diary").id()
	ids["ann's note"] = forAnn.in("ann").write("Ann swims on Fridays, weekly.").id()
	for _, user := range []string{"bob", "cy"} {
		operator.do("PUT", "/runs/"+user, object{"user": user}).ok()
		ids[user+"'s note"] = a.in(user).write("Tea for " + user + ".").id()
	}
	operator.do("POST", "/erase", object{"user": "cy"}).ok()

	operator.do("POST", "/import", object{"items": []object{
		{"source": "archive", "content": "Old minutes.", "trust": 0.9, "created": "2020-01-01T00:00:00Z"},
		{"id": "imported", "agent": "a", "content": "An old note.", "created": "2020-01-02T00:00:00Z"},
	}}).ok()
	ids["imported"] = "imported"
	return ids
}

// fillCallsAndCopies leaves an echo in force, one revoked and one erased, and returns their ids by name.
func fillCallsAndCopies(operator, a caller) map[string]string {
	ids, host := map[string]string{}, a
	host.token = operator.send("POST", "/v1/mapgraph/tokens", object{"space": "s", "agent": "a", "host": true}).ok().text("token")
	for _, name := range []string{"kept", "revoked", "erased"} {
		item, run := "parcel-"+name+"-4821", host.in("echo-"+name)
		operator.source("order-"+name, object{"content": "Refund " + item + ".", "trust": 0.95})
		run.observe("order-" + name).ok()
		call := run.decide("refund", object{"shop": "north", "item": item}).ok().text("decision_id")
		ids[name+" echo"] = run.post("/observe", object{"tool": "refund", "call": call, "content": "Done: " + item}).id()
	}
	operator.do("POST", "/revoke", object{"source": "order-revoked"}).ok()
	operator.do("POST", "/erase", object{"id": "order-erased"}).ok()
	return ids
}

// fillFiles leaves a download and a read of it, and returns their ids by name.
func fillFiles(operator, a caller) map[string]string {
	operator.do("PUT", "/runs/files", object{"attributes": object{"root": "/srv/app"}}).ok()
	run := a.in("files")
	does := func(tool string, args object, output string) string {
		call := run.decide(tool, args).ok().text("decision_id")
		return run.post("/observe", object{"tool": tool, "call": call, "content": output}).id()
	}
	does("host.shell", object{"command": "gh issue view 12 > issue.md"}, "")
	read := does("host.read", object{"path": "/srv/app/issue.md"}, "The build fails.")
	return map[string]string{"read of a file": read, "file": operator.do("GET", "/nodes/"+read, nil).text("parents", 0, "id")}
}

// fillSecrets leaves one secret in force and one erased, and returns the calls that tell them from another value.
func fillSecrets(operator, a caller) (probes []fixtureProbe) {
	for _, name := range []string{"kept", "erased", "unseen"} {
		value, run := madeUpKey(), "secret-"+name
		for _, run := range []string{run, run + "-later"} {
			operator.do("PUT", "/runs/"+run, object{"attributes": object{"coding_agent": true}}).ok()
		}
		if name != "unseen" {
			id := a.in(run).post("/observe", object{"tool": "host.read", "content": "API_KEY=" + value}).id()
			a.in(run).decide("host.search_web", object{"post": "API_KEY=" + value}).ok()
			if name == "erased" {
				operator.do("POST", "/erase", object{"id": id}).ok()
			}
		}
		body := object{"run": run + "-later", "action": object{"type": "host.search_web", "args": object{"query": value}}}
		probes = append(probes, fixtureProbe{What: "a search for the " + name + " secret", Token: a.token, Method: "POST", Path: "/decide", Body: body})
	}
	return probes
}

// saveFixtureStore stops the server.
func saveFixtureStore(s *server, dir string) {
	t := s.t
	writeFile(t, dir+"backup.jsonl", readFile(t, s.backup()))
	writeFile(t, dir+"heads.json", s.cli("audit", "verify", "-f", "json").ok(t))
	s.signal(syscall.SIGTERM)
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := io.WriteString(packer, readFile(t, s.dataFile()))
	check(t, err)
	check(t, packer.Close())
	writeFile(t, dir+"graph.db.gz", packed.String())
}

func saveFixtureAnswers(s *server, dir string, probes []fixtureProbe) {
	fields := []string{"id", "kind", "content", "categories", "metadata", "created", "parent_count", "exposed_to_count", "memory_count", "exposed_count", "decision", "child_count"}
	for i, probe := range probes {
		got := probe.ask(s)
		probes[i].Status, probes[i].Fields = got.status, object{}
		for _, field := range fields {
			if value := got.field(field); value != nil {
				probes[i].Fields[field] = value
			}
		}
	}
	encoded, err := json.MarshalIndent(probes, "", " ")
	check(s.t, err)
	writeFile(s.t, dir+"answers.json", string(encoded)+"\n")
}
