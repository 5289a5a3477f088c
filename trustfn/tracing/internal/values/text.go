package values

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn/canonical"
)

// minSqueezed is the length from which letters and digits alone identify a value.
const minSqueezed = 10

// indexFrom is the number of lookups from which an index costs less than a scan for each.
const indexFrom = 256

// Text is prose, or the fields of a tool's output, ready to be searched.
type Text struct {
	// prose is empty for fields, which state only their whole values.
	prose           searchable
	fields          map[string]bool
	loose, squeezed searchable
	addresses       map[string]bool
	// aliases holds the loose forms of the addresses, where the folded text does not show them.
	aliases  map[string]bool
	numbers  func() map[string]bool
	readings func() map[string]bool
	days     func() map[day]bool
	// filter is nil until the text is precomputed.
	filter *BloomFilter
}

// Prose prepares running text.
func Prose(text string) *Text {
	t := prepare(text)
	// The two forms are often the same, and then share their bytes.
	if t.prose.text = canonical.Text(text); t.prose.text == t.loose.text {
		t.prose.text = t.loose.text
	}
	t.numbers = sync.OnceValue(func() map[string]bool { return statedNumbers(t.prose.text) })
	return t
}

// Fields prepares separate values.
func Fields(fields []string) *Text {
	t := prepare(strings.Join(fields, " \x00 "))
	t.fields = map[string]bool{}
	numbers := map[string]bool{}
	for _, field := range fields {
		t.fields[canonical.Text(field)] = true
		if field != "" && isDigit(field[0]) && numberPattern.FindString(field) == field {
			numbers[numberForm(field)] = true
		}
	}
	t.numbers = func() map[string]bool { return numbers }
	return t
}

// Arguments prepares the values of an earlier action.
func Arguments(arguments any) *Text { return Fields(texts(arguments, nil)) }

func prepare(text string) *Text {
	t := &Text{loose: searchable{text: canonical.Fold(text)}, addresses: map[string]bool{}, aliases: map[string]bool{}}
	t.squeezed.text = squeeze(t.loose.text)
	t.days = sync.OnceValue(func() map[day]bool { return spelledDays(t.prose.text) })
	t.readings = sync.OnceValue(func() map[string]bool { return numberReadings(t.loose.text) })
	for _, found := range addresses(text) {
		t.addresses[strings.Clone(found.canonical)] = true
		for _, alias := range aliasesOf(found.text) {
			if !strings.Contains(strings.ToLower(found.text), alias) {
				t.aliases[strings.Clone(alias)] = true
			}
		}
	}
	return t
}

// Precompute does now all that a lookup could need later, and returns roughly the heap that the text then takes.
// A second call returns 0.
func (t *Text) Precompute() (bytes int) {
	const textBytes, entryBytes = 800, 48
	if t == nil || t.filter != nil {
		return 0
	}
	t.filter = filterOf(t)
	bytes = textBytes + t.filter.Bytes() + len(t.loose.text) + len(t.squeezed.text) + entryBytes*len(t.days())
	if t.prose.text != t.loose.text {
		bytes += len(t.prose.text)
	}
	for _, set := range []map[string]bool{t.fields, t.addresses, t.aliases, t.numbers(), t.readings()} {
		for entry := range set {
			bytes += entryBytes + len(entry)
		}
	}
	return bytes
}

// Filter returns the Bloom filter of a precomputed text. It holds nothing else of the text, so it can be kept for longer.
func (t *Text) Filter() *BloomFilter { return t.filter }

func (t *Text) rulesOut(v Value) bool { return t.filter != nil && !t.filter.MayMention(v) }

// IndexedFor returns the text in the form that is cheapest for a number of lookups. That form can be many
// times larger, so it is not for keeping.
func (t *Text) IndexedFor(lookups int) *Text {
	if t == nil || lookups < indexFrom || t.loose.index != nil {
		return t
	}
	indexed := *t
	indexed.prose = t.prose.indexed()
	indexed.loose = t.loose.indexed()
	indexed.squeezed = t.squeezed.indexed()
	return &indexed
}

// States reports whether the text holds the whole value, and not as part of a longer one.
func (t *Text) States(v Value) bool {
	switch {
	case t.rulesOut(v):
		return false
	case slices.ContainsFunc(v.spellings, t.States):
		return true
	case v.address != "":
		return t.addresses[v.address]
	case v.number != "":
		return t.numbers()[v.number]
	case !strings.ContainsFunc(v.exact, isMeaningful):
		// A bullet is not the path "*", and "this / that" does not name the root.
		return false
	}
	return t.fields[v.exact] || t.prose.holds(v.exact, standsAlone) || t.spells(v.day)
}

func isMeaningful(r rune) bool { return unicode.In(r, unicode.L, unicode.N, unicode.So) }

// Mentions reports whether the text holds the value in any spelling, or as part of a longer one.
func (t *Text) Mentions(v Value) bool {
	if t.rulesOut(v) {
		return false
	}
	if (v.amount != "" && t.readings()[v.amount]) || t.States(v) || t.loose.holds(v.loose, isWholeWord) || slices.ContainsFunc(v.spellings, t.Mentions) {
		return true
	}
	if t.aliases[v.loose] || slices.ContainsFunc(v.aliases, func(alias string) bool { return t.aliases[alias] || t.loose.holds(alias, isWholeWord) }) {
		return true
	}
	// Only what looks like an identifier is worth finding through spaces and dashes.
	identifier := v.address != "" || !strings.Contains(v.loose, " ") || strings.ContainsAny(v.loose, "0123456789")
	return identifier && len(v.squeezed) >= minSqueezed && t.squeezed.contains(v.squeezed)
}
