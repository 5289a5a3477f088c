package values

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// Layout says who writes which part of a tool's output.
type Layout struct {
	// ThirdParty names the fields that others write: by a key at any depth, or by a dotted end of
	// a path, where "*" stands for the start or the end of a key, or all of it.
	ThirdParty []string
	// Author names the fields that say who wrote the third-party fields beside them.
	Author []string
	// Nested also takes apart JSON in a string or a content block, and Python literals.
	Nested bool
	// ProseWords, if set, makes every value of at least so many words third-party text.
	ProseWords int
}

// Parts is a tool's output, taken apart. Own and Foreign can be nil.
type Parts struct {
	Own, Foreign *Text
	// ByAuthor holds the foreign text again, by who wrote it. Text of no known author is under "".
	ByAuthor map[string]*Text
	// People holds the names that the tool itself gives for each mail address, in lower case.
	People map[string][]string

	// authors lists ByAuthor in order, and anyAuthor is one filter for all of it. Precompute sets both.
	authors   []Author
	anyAuthor *BloomFilter
}

// Author is an entry of [Parts.ByAuthor].
type Author struct {
	Name    string
	Written *Text
}

// AuthorsFor returns, in order, the authors of precomputed parts who may mention a value.
func (p *Parts) AuthorsFor(v Value) (authors []Author) {
	if !p.anyAuthor.MayMention(v) {
		return nil
	}
	for _, author := range p.authors {
		if !author.Written.rulesOut(v) {
			authors = append(authors, author)
		}
	}
	return authors
}

// Precompute is [Text.Precompute] for every part.
func (p *Parts) Precompute() (bytes int) {
	const personBytes = 160
	bytes = p.Own.Precompute() + p.Foreign.Precompute()
	for _, names := range p.People {
		bytes += personBytes * len(names)
	}
	var written []*Text
	for _, name := range slices.Sorted(maps.Keys(p.ByAuthor)) {
		p.authors, written = append(p.authors, Author{name, p.ByAuthor[name]}), append(written, p.ByAuthor[name])
		bytes += p.ByAuthor[name].Precompute()
	}
	p.anyAuthor = filterOf(written...)
	return bytes + p.anyAuthor.Bytes()
}

// Output splits a tool's output into the tool's own fields and the text that third parties wrote.
// When some fields are third parties' and the output cannot be taken apart, there is no telling
// which part is whose, and all of it is third-party text.
func Output(content string, layout Layout) Parts {
	documents := structure(content, layout)
	hasForeign := len(layout.ThirdParty) > 0
	if documents == nil && hasForeign {
		return Parts{Foreign: Prose(content)}
	} else if documents == nil {
		return Parts{Own: Prose(content)}
	}
	s := newSplitter(layout)
	for _, document := range documents {
		s.split(document, place{})
	}
	// Prose can parse by chance, as "Note: pay Bob" does. Real output has one of the named fields.
	if hasForeign && !s.matched && layout.ProseWords == 0 {
		return Parts{Foreign: Prose(content + "\n" + strings.Join(s.own, "\n"))}
	}
	for address, names := range s.people {
		s.people[address] = slices.Clone(slices.Compact(slices.Sorted(slices.Values(names))))
	}
	parts := Parts{Own: Fields(s.own), Foreign: Prose(strings.Join(s.foreign, separator)), People: s.people}
	if len(layout.Author) > 0 {
		parts.ByAuthor = map[string]*Text{}
		for author, texts := range s.byAuthor {
			// The only author's text is all the foreign text.
			if parts.ByAuthor[author] = parts.Foreign; len(s.byAuthor) > 1 {
				parts.ByAuthor[author] = Prose(strings.Join(texts, separator))
			}
		}
	}
	return parts
}

// separator keeps a value from being found across two fields.
const separator = "\n\x00\n"

// Whole prepares text that is all of one origin. If it is JSON or YAML, its escapes are undone too.
func Whole(content string) *Text {
	s := newSplitter(Layout{})
	if documents, err := textfile.Parse([]byte(content)); err == nil {
		for _, document := range documents {
			s.split(document, place{foreign: true})
		}
	}
	return Prose(content + separator + strings.Join(s.foreign, separator))
}

// structure returns the mappings and lists that a text consists of, or nil if it is anything else.
func structure(content string, layout Layout) []*yaml.Node {
	if layout.Nested && !json.Valid([]byte(content)) {
		if literal := pythonLiteral(content); literal != nil {
			return unwrapped([]*yaml.Node{literal})
		}
	}
	documents, err := textfile.Parse([]byte(content))
	if err != nil {
		return nil
	}
	isJSON := strings.IndexAny(strings.TrimSpace(content), `{["`) == 0
	if !isJSON && len(layout.ThirdParty) > 0 && slices.ContainsFunc(documents, func(n *yaml.Node) bool { return !isRecords(n, layout.ProseWords > 0) }) {
		return nil
	}
	if layout.Nested {
		return unwrapped(documents)
	}
	if slices.ContainsFunc(documents, func(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode }) {
		return nil
	}
	return documents
}

// unwrapped takes off the quotes or the content blocks in which a host has wrapped a whole output.
func unwrapped(documents []*yaml.Node) []*yaml.Node {
	var inner []*yaml.Node
	for _, document := range documents {
		texts, wrapped := wrappedTexts(document)
		if !wrapped {
			inner = append(inner, document)
		}
		for _, text := range texts {
			parsed := inString(text)
			if parsed == nil {
				return nil
			}
			inner = append(inner, parsed...)
		}
	}
	return inner
}

func wrappedTexts(n *yaml.Node) (texts []string, wrapped bool) {
	if n.Kind == yaml.ScalarNode {
		return []string{n.Value}, true
	}
	if content := field(n, "content"); content != nil && len(n.Content) <= 4 && (len(n.Content) == 2 || field(n, "isError") != nil) {
		n = content
	}
	blocks := []*yaml.Node{n}
	if n.Kind == yaml.SequenceNode {
		blocks = n.Content
	}
	for _, block := range blocks {
		kind, text := field(block, "type"), field(block, "text")
		if kind == nil || text == nil || kind.Value != "text" || len(block.Content) != 4 {
			return nil, false
		}
		texts = append(texts, text.Value)
	}
	return texts, len(texts) > 0
}

// inString returns what a string holds as JSON or as a Python literal. YAML does not count, as nearly any text is YAML.
func inString(text string) []*yaml.Node {
	trimmed := strings.TrimSpace(text)
	if !strings.HasPrefix(trimmed, "{") && !strings.HasPrefix(trimmed, "[") {
		return nil
	}
	if json.Valid([]byte(trimmed)) {
		documents, _ := textfile.Parse([]byte(trimmed)) // What it refuses stays a string.
		return documents
	}
	if literal := pythonLiteral(trimmed); literal != nil {
		return []*yaml.Node{literal}
	}
	return nil
}

func field(mapping *yaml.Node, name string) *yaml.Node {
	if mapping.Kind == yaml.MappingNode {
		for key, value := range textfile.Pairs(mapping) {
			if strings.EqualFold(key.Value, name) {
				return value
			}
		}
	}
	return nil
}
