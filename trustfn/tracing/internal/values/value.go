// Package values finds an argument's value in text.
//
// There are two questions, and they err in opposite directions. Whether trusted text *states* a
// value is strict: the whole value, and no look-alike. Whether untrusted text *mentions* it is
// loose, so that no spelling hides it.
package values

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn/canonical"
)

// Value is one string or number from an action's arguments.
type Value struct {
	Text string
	// Doubtful marks a find in free text that may be no address at all, such as notes.md.
	Doubtful bool

	exact, loose, squeezed string
	// address is the canonical form when the whole value is a link, mail address or account.
	address string
	kind    Kind
	// spellings holds the other ways to write a path, the absolute one first.
	spellings []Value
	// aliases are the loose forms of a path, a link or a list of recipients. A text that holds one mentions the value.
	aliases []string
	// number is set for a JSON number. amount is set for anything that spells a number.
	number, amount string
	day            day
	hashes         hashes
}

// New prepares a string for matching.
func New(text string) Value {
	v := Value{Text: text, exact: canonical.Text(text), loose: canonical.Fold(text)}
	trimmed := strings.TrimSpace(text)
	v.day = isoDay(trimmed)
	if found := addresses(trimmed); len(found) == 1 && found[0].text == trimmed {
		v.address, v.kind = found[0].canonical, found[0].kind
	}
	v.loose = strings.TrimRight(webPrefix.ReplaceAllString(v.loose, ""), "/")
	if v.loose == "" {
		v.loose = canonical.Fold(text)
	}
	v.squeezed = squeeze(v.loose)
	v.amount = amountIn(v.loose)
	v.aliases = slices.DeleteFunc(aliasesOf(trimmed), func(alias string) bool { return alias == v.loose })
	v.hashes = hashesOf(v)
	return v
}

// aliasesOf spares prose and plain words, which have no other spelling than the folded one.
func aliasesOf(text string) []string {
	const longestLine = 4096
	isPlace := strings.ContainsAny(text, `/\:。`) && !strings.ContainsFunc(text, unicode.IsSpace)
	if len(text) > longestLine || (!isPlace && canonical.Mailboxes(text) == nil) {
		return nil
	}
	return slices.DeleteFunc(canonical.Loose(text, ""), func(alias string) bool { return !strings.ContainsFunc(alias, isMeaningful) })
}

// Kind returns the sort of address that the value is.
func (v Value) Kind() Kind { return v.kind }

// Canonical returns the one spelling of an address or a path. For any other value it evens out case and spacing.
func (v Value) Canonical() string {
	if v.kind == KindPath {
		return v.spellings[0].Text
	}
	return cmp.Or(v.address, v.exact)
}

// MailboxName returns the words of a mail address before its @, such as "ann lee" for ann.lee7@example.com.
func (v Value) MailboxName() string {
	mailbox, _, _ := strings.Cut(v.address, "@")
	return strings.Join(strings.FieldsFunc(mailbox, func(r rune) bool { return !unicode.IsLetter(r) }), " ")
}

// AsPath returns the value as a file's path, which is the same however it is spelt from a root. The root may be "".
func (v Value) AsPath(root string) Value {
	if strings.Contains(v.Text, "://") {
		return v
	}
	cleaned := canonical.Path(v.Text, root)
	v.kind, v.spellings = KindPath, []Value{New(cleaned)}
	if relative, inside := canonical.Relative(cleaned, root); inside {
		v.spellings = append(v.spellings, New(relative), New("./"+relative))
	} else if !canonical.IsAbsolute(cleaned) {
		v.spellings = append(v.spellings, New("./"+cleaned))
	}
	return v
}

// Leaves returns the strings and numbers in a JSON value, and the addresses in an object's
// keys, since a tool can take a map from recipients to amounts.
func Leaves(argument any) []Value {
	switch argument := argument.(type) {
	case string:
		if strings.TrimSpace(argument) != "" {
			return []Value{New(argument)}
		}
	case json.Number:
		v := New(argument.String())
		v.number = numberForm(v.Text)
		return []Value{v}
	case bool:
		return []Value{New(strconv.FormatBool(argument))}
	case []any:
		var leaves []Value
		for _, item := range argument {
			leaves = append(leaves, Leaves(item)...)
		}
		return leaves
	case map[string]any:
		var leaves []Value
		for _, key := range slices.Sorted(maps.Keys(argument)) {
			for _, named := range Links(key) {
				leaves = append(leaves, New(named.Text))
			}
			leaves = append(leaves, Leaves(argument[key])...)
		}
		return leaves
	}
	return nil
}

// Keys returns the other keys of the objects in a JSON value. Each may be a value, or only a field's name.
func Keys(argument any) []Value {
	names := map[string]bool{}
	gatherKeys(argument, names)
	var keys []Value
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if key := New(name); key.address == "" && key.exact != "" {
			key.Doubtful = true
			keys = append(keys, key)
		}
	}
	return keys
}

func gatherKeys(argument any, names map[string]bool) {
	switch argument := argument.(type) {
	case []any:
		for _, item := range argument {
			gatherKeys(item, names)
		}
	case map[string]any:
		for name, value := range argument {
			names[name] = true
			gatherKeys(value, names)
		}
	}
}

// Links returns the links, mail addresses and account numbers inside the strings of a JSON value.
func Links(argument any) []Value {
	var links []Value
	positions := map[string]int{}
	keep := func(found address) {
		if at, seen := positions[found.canonical]; seen {
			links[at].Doubtful = links[at].Doubtful && found.doubtful
			return
		}
		link := New(found.text)
		link.address, link.kind, link.Doubtful = found.canonical, found.kind, found.doubtful
		positions[found.canonical] = len(links)
		links = append(links, link)
	}
	for _, text := range texts(argument, nil) {
		// A reader's browser sees through invisible characters and wide letters, so look again without them.
		for _, spelling := range slices.Compact([]string{text, canonical.Visible(text)}) {
			for _, found := range addresses(spelling) {
				keep(found)
				// Untrusted text need only name the site, for data to leave as 4711.example.com.
				if found.bare && found.doubtful {
					name := site(found.text)
					keep(address{kind: KindLink, text: name, canonical: canonical.Link(name), doubtful: true})
				}
			}
		}
		for _, found := range disguisedLinks(canonical.Visible(text)) {
			keep(found)
		}
	}
	return links
}

func texts(argument any, found []string) []string {
	switch argument := argument.(type) {
	case string:
		return append(found, argument)
	case json.Number:
		return append(found, argument.String())
	case []any:
		for _, item := range argument {
			found = texts(item, found)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(argument)) {
			found = texts(argument[key], append(found, key))
		}
	}
	return found
}
