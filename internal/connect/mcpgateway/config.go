package mcpgateway

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailscale/hujson"
	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// parentsVariable lists the upstreams files of the gateways that a process runs under.
const parentsVariable = "MAPGRAPH_GATEWAYS_ABOVE"

var errItself = errors.New("it is the gateway itself")

// entry is one of a host's mcpServers. The binder folds keys to lower case.
type entry struct {
	Type     string `json:"type"`
	Disabled bool   `json:"disabled"`
	Enabled  *bool  `json:"enabled"`
	toolFilter

	Command string            `json:"command"`
	Args    []string          `json:"args"`
	Env     map[string]string `json:"env"`
	Cwd     string            `json:"cwd"`

	URL       string            `json:"url"`
	HTTPURL   string            `json:"httpurl"`
	ServerURL string            `json:"serverurl"`
	Headers   map[string]string `json:"headers"`

	// file is the absolute path of the file that lists it.
	file string
}

func (e entry) isOff() bool { return e.Disabled || (e.Enabled != nil && !*e.Enabled) }

// toolFilter picks tools by their upstream's own names, under the keys of Gemini CLI, Windsurf and Codex.
type toolFilter struct {
	IncludeTools      []string `json:"includetools"`
	EnabledTools      []string `json:"enabledtools"`
	CodexEnabledTools []string `json:"enabled_tools"`

	ExcludeTools       []string `json:"excludetools"`
	DisabledTools      []string `json:"disabledtools"`
	CodexDisabledTools []string `json:"disabled_tools"`
}

func (f toolFilter) excluded() []string {
	return slices.Concat(f.ExcludeTools, f.DisabledTools, f.CodexDisabledTools)
}

func (f toolFilter) offers(tool string) bool {
	for _, only := range [][]string{f.IncludeTools, f.EnabledTools, f.CodexEnabledTools} {
		if only != nil && !slices.Contains(only, tool) {
			return false
		}
	}
	return !slices.Contains(f.excluded(), tool)
}

// readEntries returns the usable entries by name, and a fault for each of the others.
func readEntries(path string) (entries map[string]entry, faults []error, err error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, nil, err
	}
	file, err := filepath.Abs(path)
	if err != nil {
		return nil, nil, err
	}
	if slices.Contains(filepath.SplitList(os.Getenv(parentsVariable)), file) {
		return nil, nil, textfile.In(path, errors.New("it lists the gateway itself, and this copy of it stops"))
	}
	servers, err := parseServers(text)
	if err != nil {
		return nil, nil, textfile.In(path, err)
	}
	entries = map[string]entry{}
	for _, given := range slices.Sorted(maps.Keys(servers)) {
		node := servers[given]
		if node == nil {
			continue
		}
		e, err := parseEntry(node, file)
		if e.isOff() {
			continue
		}
		name := upstreamName(given)
		// A name that is written just so keeps its entries in the catalogue.
		if _, taken := entries[name]; taken || (name != given && servers[name] != nil) {
			err = fmt.Errorf("another server is called %s too", name)
		}
		if err != nil {
			faults = append(faults, textfile.In(path, textfile.Errorf(node.Line, "%.64s: %v", given, err)))
			continue
		}
		entries[name] = e
	}
	if len(entries)+len(faults) == 0 {
		return nil, nil, textfile.In(path, errors.New(`expected one object whose "mcpServers" or "servers" has an enabled server`))
	}
	return entries, faults, nil
}

func parseServers(text []byte) (map[string]*yaml.Node, error) {
	// Editors allow comments and final commas. They become spaces, so lines keep their numbers.
	if plain, err := hujson.Standardize(append(bytes.Clone(text), '\n')); err == nil {
		text = plain
	}
	documents, err := textfile.ParseFile(text)
	if err != nil || len(documents) != 1 {
		return nil, err
	}
	var file struct {
		MCPServers map[string]*yaml.Node `json:"mcpservers"`
		Servers    map[string]*yaml.Node `json:"servers"`
	}
	// Each host adds keys of its own.
	if err := textfile.BindKnown(documents[0], &file); err != nil {
		return nil, err
	}
	if len(file.MCPServers) > 0 {
		return file.MCPServers, nil
	}
	return file.Servers, nil
}

func parseEntry(node *yaml.Node, file string) (entry, error) {
	e := entry{file: file}
	if err := textfile.BindKnown(node, &e); err != nil || e.isOff() {
		return e, err
	}
	e.URL = cmp.Or(e.URL, e.HTTPURL, e.ServerURL)
	if err := e.expand(); err != nil {
		return e, err
	}
	if (e.Command == "") == (e.URL == "") {
		return e, errors.New("give either command or url")
	}
	if e.isGateway() {
		return e, errItself
	}
	return e, nil
}

// isGateway reports whether the entry would start a gateway on the same file. If a script hides that, parentsVariable stops the loop.
func (e entry) isGateway() bool {
	_, after, _ := strings.Cut(strings.Join(e.Args, "\x00"), "--upstreams")
	listed, _, _ := strings.Cut(strings.TrimLeft(after, "=\x00"), "\x00")
	if !filepath.IsAbs(listed) {
		listed = filepath.Join(e.Cwd, listed)
	}
	theirs, theirErr := os.Stat(listed)
	ours, ourErr := os.Stat(e.file)
	return theirErr == nil && ourErr == nil && os.SameFile(theirs, ours)
}

// isOurVariable reports whether a variable must be hidden from upstreams: with the token, one could approve its own calls.
func isOurVariable(variable string) bool {
	return strings.HasPrefix(strings.ToUpper(variable), "MAPGRAPH_")
}

func (e entry) environment() []string {
	variables := slices.DeleteFunc(os.Environ(), isOurVariable)
	for name, value := range e.Env {
		variables = append(variables, name+"="+value)
	}
	above := append(filepath.SplitList(os.Getenv(parentsVariable)), e.file)
	return append(variables, parentsVariable+"="+strings.Join(above, string(os.PathListSeparator)))
}
