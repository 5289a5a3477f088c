package copies

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// Draft is a memory that is about to be stored.
type Draft struct {
	Node *provenance.Node
	Text *Text
	// Replaces is the memory whose place it takes, if any.
	Replaces *provenance.Node
}

// Holders returns, for each passage that a draft repeats, the texts that it may have taken it from.
// They are among what the session was given, and what the draft replaces.
func (f *Finder) Holders(session *provenance.Session, d Draft) [][]*provenance.Node {
	s := search{Draft: d, session: session, index: f.indexOf(session), seen: set{}}
	if d.Replaces != nil {
		old := ReadNode(d.Replaces)
		// Its successor speaks of the same thing, so even a short number that both have was kept.
		s.replaced = setOf(append(old.passages(), old.numbers...))
		for _, number := range d.Text.numbers {
			if s.replaced.has(number) {
				s.seek(number, nil)
			}
		}
	}
	for _, identifier := range d.Text.identifiers {
		s.seek(identifier, nil)
	}
	for p, words := range d.Text.phrases() {
		s.seek(p, words)
	}
	if d.Node.Call != nil {
		s.seekEchoedArguments()
	}
	return s.found
}

type search struct {
	Draft
	*index
	session        *provenance.Session
	replaced, seen set
	found          [][]*provenance.Node
}

// seek looks a passage up. Its words are nil for an identifier.
func (s *search) seek(p passage, words []passage) {
	if _, held := s.first[p]; (!held && !s.replaced.has(p)) || s.seen.has(p) {
		return
	}
	s.seen[p] = struct{}{}
	holders := s.holders(s.session, p)
	if s.replaced.has(p) {
		holders = append(holders, s.Replaces)
	}
	if s.Node.Kind == eventlog.KindToolOutput && !s.wasSent(p, words) {
		holders = slices.DeleteFunc(holders, s.isOutOfToolsReach)
	}
	s.add(holders)
}

func (s *search) add(holders []*provenance.Node) {
	// The passages of one long quotation have the same holders.
	if last := len(s.found) - 1; len(holders) > 0 && (last < 0 || !slices.Equal(s.found[last], holders)) {
		s.found = append(s.found, holders)
	}
}

func (s *search) wasSent(p passage, words []passage) bool {
	if words == nil {
		return s.sent.has(p)
	}
	return s.sent.hasAll(runsOf(words, shortestSentence))
}

// isOutOfToolsReach reports whether a tool that agrees with a text, and was not sent its words, is a second witness.
// Without this, every page with the same footer would be a copy of the first. A host may show a tool the user's words
// and sources by other ways, and of an output that names no call, nobody knows what the tool was sent.
func (s *search) isOutOfToolsReach(n *provenance.Node) bool {
	return n.Kind == eventlog.KindToolOutput || (!isSource(n) && s.Node.Call != nil)
}

// seekEchoedArguments finds the prompts and sources that have all the words of a short argument which the output repeats.
func (s *search) seekEchoedArguments() {
	said := setOf(s.Text.words)
	for _, words := range argumentsOf(s.Node.Call.Args) {
		if len(words) == 0 || len(words) >= longestPassage || !said.hasAll(words) {
			continue
		}
		holders := s.holders(s.session, words[0])
		for _, word := range words {
			others := s.holders(s.session, word)
			holders = slices.DeleteFunc(holders, func(n *provenance.Node) bool {
				return !isSource(n) || !slices.Contains(others, n)
			})
		}
		s.add(holders)
	}
}
