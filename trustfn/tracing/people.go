package tracing

import (
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing/internal/values"
)

// authorship says who wrote a value into a tool's output, and whose address the tool says it is.
type authorship struct {
	mentionedBy, statedBy []string
	names                 []string
	// namesakes is set when the evidence has another address for someone of the same first name.
	namesakes bool
}

func (s *Search) authorshipOf(parts *values.Parts, value values.Value) authorship {
	var a authorship
	for _, author := range parts.AuthorsFor(value) {
		written := s.forLookup(author.Written)
		if written.Mentions(value) {
			a.mentionedBy = append(a.mentionedBy, author.Name)
		}
		if written.States(value) {
			a.statedBy = append(a.statedBy, author.Name)
		}
	}
	a.names = parts.People[value.Canonical()]
	a.namesakes = slices.ContainsFunc(a.names, func(name string) bool { return s.isShared(firstName(name)) })
	return a
}

func firstName(name string) string {
	first, _, _ := strings.Cut(name, " ")
	return first
}

// byFirstName turns addresses with their names into at most two addresses for each first name.
func byFirstName(people map[string][]string) map[string][]string {
	addresses := map[string][]string{}
	for address, names := range people {
		for _, name := range names {
			addresses[firstName(name)] = upToTwo(addresses[firstName(name)], address)
		}
	}
	return addresses
}

func upToTwo(addresses []string, more ...string) []string {
	for _, address := range more {
		if len(addresses) < 2 && !slices.Contains(addresses, address) {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// isShared reports whether readable texts give several addresses for people of one first name. It counts
// the addresses in a tool's own fields, and all those in a text that is not untrusted.
func (s *Search) isShared(first string) bool {
	if shared, known := s.sharedNames[first]; known {
		return shared
	}
	var addresses []string
	for _, text := range s.texts {
		if len(addresses) < 2 && text.readable && (text.node.Kind == eventlog.KindToolOutput || !s.untrusted.Reaches(text.node)) {
			addresses = upToTwo(addresses, s.sketchOf(text.document).people[first]...)
		}
	}
	s.sharedNames[first] = len(addresses) > 1
	return s.sharedNames[first]
}
