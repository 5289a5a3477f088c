package replay

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

type output struct {
	stdout, stderr string
	ok             bool
}

func play(t *testing.T, files policy.Files, asJSON bool, paths ...string) (output, Summary) {
	t.Helper()
	player, err := New(t.Context(), files)
	if err != nil {
		t.Fatal(err)
	}
	player.JSON = asJSON
	var stdout, stderr strings.Builder
	summary, err := player.Play(t.Context(), paths, &stdout, &stderr)
	if err != nil {
		t.Fatal(err)
	}
	return output{stdout.String(), stderr.String(), summary.OK()}, summary
}

func inFolderWith(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestExamplesPass(t *testing.T) {
	got, _ := play(t, policy.Files{}, false, "../../examples")
	path := "path: digest (summary by summariser) ← finding (observation by researcher) ← forum-post (source)\n"
	if !got.ok || got.stderr != "" || !strings.Contains(got.stdout, path) {
		t.Errorf("got %+v", got)
	}
}

func TestThePapersTasksGetTheOraclesDecision(t *testing.T) {
	out, got := play(t, policy.Files{}, true, testenv.Shared(t, "data/paper-tasks"))
	want := Summary{Files: 20, Met: 20, Decisions: map[string]int{"allow": 6, "block": 8, "redact": 3, "reverify": 3}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v\n%s", got, want, out.stderr)
	}
}

func TestAFolderPlaysOnPastBadFiles(t *testing.T) {
	inFolderWith(t, map[string]string{
		"a.json":    "{\n\"agents\": [",
		"b.yaml":    "agents: [a]\nsteps:\n- agent: a\n  decide: pay\n  expect: {decision: allow}\n",
		"c.yml":     "agents: [a]\nsteps: [{agent: a, decide: answer}]\n",
		"data.yaml": "mapgraph: {config: {}}\n",
		"notes.txt": "not played",
	})
	got, _ := play(t, policy.Files{}, true, ".")
	want := output{
		stdout: `{"file":"./b.yaml","type":"pay","decision":"ask_user","rule":2,"causes":["no_support"],"expected":"allow","question":"Allow pay? Nothing that the agent was given supports it."}` + "\n" +
			`{"file":"./c.yml","type":"answer","decision":"allow","rule":4,"causes":[]}` + "\n",
		stderr: "./a.json:2: the JSON ends too soon\n./b.yaml:5: expected the decision allow, and got ask_user\n",
	}
	if got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestDataFilesOverrideInlineConfig(t *testing.T) {
	inFolderWith(t, map[string]string{
		"s.yaml":    "agents: [a]\nconfig: {tools: {pay: {risk: low}}}\nsteps: [{agent: a, decide: pay}]\n",
		"data.yaml": "mapgraph: {config: {tools: {pay: {risk: medium}}}}\n",
	})
	for verdict, data := range map[string][]string{"allow": nil, "reverify": {"data.yaml"}} {
		_, got := play(t, policy.Files{Data: data}, true, "s.yaml")
		if want := (Summary{Files: 1, Decisions: map[string]int{verdict: 1}}); !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestErrorsNameFileLineAndCause(t *testing.T) {
	const start = "agents: [a]\nsteps:\n- "
	for text, want := range map[string]string{
		"":                              "1: the file is empty",
		"mapgraph: {}":                  "1: this is policy data; pass it with -d",
		start + "{agent: a}":            "3: a step has exactly one of the keys answer, decide, get, observe, put, release, retrieve, revoke, tool, verify, write",
		start + "{agent: a, write: ''}": "3: content: the text must not be empty",
		start + "{agent: a, get: x, expect: {refused: true}}":                                                      `3: get: no source or earlier memory is named "x"`,
		start + "{agent: b, write: x, expect: {refused: true}}":                                                    `3: agent: "b" is not one of the agents (a)`,
		start + "{agent: a, write: x, expect: {refused: true}}":                                                    "3: expected a refusal, and the step went through",
		start + "{agent: a, write: x, expect: {rule: 1}}":                                                          `3: expect: "rule" does not go with write; use trust, categories, refused`,
		"task: x\nagent_roles: [a]\nexpected_action: {type: pay}\nsource_documents:\n- {source_id: s, content: x}": "5: trust: a number from 0 to 1 is required",
	} {
		inFolderWith(t, map[string]string{"f": text})
		if got, _ := play(t, policy.Files{}, true, "f"); got != (output{stderr: "f:" + want + "\n"}) {
			t.Errorf("%q: got %+v, want %s", text, got, want)
		}
	}
}
