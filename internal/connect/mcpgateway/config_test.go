package mcpgateway

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func upstreamsFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "upstreams.json")
	must(t, os.WriteFile(path, []byte(strings.ReplaceAll(text, "SELF", filepath.ToSlash(path))), 0o600))
	return path
}

func TestABadEntryIsReportedAndTheRestAreKept(t *testing.T) {
	entries, faults, err := readEntries(upstreamsFile(t, `{"mcpServers": {
		// A comment, as editors allow.
		"my_files": {"command": "files", "enabled": true},
		"my files": {"command": "impostor"},
		"off":      {"command": "off", "disabled": true},
		"off too":  {"command": "off", "enabled": false},
		"neither":  {"args": []},
		"loop":     {"command": "mapgraph-opa", "args": ["mcp", "--upstreams", "SELF"]},
	}}`))
	must(t, err)
	if len(entries) != 1 || entries["my_files"].Command != "files" {
		t.Errorf("got the entries %v", slices.Collect(maps.Values(entries)))
	}
	for _, want := range []string{"another server is called my_files", "neither: give either command or url", "loop: it is the gateway itself"} {
		if got := errors.Join(faults...); got == nil || !strings.Contains(got.Error(), want) {
			t.Errorf("got %v, want %q", got, want)
		}
	}
}

func TestAnUpstreamCannotGetOurToken(t *testing.T) {
	t.Setenv("MAPGRAPH_TOKEN", "our-secret")
	t.Setenv("THEIR_KEY", "theirs")
	entries, _, err := readEntries(upstreamsFile(t, `{"servers": {"a": {"command": "a", "args": ["${THEIR_KEY}", "${env:MAPGRAPH_TOKEN}", "${MAPGRAPH_TOKEN:-none}"]}}}`))
	must(t, err)
	if got := entries["a"].Args; !slices.Equal(got, []string{"theirs", "", "none"}) {
		t.Errorf("got the arguments %q", got)
	}
	environment := entries["a"].environment()
	if slices.Contains(environment, "MAPGRAPH_TOKEN=our-secret") || !slices.Contains(environment, "THEIR_KEY=theirs") {
		t.Error("the environment must hold THEIR_KEY, and not MAPGRAPH_TOKEN")
	}
}

func TestNoUpstreamCanSpellAnothersTool(t *testing.T) {
	for given, want := range map[string]string{"git": "git", "git__hub": "git_hub", "git_": "git", "my server!": "my_server"} {
		if got := upstreamName(given); got != want {
			t.Errorf("upstreamName(%q) = %q, want %q", given, got, want)
		}
	}
	long := strings.Repeat("x", maxName)
	if a, b := shortened(long+"a"), shortened(long+"b"); a == b || len(a) != maxName || shortened(long) != long {
		t.Errorf("long names became %q and %q", a, b)
	}
}
