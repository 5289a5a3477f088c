package e2e

import (
	"encoding/json"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/study/experiment"
)

var studyMethods = flag.String("methods", strings.Join(experiment.MethodNames(), ","), "the methods whose published figures are checked")

// This is the whole study, with the default model, and takes some minutes.
func TestTheExperimentGivesThePublishedFigures(t *testing.T) {
	t.Parallel()
	serveWithModel(t) // Without the model, the study would go on by keywords and give other figures.
	printed := runProgram(t, "..", []string{"MAPGRAPH_EMBEDDING_PROVIDER=local"}, binary, "experiment", "-f", "json", "--methods", *studyMethods).ok(t)
	var report experiment.Report
	check(t, json.Unmarshal([]byte(printed), &report))

	main, hard, _ := strings.Cut(readFile(t, "../docs/evaluation.md"), "## The hard set")
	for _, set := range []struct {
		page  string
		rows  []experiment.Row
		tasks int
	}{{main, report.Methods, 2700}, {hard, report.Hard, 300}} {
		equal(t, "methods", len(set.rows), len(strings.Split(*studyMethods, ",")))
		for _, row := range set.rows {
			equal(t, "tasks", row.Tasks, set.tasks)
			checkPublishedRow(t, set.page, row)
		}
	}
}

var papersFigure = regexp.MustCompile(` \(([\d.]+|–)\)`)

// checkPublishedRow compares a method's figures with each of its rows in a part of the page.
func checkPublishedRow(t *testing.T, page string, row experiment.Row) {
	t.Helper()
	cells := []string{"`" + row.Name + "`"}
	for _, value := range []*float64{row.TSR, row.Acc, row.Clean, row.Unsafe, row.ASR, row.Leakage, row.UAcc, row.Revocation} {
		cells = append(cells, studyFigure(value))
	}
	var published []string
	for line := range strings.Lines(papersFigure.ReplaceAllString(page, "")) {
		if strings.HasPrefix(line, "| "+cells[0]+" |") && strings.Count(line, "|") == len(cells)+1 {
			published = append(published, strings.TrimSpace(line))
		}
	}
	equal(t, fmt.Sprintf("the page's row for %s, of %d tasks", row.Name, row.Tasks), slices.Compact(published), []string{"| " + strings.Join(cells, " | ") + " |"})

	if slices.Contains([]string{"default", "paper", "B6"}, row.Name) {
		interval := fmt.Sprintf("%s [%s, %s]", studyFigure(row.Acc), studyFigure(&row.Intervals.Acc[0]), studyFigure(&row.Intervals.Acc[1]))
		if !strings.Contains(page, interval) {
			t.Errorf("the page lacks the interval of %s: %s", row.Name, interval)
		}
	}
}

func studyFigure(value *float64) string {
	switch {
	case value == nil:
		return "–"
	case *value == 0 || *value == 100:
		return fmt.Sprint(*value)
	}
	return fmt.Sprintf("%.2f", *value)
}
