package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

func TestOperatorCommandsKeepAwkwardTextInert(t *testing.T) {
	t.Parallel()
	x := newAwkwardSpace(t)
	stricter := config(t, "{gate: {shadow: true}}")
	for _, args := range [][]string{
		{"lineage", "--space", x.space, x.summary},
		{"lineage", "--space", x.space, x.source, "--descendants"},
		{"revoke", "--space", x.space, x.source, "--dry-run"},
		{"explain", x.decision},
		{"impact", "-d", stricter, "--fail-on", "none"},
		{"approvals", "list", "--state", "all"},
		{"token", "list"},
		{"erase", "--space", x.space, x.source, "--dry-run"},
		{"audit", "verify"},
		{"revoke", "--space", x.space, x.source},
	} {
		if args[0] == "approvals" {
			asker := x.agent("writer" + awkward).in("asks" + awkward)
			asker.decide("action"+awkward, object{"key" + awkward: awkward}).ok()
		}
		pretty, asJSON := x.cli(args...).ok(t), x.cli(append(args, "--format", "json")...).ok(t)
		cannotActOnATerminal(t, pretty+asJSON)
		mentions(t, args[0]+": "+pretty, `\x1b[2J\u202e`)
		equal(t, args[0]+" gives JSON", json.Valid([]byte(asJSON)), true)
	}
	missing := x.cli("lineage", "--space", x.space, "missing"+awkward)
	missing.fails(t, "missing")
	cannotActOnATerminal(t, missing.stderr)
}

func TestLineageAndRevokeCommands(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator := s.space("ops", "a")
	operator.source("wiki", object{"content": "Port 80.", "trust": 0.2})
	agent := operator.agent("a")
	var seen []string
	for i := range 30 {
		seen = append(seen, agent.in(fmt.Sprint("run", i)).post("/memories", object{"content": fmt.Sprint("Note ", i),
			"derived_from": []string{agent.in(fmt.Sprint("run", i)).observe("wiki").id()}}).id())
	}
	joined := agent.in("join").post("/memories", object{"content": "Both.", "derived_from": seen[:2]}).id()

	tree := s.cli("lineage", "--space", "ops", joined).ok(t)
	mentions(t, tree, `wiki  source, trust 0.20 [untrusted]  "Port 80."`, "└─ wiki (shown above)")
	omits(t, tree, "Cut")
	descendants := func(limit string) answer {
		return answer{t: t, status: 200, raw: s.cli("lineage", "--space", "ops", "wiki", "--descendants", "--limit", limit, "-f", "json").ok(t)}
	}
	all := descendants("62")
	equal(t, "across pages", []any{len(all.each("nodes", "id")), len(all.each("edges", "to")), all.field("cut")}, []any{62, 62, false})
	equal(t, "an edge points to the parent", all.text("edges", 0, "to"), "wiki")
	equal(t, "one short", descendants("61").field("cut"), true)
	mentions(t, s.cli("lineage", "--space", "ops", "wiki", "--descendants", "--limit", "3").ok(t), "… 28 more", "Cut at 3 nodes")
	s.cli("lineage", "--space", "ops", "wiki", "--limit", "0").fails(t, "--limit")

	mentions(t, s.cli("revoke", "--space", "ops", "wiki", "--dry-run").ok(t), "Would revoke wiki, which reaches 61 memories", "a in run run7")
	agent.get(joined).ok()
	mentions(t, s.cli("revoke", "--space", "ops", "wiki").ok(t), "Revoked wiki, which reaches 61 memories.")
	agent.get(joined).is(404)
	mentions(t, s.cli("revoke", "--space", "ops", "wiki", "--dry-run").ok(t), "Already revoked")
	s.cli("revoke", "--space", "ops", "nothing").fails(t, "nothing")

	path := filepath.Join(t.TempDir(), "ops.nq")
	s.cli("export", "--space", "ops", "-f", "nquads", "-o", path).ok(t)
	equal(t, "the file", readFile(t, path), s.cli("export", "--space", "ops", "-f", "nquads").ok(t))
	s.cli("export", "--space", "ops", "-f", "xml").fails(t, "dot, json, nquads, prov-json")
}

// mockExport returns the environment for a server that sends body, and then may break the connection.
func mockExport(t *testing.T, body string, breaksOff bool) []string {
	mock := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, body)
		if w.(http.Flusher).Flush(); breaksOff {
			panic(http.ErrAbortHandler)
		}
	}))
	t.Cleanup(mock.Close)
	return []string{"MAPGRAPH_URL=" + mock.URL, "MAPGRAPH_OPERATOR_TOKEN=" + operatorToken}
}

func TestExportThatBreaksOffLeavesNoFile(t *testing.T) {
	t.Parallel()
	env, dir := mockExport(t, "<a> <b> <c> .\n", true), t.TempDir()
	earlier := writeFile(t, filepath.Join(dir, "earlier"), "kept")
	for _, output := range []string{"", "new", earlier} {
		runProgram(t, dir, env, binary, "export", "--space", "s", "-o", output).fails(t, "broke off")
	}
	files, err := os.ReadDir(dir)
	check(t, err)
	equal(t, "files", len(files), 1)
	equal(t, "the earlier file", readFile(t, earlier), "kept")
}

func TestExportToATerminalIsEscapedWhateverTheServerSends(t *testing.T) {
	t.Parallel()
	shown := runProgram(t, ".", mockExport(t, "one\x1b[2J\u202e\ntwo\n", false), testenv.Program(t, "python3"),
		"-c", "import pty, sys; pty.spawn(sys.argv[1:])", binary, "export", "--space", "s").ok(t)
	equal(t, "the terminal", strings.Fields(shown), []string{`one\x1b[2J\u202e`, "two"})
}
