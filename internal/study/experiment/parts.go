package experiment

import (
	"cmp"
	"context"
	"embed"
	"io/fs"
	"path"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	opabundle "github.com/open-policy-agent/opa/v1/bundle"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

//go:embed methods
var partFiles embed.FS

// compile lays parts over a shipped profile, by default the paper's.
func compile(ctx context.Context, profile string, parts []string) (*policy.Policy, error) {
	b, err := policy.Files{Profile: cmp.Or(profile, "paper")}.ReadBundle()
	if err != nil {
		return nil, err
	}
	var overlays []bundle.Overlay
	lay := func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := partFiles.ReadFile(file)
		if err != nil {
			return err
		}
		if path.Ext(file) == ".rego" {
			return replaceRules(b, file, text)
		}
		data, err := textfile.ParseObject(text)
		overlays = append(overlays, bundle.Overlay{Name: file, Data: data})
		return err
	}
	for _, part := range parts {
		if err := fs.WalkDir(partFiles, path.Join("methods", part), lay); err != nil {
			return nil, err
		}
	}
	return policy.FromBundle(ctx, b, overlays...)
}

// replaceRules adds a module, whose rules take the place of their namesakes in its package.
func replaceRules(b *bundle.Bundle, file string, text []byte) error {
	added, err := ast.ParseModule(file, string(text))
	if err != nil {
		return err
	}
	replaced := func(shipped *ast.Rule) bool {
		return slices.ContainsFunc(added.Rules, func(rule *ast.Rule) bool { return rule.Head.Ref().Equal(shipped.Head.Ref()) })
	}
	for _, module := range b.Modules {
		if parsed := module.Parsed; parsed.Package.Equal(added.Package) {
			// An annotation must not outlive its rule.
			parsed.Rules = slices.DeleteFunc(parsed.Rules, replaced)
			parsed.Annotations = nil
			parsed.Comments = nil
		}
	}
	b.Modules = append(b.Modules, opabundle.ModuleFile{URL: file, Path: file, Raw: text, Parsed: added})
	return nil
}
