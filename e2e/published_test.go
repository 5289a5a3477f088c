package e2e

import (
	"strings"
	"testing"
)

// publishes fails unless a page has a table row that starts with these cells. A test formats what it
// measured into the cells, so a change for better or worse fails until the page states it.
func publishes(t *testing.T, page string, cells ...string) {
	t.Helper()
	if row := "| " + strings.Join(cells, " | ") + " |"; !strings.Contains(readFile(t, "../"+page), "\n"+row) {
		t.Errorf("%s has no row with the measured figures:\n%s", page, row)
	}
}
