package provenance

import (
	"errors"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// File says where the text of a file's node went. Each write of a path makes another node.
type File struct {
	Key string
	// Path is empty once the call that wrote it has been erased.
	Path string
}

// SourceFiles returns the files that an output read, or that a file was made from, among them its own earlier node.
func (n *Node) SourceFiles() []*Node {
	var files []*Node
	for _, parent := range n.Parents[:n.Cited] {
		if parent.File != nil {
			files = append(files, parent)
		}
	}
	return files
}

// describeFile gives a file's node its path and text. Both lie in the call's record, and are erased with that.
func (g *Graph) describeFile(n *Node, key string) error {
	if n.Call == nil || key == "" {
		return errors.New("a file names no call or no path")
	}
	n.File = &File{Key: key}
	if n.Call.Flow == nil {
		n.TextLost = n.Call.TextLost
		return nil
	}
	for _, written := range n.Call.Flow.Targets() {
		if eventlog.PathKey(g.Space, written) == key {
			n.File.Path = written
		}
	}
	if len(n.Call.Files) > 0 && !n.Call.Files[0].Erased {
		n.Content = n.Call.Files[0].Content
	} else {
		n.Content = n.Call.WrittenText()
	}
	return nil
}

// WrittenText returns what a call is known to write: its texts, but for the paths. Of a download, nothing is known.
func (a *Action) WrittenText() string {
	if a.Flow == nil || a.Flow.Outside {
		return ""
	}
	args, _ := eventlog.DecodeObject(a.Args) // They were encoded from an object.
	texts := slices.DeleteFunc(textsIn(args), func(text string) bool { return slices.Contains(a.Flow.Writes, text) })
	return strings.Join(texts, "\n")
}

func textsIn(value any) (texts []string) {
	switch value := value.(type) {
	case string:
		return []string{value}
	case []any:
		for _, item := range value {
			texts = append(texts, textsIn(item)...)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			texts = append(texts, textsIn(value[key])...)
		}
	}
	return texts
}

// PutFile makes a node the latest of its path.
func (g *Graph) PutFile(n *Node) {
	if g.files == nil {
		g.files = map[string]*Node{}
	}
	g.files[n.File.Key] = n
}

// HasFiles reports whether any file was written.
func (g *Graph) HasFiles() bool { return len(g.files) > 0 }

// IsLatestFile reports whether a later read of a node's path would be given its lineage.
func (g *Graph) IsLatestFile(n *Node) bool {
	return n.File != nil && !n.Deleted && g.files[n.File.Key] == n
}

// FilesAt returns the nodes that say what a path holds, nearest first: its own, and those of the folders above it
// that were downloaded or copied since. A node that was deleted says that the operator has checked what is there.
func (g *Graph) FilesAt(name string) []*Node { return g.FilesBetween("", name) }

// FilesBetween is FilesAt without a folder above the path, and all above that.
func (g *Graph) FilesBetween(folder, name string) []*Node {
	var found []*Node
	newest := -1
	for at, own := path.Clean(name), true; g.HasFiles() && at != folder && at != path.Dir(at); at, own = path.Dir(at), false {
		n := g.files[eventlog.PathKey(g.Space, at)]
		if n == nil || n.Index < newest || (!own && !n.Outside && n.Cited == 0) {
			continue
		}
		if newest = n.Index; !n.Deleted {
			found = append(found, n)
		}
	}
	return found
}

// FilesWhere returns the latest nodes of the paths that pass a test, in any order.
func (g *Graph) FilesWhere(passes func(path string) bool) []*Node {
	var found []*Node
	for _, n := range g.files {
		if !n.Deleted && n.File.Path != "" && passes(n.File.Path) {
			found = append(found, n)
		}
	}
	return found
}

func (n *Node) forgetFile() {
	n.Content, n.File.Path, n.TextLost = "", "", false
}
