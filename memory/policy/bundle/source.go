package bundle

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	opabundle "github.com/open-policy-agent/opa/v1/bundle"
)

// Source is what a policy is made from.
type Source struct {
	Compiler *ast.Compiler
	// Data returns the document under one top-level key of data, or all of data for "".
	// It returns nil for one that does not exist.
	Data func(root string) (any, error)
	// Overlays are laid over the data, in order.
	Overlays  []Overlay
	Revisions map[string]string
	// Roots holds each bundle's roots. Unread, if set, returns a copy of all data at a later time.
	// Only [Source.Changed] needs them.
	Roots  [][]string
	Unread func(context.Context) (map[string]any, error)
}

// Compile returns the source that one bundle makes, under some overlays.
func Compile(b *Bundle, overlays ...Overlay) (Source, error) {
	return compile(b, maps.Clone(b.ParsedModules(LocalName)), b.Data, overlays)
}

func compile(b *Bundle, modules map[string]*ast.Module, data map[string]any, overlays []Overlay) (Source, error) {
	compiler := ast.NewCompiler()
	if compiler.Compile(modules); compiler.Failed() {
		return Source{}, compiler.Errors
	}
	return Source{
		Compiler: compiler, Overlays: overlays, Revisions: map[string]string{LocalName: b.Manifest.Revision},
		Data: dataOf(data), Roots: [][]string{rootsOf(b)},
	}, nil
}

func dataOf(data map[string]any) func(string) (any, error) {
	return func(root string) (any, error) {
		if root == "" {
			return data, nil
		}
		return data[root], nil
	}
}

// Changed returns the source with more overlays and, unless it is nil, another bundle. As on a
// server, that bundle replaces those that it overlaps, and all other rules and data stay.
func (s Source) Changed(ctx context.Context, b *Bundle, more ...Overlay) (Source, error) {
	s.Overlays = slices.Concat(s.Overlays, more)
	if b == nil {
		return s, nil
	}
	replaced := s.replacedBy(b)
	modules := maps.Clone(b.ParsedModules(LocalName))
	for file, module := range s.Compiler.Modules {
		if path, err := module.Package.Path.Ptr(); err == nil && !opabundle.RootPathsContain(replaced, path) {
			modules["kept/"+file] = module
		}
	}
	kept, err := s.allData(ctx)
	if err != nil {
		return Source{}, err
	}
	for _, root := range replaced {
		kept = without(kept, root)
	}
	return compile(b, modules, merged(kept, b.Data), s.Overlays)
}

func rootsOf(b *Bundle) []string {
	if b.Manifest.Roots == nil {
		return []string{""}
	}
	return *b.Manifest.Roots
}

// replacedBy returns the paths that a bundle claims, and the roots of the bundles that it overlaps.
// A bundle that names no roots claims only the top-level keys that it has.
func (s Source) replacedBy(b *Bundle) []string {
	claimed := rootsOf(b)
	if slices.Contains(claimed, "") {
		claimed = slices.Collect(maps.Keys(b.Data))
		for _, module := range b.Modules {
			path, _ := module.Parsed.Package.Path[:2].Ptr() // A package's path holds only strings.
			claimed = append(claimed, path)
		}
	}
	overlaps := func(root string) bool {
		return slices.ContainsFunc(claimed, func(path string) bool { return opabundle.RootPathsOverlap(root, path) })
	}
	replaced := slices.Clone(claimed)
	for _, roots := range s.Roots {
		if slices.ContainsFunc(roots, overlaps) {
			replaced = append(replaced, roots...)
		}
	}
	return replaced
}

// allData returns the snapshot, and beside it the data that no rule in force reads.
func (s Source) allData(ctx context.Context) (map[string]any, error) {
	all := map[string]any{}
	if s.Unread != nil {
		unread, err := s.Unread(ctx)
		if err != nil {
			return nil, err
		}
		maps.Copy(all, unread)
	}
	snapshot, err := s.Data("")
	known, _ := snapshot.(map[string]any)
	maps.Copy(all, known)
	return all, err
}

// without returns data less the document at a path such as a/b, and changes nothing.
func without(data map[string]any, path string) map[string]any {
	if path == "" {
		return nil
	}
	key, rest, deeper := strings.Cut(path, "/")
	result := maps.Clone(data)
	if !deeper {
		delete(result, key)
	} else if below, is := data[key].(map[string]any); is {
		result[key] = without(below, rest)
	}
	return result
}
