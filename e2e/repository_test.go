package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/mapgraph-opa/mapgraph-opa/"

// layers go from the bottom up. A package belongs to the nearest listed folder that holds it, and may import only
// that folder's packages and lower layers. A package in none of them is an edge, above them all.
var layers = [][]string{
	{"bundles", "policies", "internal/base/apicall", "internal/base/batch", "internal/base/pack", "internal/base/textfile", "internal/base/strictjson"},
	{"graphstore/eventlog"},
	{"graphstore/provenance"},
	{"graphstore", "trustfn/canonical"},
	{"trustfn/tracing", "trustfn/shell", "trustfn/secrets"},
	{"trustfn", "embedding"},
	{"memory/internal", "memory/policy/internal"},
	{"memory/policy/bundle"},
	{"memory/policy"},
	{"memory/policy/phrasing"},
	{"memory/internal/space", "memory/credentials", "memory/review"},
	{"memory"},
	{"internal/base/settings"},
	{"plugin"},
}

func layerOf(pkg string) (layer int, root string) {
	layer = len(layers)
	for i, folders := range layers {
		for _, folder := range folders {
			if strings.HasPrefix(pkg+"/", module+folder+"/") && len(folder) > len(root) {
				layer, root = i, folder
			}
		}
	}
	return layer, root
}

func mayImport(pkg, imported string) bool {
	from, fromRoot := layerOf(pkg)
	to, toRoot := layerOf(imported)
	upward := strings.HasPrefix(imported+"/", module) && to >= from && toRoot != fromRoot
	knowsPolicy := (strings.HasPrefix(fromRoot, "graphstore") || fromRoot == "embedding") &&
		(strings.Contains(imported, "open-policy-agent") || toRoot == "policies" || toRoot == "bundles")
	return !upward && !knowsPolicy
}

func TestAPackageMayNotImportTheOneThatItServes(t *testing.T) {
	t.Parallel()
	for child, parent := range map[string]string{
		"trustfn/tracing": "trustfn", "trustfn/tracing/internal/values": "trustfn", "trustfn/shell": "trustfn",
		"memory/internal/space": "memory", "memory/policy/bundle": "memory/policy",
	} {
		if mayImport(module+child, module+parent) || !mayImport(module+parent, module+child) {
			t.Errorf("the layers must let %s import %s, and not the reverse", parent, child)
		}
	}
}

func TestImportsPointOneWay(t *testing.T) {
	t.Parallel()
	listing := runProgram(t, "..", nil, "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").ok(t)
	mentions(t, listing, module+"graphstore ")
	for line := range strings.Lines(listing) {
		names := strings.Fields(line)
		for _, imported := range names[1:] {
			if !mayImport(names[0], imported) {
				t.Errorf("%s must not import %s", names[0], imported)
			}
		}
	}
}

func TestInternalIsGroupedByWhomItServes(t *testing.T) {
	t.Parallel()
	folders, err := os.ReadDir("../internal")
	check(t, err)
	for _, folder := range folders {
		mentions(t, readFile(t, "../docs/architecture.md"), "`internal/"+folder.Name()+"/`")
	}
	if len(folders) > 10 {
		t.Errorf("internal/ has %d folders: put the new one under the one whose users it serves", len(folders))
	}
}

func TestTheDocsLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	pages, err := filepath.Glob("../docs/*.md")
	check(t, err)
	link, notInAnchor := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`), regexp.MustCompile(`[^\w -]`)
	for _, page := range append(pages, "../README.md", "../CONTRIBUTING.md", "../SECURITY.md") {
		if path := strings.TrimPrefix(page, "../"); path != "README.md" {
			mentions(t, readFile(t, "../README.md"), "("+path+")")
		}
		for _, match := range link.FindAllStringSubmatch(readFile(t, page), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if match[2] != "" && !slices.ContainsFunc(strings.Split(readFile(t, target), "\n"), func(line string) bool {
				return strings.HasPrefix(line, "#") && match[2] == strings.ReplaceAll(strings.TrimSpace(notInAnchor.ReplaceAllString(strings.ToLower(line), "")), " ", "-")
			}) {
				t.Errorf("%s: %s has no heading #%s", page, target, match[2])
			}
		}
	}
}

func TestVersionAndHelpSetOursApartFromOPAs(t *testing.T) {
	t.Parallel()
	mentions(t, run(t, "version").ok(t), "Version: 1.", "\nmapgraph-opa: ", "\nStored Format: 3\n")
	ours, opas, _ := strings.Cut(run(t, "--help").ok(t), "OPA commands")
	mentions(t, ours, "\n  serve ", "\n  replay ", "\n  experiment ", "\n  mcp ")
	mentions(t, opas, "\n  eval ", "\n  test ", "\n  build ")
}

func TestMistakesInACommandFailByName(t *testing.T) {
	t.Parallel()
	for _, group := range []string{"approvals", "audit", "grants", "space", "token"} {
		run(t, group, "verfy").fails(t, `unknown command "verfy"`)
	}
	run(t, "erase", "--space", "s").fails(t, "--all")
	runProgram(t, t.TempDir(), []string{"MAPGRAPH_OPERATOR_TOKEN=x"}, binary, "token", "list", "--url", "localhost:0").fails(t, "http://")
}

// The figures are not looked at: this only keeps the benchmark able to run.
func TestTheBenchmarkRuns(t *testing.T) {
	t.Parallel()
	tables := runProgram(t, "..", []string{"CGO_ENABLED=0"}, "go", "run", "./bench",
		"-peers=false", "-sizes=1000", "-samples=4", "-only=decisions,writes,revocation,retrieval,hooks").ok(t)
	mentions(t, tables, "| 1000 | mapgraph-opa | 10% |", "| 32 writers / one", "| Revoking 1000 descendants", "| Decision at depth", "| A hook on a call")
}
