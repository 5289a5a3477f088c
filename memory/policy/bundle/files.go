// Package bundle loads a policy's rules and data, and refuses those that would not decide as their author meant.
package bundle

import (
	"cmp"
	"fmt"
	"io/fs"

	"github.com/open-policy-agent/opa/v1/ast"
	opabundle "github.com/open-policy-agent/opa/v1/bundle"
	"github.com/open-policy-agent/opa/v1/loader"

	"github.com/mapgraph-opa/mapgraph-opa/bundles"
	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/policies"
)

// Bundle is OPA's bundle.
type Bundle = opabundle.Bundle

// LocalName is the name of a built-in or local bundle in logs and status.
const LocalName = "mapgraph-local"

// Files says where a policy comes from.
type Files struct {
	// Profile names a built-in bundle: default (also when empty), everyday or paper. Bundle takes its place.
	Profile string
	// Bundle is the path of a bundle archive or folder.
	Bundle string
	// Data lists JSON or YAML files to lay over the bundle's data.
	Data []string
}

// ReadBundle returns the bundle, without the overlays.
func (f Files) ReadBundle() (*Bundle, error) {
	if f.Bundle == "" {
		return builtIn(cmp.Or(f.Profile, "default"))
	}
	if err := CheckDataFiles(f.Bundle, nil); err != nil {
		return nil, err
	}
	// A local file is as trusted as the command line that names it.
	b, err := loader.NewFileLoader().WithSkipBundleVerification(true).WithProcessAnnotation(true).AsBundle(f.Bundle)
	if err != nil {
		return nil, err
	}
	b.Manifest.Revision = cmp.Or(b.Manifest.Revision, contentRevision(b))
	return b, nil
}

func builtIn(profile string) (*Bundle, error) {
	text, err := fs.ReadFile(bundles.Files, profile+"/data.yaml")
	if err != nil {
		return nil, fmt.Errorf("there is no profile %q: use default, everyday or paper", profile)
	}
	b := &Bundle{Manifest: opabundle.Manifest{Roots: &[]string{"mapgraph"}}}
	if b.Data, err = textfile.ParseObject(text); err != nil {
		return nil, err
	}
	err = fs.WalkDir(policies.Files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		raw, err := fs.ReadFile(policies.Files, path)
		if err != nil {
			return err
		}
		parsed, err := ast.ParseModuleWithOpts(path, string(raw), ast.ParserOptions{ProcessAnnotation: true})
		b.Modules = append(b.Modules, opabundle.ModuleFile{URL: path, Path: path, Raw: raw, Parsed: parsed})
		return err
	})
	b.Manifest.Revision = profile + "-" + contentRevision(b)
	return b, err
}

func contentRevision(b *Bundle) string {
	content := []any{b.Data}
	for _, module := range b.Modules {
		content = append(content, module.Raw)
	}
	return revisionOf(content...)
}
