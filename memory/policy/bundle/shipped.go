package bundle

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/open-policy-agent/opa/v1/ast"
)

// retiredFiles are files of ours that projects of an earlier release hold, and that we may no longer ship.
var retiredFiles = []string{
	"gate/arguments.rego", "gate/decision.rego", "gate/narrowing.rego", "gate/risk.rego", "gate/rules.rego", "gate/support.rego",
	"core/gate/arguments.rego", "core/gate/entry.rego", "core/gate/privacy.rego", "core/gate/project.rego", "core/gate/vetting.rego",
}

// retiredDefinitions holds the rules that an earlier release defined in several files, with those files.
var retiredDefinitions = map[string][]string{
	"data.mapgraph.core.gate.arguments": {"core/gate/arguments.rego", "core/gate/project.rego"},
	"data.mapgraph.core.gate.own_holds": {"core/gate/holds.rego", "core/gate/project.rego"},
}

// retiredVariables are those that retiredFiles use without declaring them.
var retiredVariables = []string{"path", "value"}

// shipped describes the policies in this binary. Its files are named from the folder mapgraph.
type shipped struct {
	files    []string
	packages []ast.Ref
	// rules holds the files that define each rule, by its path.
	rules map[string][]string
	// names holds every name that occurs in a file.
	names map[string]ast.VarSet
}

var readShipped = sync.OnceValues(func() (*shipped, error) {
	b, err := builtIn("default")
	if err != nil {
		return nil, err
	}
	s := &shipped{rules: map[string][]string{}, names: map[string]ast.VarSet{}}
	for _, module := range b.Modules {
		file := strings.TrimPrefix(module.Path, "mapgraph/")
		s.packages = append(s.packages, module.Parsed.Package.Path)
		names := ast.NewVarSet()
		for _, rule := range module.Parsed.Rules {
			path := rulePath(rule).String()
			s.rules[path] = append(s.rules[path], file)
			ast.WalkVars(rule, func(name ast.Var) bool {
				names.Add(name)
				return false
			})
		}
		s.names[file] = names
	}
	s.files = slices.AppendSeq(slices.Clone(retiredFiles), maps.Keys(s.names))
	slices.Sort(s.files)
	s.files = slices.Compact(s.files)
	return s, nil
})

func rulePath(rule *ast.Rule) ast.Ref { return rule.Ref().GroundPrefix() }

// recognise returns our name for each module that is a file of ours. An author's folders mirror
// ours, so a name alone proves nothing: ours are those in the folder that has the most of our names.
func (s *shipped) recognise(modules map[string]*ast.Module) map[*ast.Module]string {
	byFolder := map[string]map[*ast.Module]string{}
	for id, module := range modules {
		if !s.hasPackage(module.Package.Path) {
			continue
		}
		for _, file := range s.files {
			folder, found := strings.CutSuffix("/"+filepath.ToSlash(id), "/"+file)
			if !found {
				continue
			}
			if byFolder[folder] == nil {
				byFolder[folder] = map[*ast.Module]string{}
			}
			byFolder[folder][module] = file
		}
	}
	var most map[*ast.Module]string
	for _, folder := range slices.Sorted(maps.Keys(byFolder)) {
		if len(byFolder[folder]) > len(most) {
			most = byFolder[folder]
		}
	}
	return most
}

// defines reports whether a file of ours has held a definition of a rule, in any release.
func (s *shipped) defines(file, rule string) bool {
	return slices.Contains(s.rules[rule], file) || slices.Contains(retiredDefinitions[rule], file)
}

// hasPackage reports whether a path lies in or under a package of ours.
func (s *shipped) hasPackage(path ast.Ref) bool {
	return slices.ContainsFunc(s.packages, path.HasPrefix)
}

// uses reports whether a file of ours, as we wrote it, can mean a variable or a built-in by this name.
func (s *shipped) uses(file, name string) bool {
	if slices.Contains(retiredFiles, file) && slices.Contains(retiredVariables, name) {
		return true
	}
	for builtin := range ast.BuiltinMap {
		if builtin == name || strings.HasPrefix(builtin, name+".") {
			return true
		}
	}
	return s.names[file].Contains(ast.Var(name))
}
