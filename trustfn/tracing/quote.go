package tracing

import (
	"cmp"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// Quotable is a copy of a text that can be quoted while its graph changes.
type Quotable struct {
	// Tool is set for a tool's output.
	Tool string
	// Path is the file that the text was read from or written to, and Address the page that it came from. Either may be empty.
	Path, Address   string
	content, writer string
	layout          values.Layout
}

// NewQuotable copies a node's text. The layout counts only for a tool's output.
func NewQuotable(n *provenance.Node, layout Layout) Quotable {
	switch n.Kind {
	case eventlog.KindFile:
		return Quotable{Path: n.File.Path, Address: addressBehind(n), content: n.Content, writer: n.Writer}
	case eventlog.KindToolOutput:
		return Quotable{Tool: n.Tool, Path: onlyFileRead(n), Address: addressBehind(n), content: n.Content, writer: n.Tool, layout: layout}
	case eventlog.KindObservation:
		return Quotable{content: n.Content, writer: n.Parents[0].Owner}
	default:
		return Quotable{content: n.Content, writer: cmp.Or(n.Writer, n.Owner)}
	}
}

func onlyFileRead(output *provenance.Node) string {
	if files := filesReadBy(output); len(files) == 1 {
		return files[0]
	}
	return ""
}

// addressBehind returns the address that a text was fetched from: by its own call, or by the one that downloaded a file behind it.
func addressBehind(text *provenance.Node) (address string) {
	provenance.Walk([]*provenance.Node{text}, func(n *provenance.Node) bool {
		if address != "" || (n != text && n.File == nil) {
			return false
		}
		if n.Call != nil && (n.Outside || n.Call.Flow == nil) {
			address = onlyLinkIn(n.Call)
		}
		return true
	})
	return address
}

// onlyLinkIn returns "" for a call with several links, since to name the wrong one could lend a stranger a good name.
func onlyLinkIn(call *provenance.Action) string {
	args, _ := eventlog.DecodeObject(call.Args) // They were encoded from an object.
	links := slices.DeleteFunc(values.Links(args), func(link values.Value) bool { return link.Doubtful || link.Kind() != values.KindLink })
	if len(links) != 1 {
		return ""
	}
	return links[0].Text
}

// Quote returns the words around a value, in about so many bytes, and who wrote those very words.
func (q Quotable) Quote(value string, size int) (passage, writtenBy string) {
	var field, author string
	if q.Tool != "" {
		field, author = values.ForeignField(q.content, q.layout, values.New(value))
	}
	return values.Passage(cmp.Or(field, q.content), value, size), cmp.Or(author, q.writer)
}
