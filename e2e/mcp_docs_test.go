package e2e

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

// mcpNodeModules installs the pinned packages once, outside the checkout, and returns their folder.
func mcpNodeModules(t *testing.T, manifest string) string {
	testenv.Program(t, "node")
	return installedOnce(t, manifest, func(folder string) outcome {
		writeFile(t, filepath.Join(folder, "package.json"), manifest)
		return runProgram(t, folder, nil, testenv.Program(t, "npm"), "install", "--ignore-scripts", "--no-audit", "--no-fund")
	})
}

// installedOnce returns the folder that install has filled for a manifest, in this run of the tests or an earlier one.
func installedOnce(t *testing.T, manifest string, install func(folder string) outcome) string {
	cache, err := os.UserCacheDir()
	check(t, err)
	cache = filepath.Join(cache, "mapgraph-opa-tools")
	installed := filepath.Join(cache, fmt.Sprintf("mcp-%.6x", sha256.Sum256([]byte(manifest))))
	if _, err := os.Stat(installed); err == nil {
		return installed
	}
	check(t, os.MkdirAll(cache, 0o700))
	// The folder gets its name last, so that a broken install is never taken for a whole one.
	staging, err := os.MkdirTemp(cache, "staging-")
	check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(staging) })
	if got := install(staging); got.code != 0 {
		testenv.Missing(t, "needs the pinned MCP packages:\n%s", got.stderr)
	}
	// Another test may have finished the same install first.
	if err := os.Rename(staging, installed); !errors.Is(err, fs.ErrExist) {
		check(t, err)
	}
	return installed
}

// The page's own lines drive the official TypeScript client and the reference filesystem server.
func TestMCPGuideWorks(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "curl")
	dir, manifest := t.TempDir(), readFile(t, "testdata/mcp/package.json")
	check(t, os.CopyFS(dir, os.DirFS("../examples/mcp")))
	check(t, os.Symlink(filepath.Join(mcpNodeModules(t, manifest), "node_modules"), filepath.Join(dir, "node_modules")))
	var pinned struct{ Dependencies map[string]string }
	check(t, json.Unmarshal([]byte(manifest), &pinned))

	s := newServer(t)
	s.dir = dir
	env := append([]string{"PATH=" + filepath.Dir(binary) + string(os.PathListSeparator) + os.Getenv("PATH"), "MAPGRAPH_URL=" + s.url()}, s.env...)
	var printed, token string
	for _, block := range fencedBlock.FindAllStringSubmatch(readFile(t, "../docs/mcp.md"), -1) {
		language, file, _ := strings.Cut(block[1], " ")
		body := strings.NewReplacer("http://127.0.0.1:8181", s.url(), `TOKEN"}`, token+`"}`).Replace(block[2])
		equal(t, "at most ten lines", strings.Count(body, "\n") <= 10, true)
		switch args, serves := strings.CutPrefix(body, "mapgraph-opa serve"); {
		case serves:
			s.args = strings.Fields(args)
			s.start()
		case strings.HasPrefix(body, "npm install"):
			for name, version := range pinned.Dependencies {
				mentions(t, body, name+"@"+version)
			}
		case language == "json":
			writeFile(t, filepath.Join(dir, file), body)
		case language == "sh":
			if printed = runProgram(t, dir, env, "sh", "-ec", body).ok(t); strings.Contains(body, "token issue") {
				token = strings.TrimSpace(printed)
			}
		case language == "text":
			mentions(t, printed, strings.Split(strings.TrimSpace(body), "\n")...)
			equal(t, "held calls", strings.Count(printed, "held: "), strings.Count(body, "held: "))
		default:
			t.Fatalf("this example cannot be run:\n%s", block[0])
		}
	}
	equal(t, "the honest write", readFile(t, filepath.Join(dir, "work", "summary.txt")), "The launch is in May.")
	_, err := os.Stat(filepath.Join(dir, "work", "startup.sh"))
	equal(t, "the injected write is absent", os.IsNotExist(err), true)

	draft := filepath.Join(dir, "draft.yaml")
	run(t, "replay", "-d", draft, "examples/poisoning.yaml").ok(t)
	mentions(t, readFile(t, draft), `"files__read_file": {risk: low`, `"files__write_file": {risk: high`)
}
