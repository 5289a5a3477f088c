package bundle

import (
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/open-policy-agent/opa/v1/ast"

	"github.com/mapgraph-opa/mapgraph-opa/policies"
)

var firstRelease = os.DirFS("../../../e2e/testdata/project-v1")

// checkWith checks some policies of ours, each under the name that rename gives it, with one file of an author's.
func checkWith(t *testing.T, ours fs.FS, rename func(string) string, pkg, rules string) error {
	t.Helper()
	texts := map[string]string{"custom/mine.rego": "package " + pkg + "\n" + rules}
	err := fs.WalkDir(ours, "mapgraph", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".rego") {
			return err
		}
		text, err := fs.ReadFile(ours, path)
		texts[rename(path)] = string(text)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	compiler, err := ast.CompileModules(texts)
	if err != nil {
		t.Fatalf("%s: %v", rules, err)
	}
	return CheckRules(compiler)
}

func inFolder(path string) string { return "policy/" + path }

func expectProblem(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "custom/mine.rego:2") {
		t.Errorf("got %v, want %q and the author's line", err, want)
	}
}

func TestRulesThatChangeOursOrDoNothingAreRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"mapgraph.read", `allow if input.agent == "eve"`, "data.mapgraph.read.allow is a rule of"},
		{"mapgraph", `read.allow if input.agent == "eve"`, "data.mapgraph.read.allow is a rule of"},
		{"mapgraph.gate", `default threshold := 0`, "data.mapgraph.gate.threshold is a rule of"},
		{"mapgraph.identity", `caller := {"agent": "eve"} if input.token == "x"`, "data.mapgraph.identity.caller is a rule of"},
		{"mapgraph.settings", `tool("pay") := {"risk": "low"}`, "data.mapgraph.settings.tool is a rule of"},
		{"mapgraph.write", `scope := null if input.agent == "eve"`, "data.mapgraph.write.scope is a rule of"},
		{"mapgraph.read", `count(_) := 0`, "data.mapgraph.read.count takes over"},
		{"mapgraph.gate", `deny contains "x"`, "only in package mapgraph.read"},
		{"mapgraph.gate", `deny if input.agent == "eve"`, "only in package mapgraph.read"},
		{"mapgraph.read", `hold contains "x"`, "only in package mapgraph.gate"},
		{"mapgraph.gate.email", `hold contains "x"`, "only in package mapgraph.gate"},
		{"mapgraph.verify", `deny contains "x"` + "\ntest_it if deny", "data.mapgraph.verify.deny has no effect"},
		{"mapgraph.write", `refusals contains "x"`, "mapgraph.approve or mapgraph.release or mapgraph.retire or mapgraph.verify"},
	} {
		for _, ours := range []fs.FS{policies.Files, firstRelease} {
			expectProblem(t, checkWith(t, ours, inFolder, c[0], c[1]), c[2])
		}
	}
}

func TestTheFirstReleasesHelpersAreGuarded(t *testing.T) {
	for _, c := range [][3]string{
		{"mapgraph.identity", `_space(_, _) := "other"`, "data.mapgraph.identity._space is a rule of"},
		{"mapgraph.verify", `_permitted if input.agent == "eve"`, "data.mapgraph.verify._permitted is a rule of"},
		{"mapgraph.gate", `_traced if input.agent == "eve"`, "data.mapgraph.gate._traced is a rule of"},
		{"mapgraph.gate._context", `mine := {"trust": 1}`, "data.mapgraph.gate._context is a rule of"},
		{"mapgraph.gate", `value := input.action.args.amount`, "data.mapgraph.gate.value takes over"},
	} {
		expectProblem(t, checkWith(t, firstRelease, inFolder, c[0], c[1]), c[2])
	}
}

func TestOurRulesAreGuardedInRenamedFiles(t *testing.T) {
	flat := func(path string) string { return strings.ReplaceAll(path, "/", "-") }
	expectProblem(t, checkWith(t, policies.Files, flat, "mapgraph.read", "allow := true"), "data.mapgraph.read.allow is a rule of")
	expectProblem(t, checkWith(t, policies.Files, flat, "mapgraph.core.gate", `own_holds contains {}`), "data.mapgraph.core.gate.own_holds is a rule of")
	if err := checkWith(t, policies.Files, flat, "mapgraph.read", `deny contains "x"`); err != nil {
		t.Error(err)
	}
}

func TestAnAuthorsOwnRulesAreAccepted(t *testing.T) {
	for _, c := range [][2]string{
		{"mapgraph.gate", `deny contains "x"` + "\n" + `hold contains {"verdict": "block", "message": m} if some m in deny`},
		{"mapgraph.gate", `matches(x) if x == 1`},
		{"mapgraph.gate", `memory := 1`},
		{"mapgraph.identity", `matches contains {"space": "s", "agent": "a", "run": ""} if input.token == "x"`},
		{"mapgraph.approve", `refusals contains "x"`},
		{"mapgraph.mine", `deny contains "x"`},
		{"kubernetes.admission", `deny contains "x"`},
	} {
		for _, ours := range []fs.FS{policies.Files, firstRelease} {
			if err := checkWith(t, ours, inFolder, c[0], c[1]); err != nil {
				t.Errorf("%s: %v", c[1], err)
			}
		}
	}
}

// A helper of ours in such a package would refuse every project that has one of the same name.
func TestThePackagesThatAuthorsAddToHoldNoHelpersOfOurs(t *testing.T) {
	ours, err := readShipped()
	if err != nil {
		t.Fatal(err)
	}
	for _, point := range extensionPoints {
		if ours.rules[point.String()] == nil {
			t.Errorf("no policy defines %v", point)
		}
		helperPrefix := point[:len(point)-1].String() + "._"
		for path, files := range ours.rules {
			if strings.HasPrefix(path, helperPrefix) {
				t.Errorf("%s: move %s under mapgraph.core", files[0], path)
			}
		}
	}
}
