package e2e

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/cayleygraph/quad"
	"github.com/cayleygraph/quad/nquads"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

// awkward would be markup, syntax or a command to a terminal, if it were not escaped.
const awkward = "<b>\"\\N&lt;\n\x1b[2J\u202e</b><script>alert('x')</script>\r\u009b\x7f\u2028\U000e0041 \"]; x -> y {a|b} \\"

const exportErasedText = "Quokka-7731 must vanish."

// awkwardSpace has every type of node and edge, and awkward in every name and text.
type awkwardSpace struct {
	caller
	source, summary, decision string
}

func newAwkwardSpace(t *testing.T) awkwardSpace {
	operator := serve(t).space("space"+awkward, "writer"+awkward, "reader"+awkward)
	x := awkwardSpace{caller: operator, source: "source" + awkward}
	writer, reader := operator.agent("writer"+awkward).in("run"+awkward), operator.agent("reader"+awkward).in("run"+awkward)
	operator.source(x.source, object{"content": awkward, "trust": 0.2, "tags": []string{"tag" + awkward, "b", "c"}, "owner": "owner" + awkward})
	operator.source("-odd.", object{"content": "Plain text.", "trust": 0.9})
	writer.decide("action"+awkward, object{"key" + awkward: awkward}).ok()
	writer.observe(x.source).ok()
	writer.post("/observe", object{"tool": "tool" + awkward, "content": "output" + awkward}).ok()
	note := writer.write("note" + awkward).id()
	x.summary = writer.post("/memories", object{"content": "summary" + awkward, "kind": "summary", "derived_from": []string{note}}).id()
	reader.get(x.summary).ok()
	reader.decide("answer").ok()
	x.decision = reader.decide("action"+awkward, object{"key" + awkward: awkward}).ok().text("decision_id")
	operator.post("/verify", object{"id": "-odd.", "trust": 0.95}).ok()

	operator.source("doomed", object{"content": exportErasedText, "trust": 0.9})
	forgetful := writer.in("other")
	forgetful.observe("doomed").ok()
	forgetful.write(exportErasedText).ok()
	forgetful.decide("answer", object{"text": exportErasedText}).ok()
	operator.post("/erase", object{"id": "doomed"}).ok()
	return x
}

func (x awkwardSpace) command(args ...string) string {
	x.t.Helper()
	return x.cli(append(args, "--space", x.space)...).ok(x.t)
}

func cannotActOnATerminal(t *testing.T, output string) {
	t.Helper()
	acts := func(r rune) bool { return r != '\n' && unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp) }
	if at := strings.IndexFunc(output, acts); at >= 0 {
		t.Errorf("a control character starts %.60q", output[at:])
	}
	omits(t, output, "&lt;\n")
}

type exportedNode struct {
	ID, Type, Name, Content, Run, User string
	Tags                               []string
	Affected                           bool
}

type exportedGraph struct {
	Nodes []exportedNode
	Edges []struct{ From, Type, To string }
}

func (g exportedGraph) textsAreAmong(t *testing.T, found []string) {
	t.Helper()
	for _, n := range g.Nodes {
		for _, text := range append(n.Tags, n.ID, n.Name, n.Content, n.Run, n.User) {
			if text != "" && !slices.Contains(found, text) {
				t.Errorf("%q did not come back", text)
			}
		}
	}
}

func TestExportsAreReadBackByOtherTools(t *testing.T) {
	t.Parallel()
	x := newAwkwardSpace(t)
	for _, compressed := range []bool{false, true} {
		exported := func(format string) string {
			text := x.command("export", "--format", format, fmt.Sprint("--compressed=", compressed))
			cannotActOnATerminal(t, text)
			omits(t, text, "Quokka")
			return text
		}
		var graph exportedGraph
		check(t, json.Unmarshal([]byte(exported("json")), &graph))
		equal(t, "the source's text is there", slices.ContainsFunc(graph.Nodes, func(n exportedNode) bool { return n.Content == awkward }), true)
		types := map[string]bool{}
		for _, e := range graph.Edges {
			types[e.Type] = true
		}
		equal(t, fmt.Sprint("all ten edge types in ", types), len(types) == 10, !compressed)
		prov, quads, dot := exported("prov-json"), exported("nquads"), exported("dot")
		t.Run(fmt.Sprint("prov-json compressed=", compressed), func(t *testing.T) { checkPROV(t, graph, prov) })
		t.Run(fmt.Sprint("nquads compressed=", compressed), func(t *testing.T) { checkNQuads(t, graph, x, quads) })
		t.Run(fmt.Sprint("dot compressed=", compressed), func(t *testing.T) { checkDOT(t, graph, dot) })
	}
}

// provQualifiedName is the part of PROV-N's QUALIFIED_NAME that needs no backslash.
var provQualifiedName = regexp.MustCompile(`^[A-Za-z]+:([\w~+]|%[0-9A-F]{2})(([\w~+.-]|%[0-9A-F]{2})*([\w~+-]|%[0-9A-F]{2}))?$`)

func checkPROV(t *testing.T, graph exportedGraph, text string) {
	python := testenv.Program(t, "python3")
	if runProgram(t, ".", nil, python, "-c", "import prov").code != 0 {
		testenv.Missing(t, "needs the Python package prov: pip install -r .ci/requirements.txt")
	}
	var loaded struct {
		Names, Derivations, Texts []string
		Relations                 int
	}
	output := runProgram(t, ".", nil, python, "testdata/export/load_prov.py", tempFile(t, "prov.json", text)).ok(t)
	check(t, json.Unmarshal([]byte(output), &loaded))
	var derivations []string
	for _, e := range graph.Edges {
		if e.Type == "derived_from" || e.Type == "summarized_from" {
			derivations = append(derivations, e.From+" <- "+e.To)
		}
	}
	equal(t, "derivations", slices.Sorted(slices.Values(loaded.Derivations)), slices.Sorted(slices.Values(derivations)))
	gates := len(loaded.Names) - len(graph.Nodes)
	actions := slices.DeleteFunc(slices.Clone(graph.Nodes), func(n exportedNode) bool { return n.Type != "Action" })
	equal(t, "an activity for each action", gates, len(actions))
	equal(t, "relations", loaded.Relations, len(graph.Edges)+gates)
	for _, name := range loaded.Names {
		equal(t, name+" is a qualified name", provQualifiedName.MatchString(name), true)
	}
	graph.textsAreAmong(t, loaded.Texts)
}

func checkNQuads(t *testing.T, graph exportedGraph, x awkwardSpace, text string) {
	quads, err := quad.ReadAll(nquads.NewReader(strings.NewReader(text), false))
	check(t, err)
	source := provenance.Ref{Type: provenance.TypeResource, Name: x.source}.IRI(x.space)
	links, texts, ofSource := 0, []string{}, map[quad.Value]any{}
	for _, q := range quads {
		equal[quad.Value](t, "label", q.Label, provenance.SpaceIRI(x.space))
		switch value := q.Object.(type) {
		case quad.IRI:
			links++
		case quad.String:
			texts = append(texts, string(value))
		}
		if q.Subject == source {
			ofSource[q.Predicate] = q.Object.Native()
		}
	}
	equal(t, "types and edges", links, len(graph.Nodes)+len(graph.Edges))
	for name, want := range map[string]any{"content": awkward, "trust": 0.2, "affected": true, "category": "untrusted"} {
		equal(t, name, ofSource[quad.IRI(provenance.Namespace+name)], want)
	}
	graph.textsAreAmong(t, texts)
}

func checkDOT(t *testing.T, graph exportedGraph, text string) {
	svg := runProgram(t, ".", nil, testenv.Program(t, "dot"), "-Tsvg", tempFile(t, "graph.dot", text)).ok(t)
	affected := 0
	for _, n := range graph.Nodes {
		if n.Affected {
			affected++
		}
	}
	equal(t, "nodes", strings.Count(svg, `class="node`), len(graph.Nodes))
	equal(t, "affected nodes", strings.Count(svg, `class="node affected"`), affected)
	equal(t, "edges", strings.Count(svg, `class="edge"`), len(graph.Edges))
	omits(t, svg, "<script", "<b>")
	var shown strings.Builder
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		check(t, err)
		if data, isText := token.(xml.CharData); isText {
			shown.Write(data)
		}
	}
	mentions(t, shown.String(), `<b>"\N&lt;\n\x1b[2J\u202e</b><script>`, "…", "untrusted", "erased")
}
