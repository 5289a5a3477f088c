package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/internal/render"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func (l *lineage) sayTree(w io.Writer) {
	sayBranch(w, l.Nodes[0], "", "", map[*lineageNode]bool{})
	sayExposure(w, "", "reaches by exposure", l.Exposed, l.ExposedCount)
	if l.Cut {
		say(w, "Cut at %s; raise --limit to see more.", render.Count(len(l.Nodes), "node", "nodes"))
	}
}

func sayBranch(w io.Writer, n *lineageNode, lead, indent string, shown map[*lineageNode]bool) {
	if shown[n] {
		say(w, "%s%s (shown above)", lead, n.ID)
		return
	}
	shown[n] = true
	say(w, "%s%s", lead, nodeLine(n.Node))
	sayExposure(w, indent, "only exposed to", n.ExposedTo, n.ExposedToCount)
	for i, next := range n.next {
		if i == len(n.next)-1 && n.Omitted == 0 {
			sayBranch(w, next, indent+"└─ ", indent+"   ", shown)
		} else {
			sayBranch(w, next, indent+"├─ ", indent+"│  ", shown)
		}
	}
	if n.Omitted > 0 {
		say(w, "%s└─ … %d more", indent, n.Omitted)
	}
}

func sayExposure(w io.Writer, indent, relation string, nodes []memory.Node, count int) {
	for _, n := range nodes {
		say(w, "%s┊  %s: %s", indent, relation, nodeLine(n))
	}
	if count > len(nodes) {
		say(w, "%s┊  %s: … %d more", indent, relation, count-len(nodes))
	}
}

// nodeLine sums a source or memory up. It is for say, which escapes it.
func nodeLine(n memory.Node) string {
	line := n.ID + "  " + n.Kind
	if n.Kind == "" {
		line += "source"
	}
	if n.Path != "" {
		line += " " + n.Path
	}
	if n.Writer != "" {
		line += " by " + n.Writer
	}
	if n.Call != "" && n.Kind == "file" {
		line += ", written by the call " + n.Call
	} else if n.Call != "" {
		line += ", returned by the call " + n.Call
	}
	if n.User != "" {
		line += " for the user " + n.User
	}
	if n.Trust != nil {
		line += fmt.Sprintf(", trust %.2f", *n.Trust)
	}
	if n.Verified != nil {
		line += fmt.Sprintf(", verified at %.2f", *n.Verified)
	}
	// Every tool's output is new text, so the mark says something only of a note.
	if n.Unaccounted && n.Kind != "tool_output" {
		line += ", unaccounted"
	}
	if len(n.CopiedFrom) > 0 {
		line += ", copied from " + strings.Join(n.CopiedFrom, " and ")
	}
	if n.ReplacedBy != "" {
		line += ", replaced by " + n.ReplacedBy
	}
	if n.Deleted {
		line += ", deleted"
	}
	if len(n.Categories) > 0 {
		line += " [" + strings.Join(n.Categories, ", ") + "]"
	}
	if n.Erased {
		return line + "  (erased)"
	}
	return line + "  " + render.Excerpt(n.Content)
}
