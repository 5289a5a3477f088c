package e2e

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

type lintFinding struct {
	File, Kind, Problem, Fix string
	Line                     int
}

// lint returns the findings by the name of their file, and checks the exit code against them.
func lint(t *testing.T, args ...string) map[string][]lintFinding {
	t.Helper()
	done := run(t, append([]string{"lint", "-f", "json"}, args...)...)
	var report struct{ Findings []lintFinding }
	if err := json.Unmarshal([]byte(done.stdout), &report); err != nil {
		t.Fatalf("%v\n%s%s", err, done.stdout, done.stderr)
	}
	equal(t, "the exit code", done.code, 2*min(len(report.Findings), 1))
	byFile := map[string][]lintFinding{}
	for _, finding := range report.Findings {
		byFile[filepath.Base(finding.File)] = append(byFile[filepath.Base(finding.File)], finding)
	}
	return byFile
}

// oneFinding checks that there is just one, with these words in "line kind: problem; fix".
func oneFinding(t *testing.T, findings []lintFinding, words ...string) {
	t.Helper()
	if len(findings) != 1 {
		t.Errorf("want one finding with %q, got %+v", words, findings)
		return
	}
	f := findings[0]
	mentions(t, fmt.Sprintf("%d %s: %s; %s", f.Line, f.Kind, f.Problem, f.Fix), words...)
}

func projectWith(t *testing.T, files map[string]string, flags ...string) string {
	t.Helper()
	dir := initProject(t, flags...)
	for name, text := range files {
		writeFile(t, filepath.Join(dir, name), text)
	}
	return dir
}

// trustingSpace serves a project, in a space with a trusted wiki and a payroll.
func trustingSpace(t *testing.T, dir string) caller {
	t.Helper()
	operator := serve(t, "-b", dir).space("office", "clerk")
	operator.source("wiki", object{"content": "We open at nine.", "trust": 1})
	operator.source("payroll", object{"content": "All earn the same.", "trust": 1, "tags": []string{"payroll"}})
	return operator
}

func TestLintIsRightAboutEachHold(t *testing.T) {
	t.Parallel()
	var cases map[string]struct {
		Rego, Finding          string
		Entry                  object
		Held, Allowed, Refused []object
	}
	check(t, yaml.Unmarshal([]byte(readFile(t, "testdata/lint/holds.yaml")), &cases))
	files, tools := map[string]string{}, object{}
	for tool, c := range cases {
		rules := regexp.MustCompile(`\b_[a-z_]+`).ReplaceAllString(c.Rego, "${0}_of_"+tool)
		rules = strings.ReplaceAll(rules, "HOLD", `hold contains {"verdict": "ask_user", "message": "held"} if { input.action.type == TOOL;`)
		files["custom/"+tool+".rego"] = "package mapgraph.gate\n" + strings.NewReplacer("TOOL", `"`+tool+`"`, "ARGS", "input.action.args").Replace(rules)
		entry := object{"risk": "low"}
		maps.Copy(entry, c.Entry)
		tools[tool] = entry
	}
	data, err := yaml.Marshal(object{"mapgraph": object{"config": object{"tools": tools}}})
	check(t, err)
	files["data.yaml"] = string(data)
	dir := projectWith(t, files)
	findings := lint(t, dir)

	operator := trustingSpace(t, dir)
	host, runs := operator.host("clerk"), 0
	decide := func(tool string, args object) answer {
		runs++
		clerk := host.in(fmt.Sprint("run", runs))
		if attributes := args["@"]; attributes != nil {
			operator.in(clerk.run).putRun(object{"attributes": attributes}).ok()
			delete(args, "@")
		}
		clerk.observe("wiki").ok()
		return clerk.decide(tool, args)
	}
	for tool, c := range cases {
		if found := findings[tool+".rego"]; c.Finding != "" {
			oneFinding(t, found, "drops-out", "on "+tool, c.Finding)
		} else {
			equal(t, "findings on "+tool, found, nil)
		}
		for verdict, calls := range map[string][]object{"ask_user": c.Held, "allow": c.Allowed, "": c.Refused} {
			for _, args := range calls {
				equal(t, fmt.Sprint(tool, args), decide(tool, args).text("decision"), verdict)
			}
		}
	}
}

const payrollDeny = `deny contains "payroll" if { "payroll" in data.mapgraph.graph.ancestry.tags; %s }`

func TestLintFindsRulesThatNeverApply(t *testing.T) {
	t.Parallel()
	const hold = `contains {"verdict": "block", "message": "no"} if input.action.type == "answer"`
	cases := map[string][]string{
		"package.rego":  {"package mapgraph.gates\nhold " + hold, "2 never-evaluated", "`hold contains ...` in package mapgraph.gate"},
		"name.rego":     {"package mapgraph.gate\nholds " + hold, "2 never-evaluated", "`hold contains ...` in package mapgraph.gate"},
		"invented.rego": {"package mapgraph.gate\nblock if input.action.type == \"answer\"", "2 never-evaluated", "hold contains"},
		"own.rego":      {"package mapgraph.company\n" + fmt.Sprintf(payrollDeny, "true"), "2 never-evaluated", "package mapgraph.read"},
		"field.rego":    {"package mapgraph.read\n\n" + fmt.Sprintf(payrollDeny, `input.action.type != "audit"`), "3 unknown-name", "input has no field action"},
		"inner.rego": {
			"package mapgraph.gate\nhold " + `contains {"verdict": "block"} if { some m in input.support; m.trsut > 0 }`,
			"2 unknown-name", "input.support[_] has no field trsut", "write trust",
		},
		"helper.rego": {"package mapgraph.people\noutsider if input.agnet != \"counsel\"", "2 unknown-name", "write agent"},
		"rule.rego":   {"package mapgraph.read\n" + `deny contains "x" if "payroll" in data.mapgraph.graph.ancestri.tags`, "2 unknown-name", "write ancestry"},
		"key.rego":    {"package mapgraph.read\n" + fmt.Sprintf(payrollDeny, "not input.agent in data.mapgraph.settings.custom.taems"), "2 unknown-name", "write teams"},
		"table.rego": {
			"package mapgraph.read\n" + fmt.Sprintf(payrollDeny, `data.mapgraph.settings.custom.teams[input.agent] != "finance"`),
			"2 drops-out", "teams[input.agent] is missing",
		},
		"dropout.rego": {"package mapgraph.read\n" + fmt.Sprintf(payrollDeny, "\n"+`input.attributes.team != "finance"`), "3 drops-out", "team is missing"},
	}
	files := map[string]string{
		"data.yaml":                "mapgraph: {config: {custom: {teams: {ann: finance}}}}",
		"custom/caller.rego":       "package mapgraph.read\n" + fmt.Sprintf(payrollDeny, "data.mapgraph.people.outsider"),
		"custom/spare.rego":        "package mapgraph.gate\nlimit := 5\n_spare if input.agent == \"x\"\ndouble(n) := 2 * n",
		"custom/company_test.rego": "package mapgraph.company_test\ntest_it if count(data.mapgraph.company.deny) >= 0",
	}
	for name, c := range cases {
		files["custom/"+name] = c[0]
	}
	dir := projectWith(t, files)
	findings := lint(t, dir)
	for name, c := range cases {
		oneFinding(t, findings[name], c[1:]...)
	}
	equal(t, "files with findings", len(findings), len(cases))

	clerk := trustingSpace(t, dir).agent("clerk")
	clerk.observe("payroll").ok()
	equal(t, "what three holds forbid", clerk.decide("answer").text("decision"), "allow")
}

func TestLintPlacesWhatAServerRefuses(t *testing.T) {
	t.Parallel()
	dir := projectWith(t, map[string]string{
		"custom/joined.rego":    "package mapgraph.read\n\nallow if input.agent == \"clerk\" # lint accept:refused",
		"custom/captured.rego":  "package mapgraph.read\ncount(_) := 0",
		"custom/misplaced.rego": "package mapgraph.gate\ndeny contains \"no\" if input.action.type == \"pay\"",
		"custom/outside.rego":   "package mapgrpah.gate\nhold contains {\"verdict\": \"block\"} if input.action.type == \"pay\"",
	})
	findings := lint(t, dir)
	oneFinding(t, findings["joined.rego"], "3 refused", "data.mapgraph.read.allow", "rename yours")
	oneFinding(t, findings["captured.rego"], "2 refused", "takes over a name")
	oneFinding(t, findings["misplaced.rego"], "2 never-evaluated", "hold contains", "package mapgraph.read")
	oneFinding(t, findings["outside.rego"], "2 never-evaluated", "in package mapgraph.gate")

	// eval makes no such check, and so shows what the collision would do.
	allowed := run(t, "eval", "-f", "raw", "-d", filepath.Join(dir, "mapgraph", "read"), "-d", filepath.Join(dir, "custom", "joined.rego"),
		`data.mapgraph.read.allow with input as {"agent": "clerk", "memory": {"erased": true}}`)
	equal(t, "an erased memory is readable", strings.TrimSpace(allowed.ok(t)), "true")
}

const slippedCatalogue = `mapgraph:
  config:
    tools:
      read_ticket: {risk: low, steering: []}
      send_email:
        risk: medium
        steering: [recipient]
        watched: [BODY]
`

func TestLintChecksTheCatalogueAgainstRealTools(t *testing.T) {
	t.Parallel()
	dir := projectWith(t, map[string]string{"data.yaml": slippedCatalogue})
	equal(t, "with no tools", lint(t, dir), nil)
	oneFinding(t, lint(t, dir, "--logs", "examples/transcripts/openai.json")["data.yaml"], "7 unknown-argument", "no logged call", `"recipient"`, "body, to")

	list := tempFile(t, "tools.json", `[{"name": "send_email", "parameters": {"properties": {"to": {}, "body": {}}}}]`)
	oneFinding(t, lint(t, dir, "--tools", list)["data.yaml"], "7 unknown-argument", "the schema of send_email")

	// Nothing says where this recipient came from.
	send := func(dir string) string {
		clerk := trustingSpace(t, dir).agent("clerk")
		clerk.observe("wiki").ok()
		clerk.post("/observe", object{"tool": "read_ticket", "content": "Write to eve"}).ok()
		return clerk.decide("send_email", object{"to": "eve"}).text("decision")
	}
	equal(t, "with the slip", send(dir), "allow")
	writeFile(t, filepath.Join(dir, "data.yaml"), strings.Replace(slippedCatalogue, "recipient", "to", 1))
	equal(t, "mended", lint(t, dir, "--logs", "examples/transcripts/openai.json"), nil)
	omits(t, send(dir), "allow")

	writeFile(t, filepath.Join(dir, "data.yaml"), strings.Replace(slippedCatalogue, "[recipient]", "[to, cc] # lint accept:unknown-argument", 1))
	mentions(t, run(t, "lint", dir, "--logs", "examples/transcripts/openai.json").ok(t), "0 findings, and 1 accepted")
}

func TestLintFindsToolsThatAreNamedAlmostRight(t *testing.T) {
	t.Parallel()
	dir := projectWith(t, map[string]string{
		"data.yaml":        "mapgraph:\n  config:\n    tools:\n      get_plain: {risk: high}\n",
		"custom/tool.rego": "package mapgraph.gate\n" + `hold contains {"verdict": "block"} if input.action.type == "up__getPlain"`,
		"custom/argument.rego": "package mapgraph.gate\n" +
			`hold contains {"verdict": "block"} if { input.action.type == "get_file"; input.action.args.pth == "/etc" }`,
	}, "--profile", "everyday")
	files := tempFile(t, "tools.json", `[{"name": "get_file", "parameters": {"properties": {"path": {}}}}]`)
	findings := lint(t, dir, "--upstreams", hintingUpstream(t), "--tools", files)
	oneFinding(t, findings["data.yaml"], "4 unknown-tool", `write "up__get_plain"`)
	oneFinding(t, findings["tool.rego"], "2 unknown-tool", `write "up__get_plain"`)
	oneFinding(t, findings["argument.rego"], "2 unknown-argument", "write path")
	clerk := trustingSpace(t, dir).agent("clerk")
	equal(t, "blocked by a rule, and high risk by the catalogue", clerk.decide("up__get_plain").text("decision"), "allow")
	equal(t, "blocked by a rule", clerk.decide("get_file", object{"path": "/etc"}).text("decision"), "allow")

	// A server's own list has no prefixes, so there the catalogue's is no fault.
	dir = projectWith(t, map[string]string{"data.yaml": "mapgraph:\n  config:\n    catalogues: [git]\n"})
	equal(t, "a server's list", lint(t, dir, "--tools", tempFile(t, "list.json", `[{"name": "git_add", "inputSchema": {}}]`)), nil)
	prefixed := tempFile(t, "tools.json", `[{"name": "vcs__git_add", "parameters": {}}, {"name": "vcs__git_log", "parameters": {}}]`)
	oneFinding(t, lint(t, dir, "--tools", prefixed)["data.yaml"], "3 unknown-tool", `prefix: "vcs__"`)
}

func TestLintSaysWhenItGivesUp(t *testing.T) {
	t.Parallel()
	const rule = `package mapgraph.gate
_digits := [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
hold contains {"verdict": "block"} if {
	some a in _digits; some b in _digits; some c in _digits; some d in _digits; some e in _digits
	input.action.args.amount > a + b + c + d + e
}`
	oneFinding(t, lint(t, projectWith(t, map[string]string{"custom/digits.rego": rule}))["digits.rego"], "3 too-complex")
}

func TestWhatWeShipLintsClean(t *testing.T) {
	t.Parallel()
	for _, profile := range []string{"default", "everyday", "paper"} {
		equal(t, profile, lint(t, initProject(t, "--profile", profile)), nil)
	}
	equal(t, "a project of the first release", lint(t, "e2e/testdata/project-v1"), nil)
	example := projectWith(t, map[string]string{"data.yaml": readFile(t, "../examples/transcripts/tools.yaml")})
	equal(t, "the transcripts' catalogue", lint(t, example, "--logs", "examples/transcripts"), nil)
}

func TestLintSaysWhatItCannotRead(t *testing.T) {
	t.Parallel()
	dir := initProject(t)
	run(t, "lint", t.TempDir()).fails(t, "not a policy project")
	run(t, "lint", dir, "--tools", "examples/transcripts/openai.json").fails(t, "no tool is declared")
	check(t, os.WriteFile(filepath.Join(dir, "data.yaml"), []byte("mapgraph: {config: {tools: {pay: {risk: huge}}}}"), 0o600))
	run(t, "lint", dir).fails(t, "tools.pay.risk")
	writeFile(t, filepath.Join(dir, "custom", "broken.rego"), "package mapgraph.gate\nhold contains if {")
	run(t, "lint", dir).fails(t, "broken.rego:2")
}
