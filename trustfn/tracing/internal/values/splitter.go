package values

import (
	"net/mail"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/canonical"
)

// maxUnquotings bounds the strings within strings that are parsed, each of which reads its text again.
const maxUnquotings = 3

// splitter sorts the values of a structured output by who wrote them.
type splitter struct {
	Layout
	thirdParty   [][]string
	own, foreign []string
	byAuthor     map[string][]string
	people       map[string][]string
	// matched is set once one of the third-party fields was seen.
	matched bool
}

// place is where in an output a value lies.
type place struct {
	path       []string
	foreign    bool
	author     string
	unquotings int
}

func newSplitter(layout Layout) *splitter {
	s := &splitter{Layout: layout, byAuthor: map[string][]string{}, people: map[string][]string{}}
	for _, name := range layout.ThirdParty {
		s.thirdParty = append(s.thirdParty, strings.Split(strings.ToLower(name), "."))
	}
	return s
}

func (s *splitter) split(n *yaml.Node, at place) {
	switch n.Kind {
	case yaml.MappingNode:
		s.splitMapping(n, at)
	case yaml.SequenceNode:
		for _, item := range n.Content {
			s.split(item, at)
		}
	default:
		s.splitScalar(n.Value, at)
	}
}

func (s *splitter) splitMapping(n *yaml.Node, at place) {
	// Within third-party text, anyone can claim to be anyone.
	at.author = ""
	if !at.foreign {
		at.author = s.authorOf(n)
		s.notePeople(n, at)
	}
	for key, value := range textfile.Pairs(n) {
		s.keep(key.Value, at)
		below := at
		below.path = append(at.path, strings.ToLower(key.Value))
		if s.isThirdParty(below.path) {
			s.matched, below.foreign = true, true
			// That someone wrote a message is no instruction, so an author's bare address counts neither way.
			if at.author != "" && slices.Contains(s.Author, key.Value) && canonical.Text(value.Value) == at.author {
				continue
			}
		}
		s.split(value, below)
	}
}

func (s *splitter) splitScalar(value string, at place) {
	if s.Nested && !at.foreign && at.unquotings < maxUnquotings {
		if documents := inString(value); documents != nil {
			at.unquotings++
			for _, document := range documents {
				s.split(document, at)
			}
			return
		}
	}
	s.keep(value, at)
}

func (s *splitter) keep(value string, at place) {
	if !at.foreign && !s.isProse(value) {
		s.own = append(s.own, value)
		return
	}
	s.foreign = append(s.foreign, value)
	s.byAuthor[at.author] = append(s.byAuthor[at.author], value)
}

func (s *splitter) isProse(value string) bool {
	return s.ProseWords > 0 && len(strings.Fields(value)) >= s.ProseWords
}

func (s *splitter) isThirdParty(path []string) bool {
	return slices.ContainsFunc(s.thirdParty, func(pattern []string) bool { return endsWith(path, pattern) })
}

// endsWith takes "*" for any key, "*_text" for any key with that end, and "from*" for any with that start.
func endsWith(path, pattern []string) bool {
	return len(pattern) <= len(path) && slices.EqualFunc(path[len(path)-len(pattern):], pattern, func(key, want string) bool {
		start, end, isPattern := strings.Cut(want, "*")
		return key == want || (isPattern && strings.HasPrefix(key, start) && strings.HasSuffix(key, end))
	})
}

// authorOf returns the address or name in a record's author field, or "".
func (s *splitter) authorOf(record *yaml.Node) string {
	for _, name := range s.Author {
		n := record
		for key := range strings.SplitSeq(name, ".") {
			if n != nil {
				n = field(n, key)
			}
		}
		if n == nil || n.Kind != yaml.ScalarNode {
			continue
		}
		// The name before an address is the sender's own choice.
		if parsed, err := mail.ParseAddress(n.Value); err == nil {
			return canonical.Text(parsed.Address)
		}
		return canonical.Text(n.Value)
	}
	return ""
}

// notePeople pairs a record's author, and each mail address in its own fields, with the names that go with it.
func (s *splitter) notePeople(record *yaml.Node, at place) {
	var names, mails []string
	for key, value := range textfile.Pairs(record) {
		path := append(at.path, strings.ToLower(key.Value))
		if s.isThirdParty(path) {
			continue
		}
		if value.Kind == yaml.ScalarNode && slices.Contains(nameKeys, squeeze(path[len(path)-1])) {
			names = append(names, canonical.Text(value.Value))
		}
		for _, item := range append([]*yaml.Node{value}, value.Content...) {
			if value.Kind != yaml.MappingNode && strings.Contains(item.Value, "@") {
				mails = append(mails, item.Value)
			}
		}
	}
	// Beside several addresses, there is no telling whose a name is.
	if len(mails) != 1 {
		names = nil
	}
	for _, address := range mails {
		s.notePerson(address, names)
	}
	s.notePerson(at.author, nil)
}

var nameKeys = []string{"name", "fullname", "displayname", "realname", "firstname"}

func (s *splitter) notePerson(address string, names []string) {
	if !strings.Contains(address, "@") {
		return
	}
	if v := New(address); v.Kind() == KindMail {
		// Every name is kept, since one that was dropped could hide a namesake.
		s.people[v.address] = append(append(s.people[v.address], names...), v.MailboxName())
	}
}
