package e2e

import (
	"compress/gzip"
	"encoding/json"
	"flag"
	"io"
	"slices"
	"strings"
	"testing"
)

var rewriteFixture = flag.Bool("write-fixture", false, "write testdata/v3 anew; never once that format is released")

const (
	version1Dir = "testdata/v1/"
	version2Dir = "testdata/v2/"
	version3Dir = "testdata/v3/"
	// The one approval in version 1's fixture is used, so that nothing in it can expire.
	version1Settings = `{tools: {ticket: {risk: medium}}, verify: {verifiers: {b: 0.9}}}`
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

func unpacked(t *testing.T, path string) string {
	t.Helper()
	packed, err := gzip.NewReader(strings.NewReader(readFile(t, path)))
	check(t, err)
	stored, err := io.ReadAll(packed)
	check(t, err)
	return string(stored)
}

// fixtureServer is a stopped server whose folder holds a fixture's store.
func fixtureServer(t *testing.T, dir string, args ...string) *server {
	s := newServer(t, args...)
	writeFile(t, s.dataFile(), unpacked(t, dir+"graph.db.gz"))
	return s
}

func (s *server) answersAsRecorded(dir string) {
	t := s.t
	var probes []fixtureProbe
	check(t, json.Unmarshal([]byte(readFile(t, dir+"answers.json")), &probes))
	s.cli("audit", "verify", "--heads", absolute(t, dir+"heads.json")).ok(t)
	for _, probe := range probes {
		got := probe.ask(s)
		equal(t, probe.What, got.status, probe.Status)
		for field, want := range probe.Fields {
			equal(t, probe.What+": "+field, got.field(field), want)
		}
	}
	s.cli("audit", "verify").ok(t)
}

func TestAVersion1StoreOpensAndAnswersTheSame(t *testing.T) {
	t.Parallel()
	settings := config(t, version1Settings)
	backup := absolute(t, version1Dir+"backup.jsonl")
	mentions(t, readFile(t, backup), `"space":{`, `"source":{`, `"memory":{`, `"read":{`, `"revoke":{`, `"decision":{`, `"verify":{`,
		`"answer":{`, `"erase":{`, `"token":{`, `"vectors":[`, `"withdrawn":true`, `"expired":true`, `"retry_key"`,
		`"observation"`, `"tool_output"`, `"message"`, `"summary"`, `"release"`)

	for _, s := range []*server{fixtureServer(t, version1Dir, "-d", settings).start(), restoredServer(t, backup, "-d", settings)} {
		equal(t, "approvals", caller{server: s, token: operatorToken, space: "s"}.approvalStates(), []string{"used"})
		// All is the same but the header's version, the vectors included.
		equal(t, "its backup", readFile(t, s.backup()), strings.Replace(readFile(t, backup), `"mapgraph_backup":1`, `"mapgraph_backup":3`, 1))
		s.answersAsRecorded(version1Dir)
	}
}

// version2Fields are those that version 1 lacks, by their paths in a line of a backup.
var version2Fields = []string{
	"record.run_for.user", "record.run_for.attributes", "record.delete.id", "record.delete.expired",
	"record.source.user", "record.source.created",
	"record.memory.attribution.derived", "record.memory.attribution.unaccounted", "record.memory.user",
	"record.memory.replaces", "record.memory.expires", "record.memory.created", "text.metadata",
	"record.revoke.exposed", "record.erase.user", "record.erase.exposed", "record.token.user", "record.token.attributes",
	"record.answer.remember.for", "record.answer.remember.until", "record.answer.remember.from", "text.remembered", "record.withdraw.decision",
}

func TestAVersion2StoreOpensAndAnswersTheSame(t *testing.T) {
	t.Parallel()
	opensAndAnswersTheSame(t, version2Dir, version2Fields)
}

func TestAVersion3StoreOpensAndAnswersTheSame(t *testing.T) {
	t.Parallel()
	if *rewriteFixture {
		writeFixture(t)
	}
	opensAndAnswersTheSame(t, version3Dir, slices.Concat(version2Fields, version3Fields))
}

func opensAndAnswersTheSame(t *testing.T, dir string, fields []string) {
	backup := absolute(t, dir+"backup.jsonl")
	held := map[string]bool{}
	for line := range strings.Lines(readFile(t, backup)) {
		collectFields(answer{raw: line}.field(), "", held)
	}
	for _, field := range fields {
		equal(t, "the fixture holds "+field, held["."+field], true)
	}
	fixtureServer(t, dir, "--profile", "everyday").start().answersAsRecorded(dir)
	restoredServer(t, backup, "--profile", "everyday").answersAsRecorded(dir)
}

func collectFields(value any, path string, held map[string]bool) {
	held[path] = true
	fields, _ := value.(object)
	for name, inner := range fields {
		collectFields(inner, path+"."+name, held)
	}
}
