package e2e

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"flag"
	"io"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

var writeFixture = flag.Bool("write-fixture", false, "write testdata/v1 anew; never once the format is released")

const (
	fixtureDir = "testdata/v1/"
	// The one approval in the fixture is used, so that nothing in it can expire.
	fixtureSettings = `{tools: {ticket: {risk: medium}}, verify: {verifiers: {b: 0.9}}}`
)

// fixtureProbe is a request, and what the release that wrote the fixture answered.
type fixtureProbe struct {
	What, Token, Method, Path, Key string
	Body, Fields                   object
	Status                         int
}

func (p fixtureProbe) ask(s *server) answer {
	c := caller{server: s, token: p.Token, space: "s", key: p.Key}
	if p.Body == nil {
		return c.do(p.Method, p.Path, nil)
	}
	return c.do(p.Method, p.Path, p.Body)
}

func TestAVersion1StoreOpensAndAnswersTheSame(t *testing.T) {
	settings := config(t, fixtureSettings)
	if *writeFixture {
		writeVersion1Fixture(t, settings)
	}
	var probes []fixtureProbe
	check(t, json.Unmarshal([]byte(readFile(t, fixtureDir+"answers.json")), &probes))
	backup, err := filepath.Abs(fixtureDir + "backup.jsonl")
	check(t, err)
	mentions(t, readFile(t, backup), `"space":{`, `"source":{`, `"memory":{`, `"read":{`, `"revoke":{`, `"decision":{`, `"verify":{`,
		`"answer":{`, `"erase":{`, `"token":{`, `"vectors":[`, `"withdrawn":true`, `"expired":true`, `"retry_key"`,
		`"observation"`, `"tool_output"`, `"message"`, `"summary"`, `"release"`)

	packed, err := gzip.NewReader(strings.NewReader(readFile(t, fixtureDir+"graph.db.gz")))
	check(t, err)
	stored, err := io.ReadAll(packed)
	check(t, err)
	opened := newServer(t, "-d", settings)
	writeFile(t, opened.dataFile(), string(stored))

	for _, s := range []*server{opened.start(), restoredServer(t, backup, "-d", settings)} {
		s.cli("audit", "verify", "--heads", filepath.Join(filepath.Dir(backup), "heads.json")).ok(t)
		equal(t, "approvals", caller{server: s, token: operatorToken, space: "s"}.approvalStates(), "[used]")
		for _, probe := range probes {
			got := probe.ask(s)
			equal(t, probe.What, got.status, probe.Status)
			for field, want := range probe.Fields {
				equal(t, probe.What+": "+field, got.field(field), want)
			}
		}
		s.cli("audit", "verify").ok(t)
	}
}

func writeVersion1Fixture(t *testing.T, settings string) {
	s, _ := serveWithEndpoint(t)
	s.args = []string{"-d", settings}
	s.restart()
	operator := s.space("s", "a", "b")
	a, b, stranger := operator.agent("a"), operator.agent("b"), s.space("other", "a").agent("a")
	withdrawn := operator.send("POST", "/v1/mapgraph/tokens", object{"space": "s", "agent": "a"})
	operator.send("DELETE", "/v1/mapgraph/tokens/"+withdrawn.id(), nil).ok()

	seen := map[string]string{}
	for id, trust := range map[string]float64{"page": 0.2, "vouched": 0.2, "revoked": 0.95, "erased": 0.95, "lapsed": 0.95, "contract": 0.95} {
		operator.source(id, object{"content": "The " + id + " text.", "trust": trust})
		seen[id] = a.in(id).observe(id).id()
	}
	operator.source("wiki", object{"content": "Release 4.2 passed.", "trust": 0.75})
	operator.source("salary", object{
		"content": "Dana leads the team, on 91,000.", "trust": 0.95,
		"owner": "a", "scope": []string{"a"}, "tags": []string{"private"}, "private_values": []string{"91,000"},
	})
	seen["salary"] = a.in("salary").observe("salary").id()
	seen["release"] = a.in("salary").release("salary", "Dana leads the team.").id()
	seen["summary"] = a.in("page").post("/memories", object{"content": "A cat. 配置已更新", "kind": "summary"}).id()
	seen["tool"] = a.in("tool").post("/observe", object{"tool": "ticket", "content": "Ticket 7."}).id()
	seen["message"] = a.writeOnce("once").id()
	b.in("reader").retrieve("cat").ok()
	b.vouch(seen["vouched"], 0.9).ok()
	operator.settle(a.in("deploy").asksToDeploy(), true).ok()
	a.in("deploy").deploy().is(200, "approved")
	operator.revoke("revoked").ok()
	operator.source("lapsed", object{"content": "The lapsed text.", "trust": 0.95, "expires": "2020-01-01T00:00:00Z"})
	operator.do("POST", "/erase", object{"id": "erased"}).ok()

	writeFile(t, fixtureDir+"backup.jsonl", readFile(t, s.backup()))
	writeFile(t, fixtureDir+"heads.json", s.cli("audit", "verify", "-f", "json").ok(t))
	s.signal(syscall.SIGTERM)
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := io.WriteString(packer, readFile(t, s.dataFile()))
	check(t, err)
	check(t, packer.Close())
	writeFile(t, fixtureDir+"graph.db.gz", packed.String())

	probes := []fixtureProbe{
		{What: "a retried write", Token: a.token, Method: "POST", Path: "/memories", Key: "once", Body: object{"content": "once", "run": "once"}},
		{What: "a withdrawn token", Token: withdrawn.text("token"), Method: "GET", Path: "/memories/" + seen["contract"]},
		{What: "another space's token", Token: stranger.token, Method: "GET", Path: "/memories/" + seen["contract"]},
	}
	for name, id := range seen {
		probes = append(probes, fixtureProbe{What: "b reads " + name, Token: b.token, Method: "GET", Path: "/memories/" + id + "?run=probe"},
			fixtureProbe{What: "a acts in run " + name, Token: a.token, Method: "POST", Path: "/decide", Body: object{"run": name, "action": object{"type": "ticket"}}})
	}
	s.start()
	for i, probe := range probes {
		got := probe.ask(s)
		probes[i].Status, probes[i].Fields = got.status, object{}
		for _, field := range []string{"id", "kind", "content", "trust", "categories", "writer", "decision", "rule", "causes"} {
			if value := got.field(field); value != nil {
				probes[i].Fields[field] = value
			}
		}
	}
	encoded, err := json.MarshalIndent(probes, "", " ")
	check(t, err)
	writeFile(t, fixtureDir+"answers.json", string(encoded)+"\n")
}
