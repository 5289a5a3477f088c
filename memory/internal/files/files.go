// Package files says which files a call read and wrote. It goes by the call's flow and its output, and never by a disk.
package files

import (
	"path"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// longestName is the longest text that is tried as a path.
const longestName = 1024

// Read returns the nodes of the files that a call read, in any order, and some perhaps twice.
func Read(g *provenance.Graph, flow *eventlog.Flow, output string) []*provenance.Node {
	if !g.HasFiles() {
		return nil
	}
	// With nothing said, what was read went into the written files, and nothing names it.
	redirected := len(flow.Writes) > 0 && strings.TrimSpace(output) == ""
	names := namesIn(output)
	var nodes []*provenance.Node
	for _, read := range flow.Reads {
		folder, isGlob := fixedPart(read)
		nodes = append(nodes, g.FilesAt(read)...)
		for _, name := range names {
			for _, candidate := range placesOf(name, folder) {
				nodes = append(nodes, g.FilesBetween(folder, candidate)...)
			}
		}
		switch {
		case isGlob && path.Base(read) != "*":
			nodes = append(nodes, g.FilesWhere(func(name string) bool { return matches(read, name) })...)
		case redirected:
			nodes = append(nodes, g.FilesWhere(func(name string) bool { return isBelow(name, folder) })...)
		}
	}
	return nodes
}

// Written returns the paths that a call wrote. A copy into a folder that the run knows of is a file in that folder,
// or one download would make all of a project others' text.
func Written(call *provenance.Action) []string {
	var paths []string
	for _, written := range call.Flow.Writes {
		copied := call.Flow.CopiesIn(written)
		if len(copied) > 0 && !slices.ContainsFunc(copied, hasPattern) && isKnownFolder(call.Session, written) {
			paths = append(paths, copied...)
		} else {
			paths = append(paths, written)
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

func isKnownFolder(session *provenance.Session, folder string) bool {
	below := func(name string) bool { return isBelow(name, folder) }
	return slices.ContainsFunc(session.Actions, func(a *provenance.Action) bool {
		return a.Flow != nil && (slices.ContainsFunc(a.Flow.Reads, below) || slices.ContainsFunc(a.Flow.Writes, below))
	})
}

// namesIn returns what may be paths in the output of a search: a line, or a part of it before or after its first colon.
func namesIn(output string) []string {
	var names []string
	for line := range strings.Lines(output) {
		parts := strings.SplitN(strings.ReplaceAll(line, `\`, "/"), ":", 3)
		if len(parts) > 1 && len(parts[0]) == 1 && strings.HasPrefix(parts[1], "/") {
			parts[1] = parts[0] + ":" + parts[1] // A drive's letter.
		}
		for _, part := range parts[:min(len(parts), 2)] {
			if name := strings.Trim(part, " \t\r\n\"',=<>"); name != "" && len(name) <= longestName {
				names = append(names, name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// placesOf returns where a name may lie below a searched folder. The search may have started in any folder above that.
func placesOf(name, folder string) []string {
	if isBelow(name, folder) {
		return []string{name}
	}
	var places []string
	for start := folder; start != path.Dir(start); start = path.Dir(start) {
		if place := path.Join(start, name); isBelow(place, folder) {
			places = append(places, place)
		}
	}
	return places
}

// fixedPart returns a path up to the folder in which its first pattern stands.
func fixedPart(name string) (fixed string, isGlob bool) {
	for fixed = name; hasPattern(fixed); {
		fixed = path.Dir(fixed)
	}
	return fixed, fixed != name
}

func hasPattern(name string) bool { return strings.ContainsAny(name, "*?[{") }

func matches(glob, name string) bool {
	matched, _ := path.Match(glob, name) // A malformed glob is a file's name.
	return matched
}

func isBelow(name, folder string) bool {
	rest, below := strings.CutPrefix(name, strings.TrimSuffix(folder, "/"))
	return below && strings.HasPrefix(rest, "/")
}
