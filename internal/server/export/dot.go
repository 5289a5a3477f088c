package export

import (
	"cmp"
	"fmt"
	"net/url"
	"path"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// labelLength is how many characters a line of a label keeps.
const labelLength = 40

// None is a record shape, whose labels have a syntax of their own.
var dotShapes = map[provenance.NodeType]string{
	provenance.TypeResource: "cylinder",
	provenance.TypeMemory:   "box",
	provenance.TypeGiven:    "tab",
	provenance.TypeClaim:    "note",
	provenance.TypeAction:   "hexagon",
	provenance.TypeTool:     "component",
}

func writeDOT(s *stream, x *memory.Export) {
	s.text("digraph mapgraph {\n  label=", quoteDOT(shorten(x.Space)), ";\n  rankdir=RL;\n",
		"  node [fontname=Helvetica, fontsize=11];\n  edge [fontname=Helvetica, fontsize=9];\n")
	for n := range x.Nodes() {
		s.text("  ", dotID(n.Ref), " [shape=", cmp.Or(dotShapes[n.Type], "ellipse"), ", label=", dotLabel(n))
		if affected(n) {
			s.text(`, class=affected, style=filled, color="#b3261e", fillcolor="#fde7e5"`)
		}
		s.text("];\n")
	}
	for e := range x.Edges() {
		s.text("  ", dotID(e.FromRef), " -> ", dotID(e.ToRef), " [label=", string(e.Type))
		if e.Type == provenance.ExposedTo {
			s.text(", style=dashed")
		}
		s.text("];\n")
	}
	s.text("}\n")
}

func dotID(ref provenance.Ref) string {
	return `"` + string(ref.Type) + "/" + url.QueryEscape(ref.Name) + `"`
}

func dotLabel(n memory.Node) string {
	name := n.Ref.Name
	if n.Type == provenance.TypeAction {
		name = n.Name
	}
	lines := []string{string(n.Type) + " " + shorten(name)}
	if n.Path != "" {
		lines = append(lines, "file "+shorten(path.Base(n.Path)))
	}
	if n.Content != "" {
		lines = append(lines, shorten(n.Content))
	}
	if n.User != "" {
		lines = append(lines, "for "+shorten(n.User))
	}
	var facts []string
	if n.Decision != "" {
		facts = append(facts, n.Decision)
	}
	if n.Trust != nil {
		facts = append(facts, fmt.Sprintf("trust %.2f", *n.Trust))
	}
	facts = append(facts, n.Categories...)
	if n.ReplacedBy != "" {
		facts = append(facts, "replaced")
	}
	if n.Deleted {
		facts = append(facts, "deleted")
	}
	if n.Erased {
		facts = append(facts, "erased")
	}
	if len(facts) > 0 {
		lines = append(lines, strings.Join(facts, ", "))
	}
	return quoteDOT(lines...)
}

func shorten(text string) string {
	count := 0
	for at := range text {
		count++
		if count > labelLength {
			return text[:at] + "…"
		}
	}
	return text
}
