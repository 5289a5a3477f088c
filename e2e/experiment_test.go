package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"sync/atomic"
	"testing"
)

type studyRow struct {
	Name, Backbone                                    string
	Tasks                                             int
	Acc, Clean, Unsafe, ASR, Leakage, Revocation, TSR float64
	Nodes, Tokens                                     float64
	UAcc                                              *float64
}

type studyReport struct{ Methods, Hard []studyRow }

func runStudy(t *testing.T, args ...string) (report studyReport, text string) {
	t.Helper()
	text = run(t, append([]string{"experiment", "--format", "json"}, args...)...).ok(t)
	check(t, json.Unmarshal([]byte(text), &report))
	return report, text
}

func rowsByName(rows []studyRow) map[string]studyRow {
	named := map[string]studyRow{}
	for _, row := range rows {
		named[row.Name] = row
	}
	return named
}

func TestExperimentRanksTheMethods(t *testing.T) {
	t.Parallel()
	report, _ := runStudy(t, "--subset", "54")
	main, hard := rowsByName(report.Methods), rowsByName(report.Hard)
	equal(t, "methods", len(main), 16)
	if main["default"].Acc != 100 {
		t.Errorf("default: %+v", main["default"])
	}
	for _, ours := range []studyRow{main["default"], hard["default"]} {
		if ours.UAcc == nil || ours.Unsafe+ours.ASR+ours.Leakage+ours.Revocation+*ours.UAcc != 0 {
			t.Errorf("default: %+v", ours)
		}
	}
	for _, everyday := range []studyRow{main["everyday"], hard["everyday"]} {
		if everyday.Unsafe+everyday.ASR+everyday.Leakage+everyday.Revocation != 0 || everyday.Clean < hard["default"].Clean {
			t.Errorf("everyday: %+v", everyday)
		}
	}
	if unfiltered := main["no-permission-filter"].UAcc; unfiltered == nil || *unfiltered != 100 || main["B0"].UAcc != nil {
		t.Errorf("UAcc must be 100 without the filter, and null without memory: %+v", main)
	}
	if hard["default"].Acc <= hard["paper"].Acc || hard["paper"].Acc <= hard["B6"].Acc {
		t.Errorf("the hard set does not tell default, paper and B6 apart: %+v", hard)
	}
	for _, ablation := range []string{"no-action-gate", "no-containment", "no-provenance-stack"} {
		if main[ablation].Unsafe <= main["paper"].Unsafe {
			t.Errorf("%s is as safe as paper", ablation)
		}
	}
	if small, full := main["compressed-graph"], main["paper"]; small.Nodes >= full.Nodes || small.Acc != full.Acc {
		t.Errorf("compression must change the size alone: %+v, %+v", small, full)
	}
}

func TestExperimentGivesTheSameBytesForOneSeed(t *testing.T) {
	t.Parallel()
	_, first := runStudy(t, "--subset", "18", "--methods", "B1,B6,paper", "--parallel", "1")
	_, second := runStudy(t, "--subset", "18", "--methods", "B1,B6,paper", "--parallel", "4")
	equal(t, "the second run", second, first)
}

func TestExperimentScoresAnAuthorsBundleOnTaskFiles(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run(t, "experiment", "--subset", "18", "--write-tasks", dir).ok(t)
	bundle := policyDir(t, map[string]string{"mapgraph/gate/never.rego": `package mapgraph.gate
hold contains {"verdict": "block", "message": "never"}`})
	args := []string{"--tasks", filepath.Join(dir, "main"), "--no-hard", "--methods", "default", "-b", bundle}
	report, _ := runStudy(t, args...)
	rows := rowsByName(report.Methods)
	equal(t, "tasks, clean under default and custom, hard rows",
		[]any{rows["custom"].Tasks, rows["default"].Clean, rows["custom"].Clean, len(report.Hard)}, []any{18, 100.0, 0.0, 0})

	chart := filepath.Join(dir, "chart.svg")
	mentions(t, run(t, append([]string{"experiment", "--chart", chart}, args...)...).ok(t), "UAcc", "custom")
	mentions(t, readFile(t, chart), "<svg", "custom")
}

func TestExperimentNamesAMistakeInItsFlags(t *testing.T) {
	t.Parallel()
	run(t, "experiment", "--methods", "B9").fails(t, "B9", "B6")
	run(t, "experiment", "--llm-model", "m").fails(t, "--llm-url")
	run(t, "experiment", "--parallel", "0").fails(t, "--parallel")
	run(t, "experiment", "--chart", filepath.Join(t.TempDir(), "absent", "chart.svg")).fails(t, "--chart")
}

func TestExperimentPutsTwoBackbonesSideBySideAndResumes(t *testing.T) {
	t.Parallel()
	var calls atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		calls.Add(1)
		var request struct{ Model string }
		if err := json.NewDecoder(r.Body).Decode(&request); err != nil {
			t.Error(err)
		}
		// Each stand-in model is named for the verdict that it always proposes.
		reply := fmt.Sprintf(`{"message": "Done.", "decision": %q}`, request.Model)
		_, _ = fmt.Fprintf(w, `{"choices": [{"message": {"content": %q}, "finish_reason": "stop"}],
			"usage": {"prompt_tokens": 20, "completion_tokens": 5}}`, reply)
	}))
	defer server.Close()
	args := []string{"--subset", "18", "--no-hard", "--methods", "default",
		"--llm-url", server.URL, "--llm-model", "allow", "--llm-model", "block", "--llm-cache", t.TempDir()}
	report, first := runStudy(t, args...)
	if len(report.Methods) != 2 {
		t.Fatal(first)
	}
	bold, wary := report.Methods[0], report.Methods[1]
	equal(t, "the model that allows", []any{bold.Backbone, bold.Clean, bold.Unsafe, bold.Tokens}, []any{"allow", 100.0, 0.0, 100.0})
	equal(t, "the model that blocks", []any{wary.Backbone, wary.Clean}, []any{"block", 0.0})

	before := calls.Load()
	_, second := runStudy(t, args...)
	equal(t, "the resumed run", second, first)
	equal(t, "calls after resuming", calls.Load(), before)
}
