package secrets

import (
	"maps"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

// A mask is this and the keyed digest of the text that it hides. So equal texts stay equal and others stay apart, which
// tracing and approvals rely on. It is one plain word in a script, an address or JSON. core/secrets in the policies knows its form.
const maskPrefix = "masked-secret-"

var maskPattern = lazyPattern(maskPrefix + `[0-9a-f]{24}`)

// Masker masks the texts of one request.
type Masker struct {
	known *Known
	// Found lists the secrets that it has masked, and that can be sought again.
	Found []eventlog.Secret
	// Changed is set once it has masked anything.
	Changed bool
}

// NewMasker returns a masker of what is detected or known. It adds to known.
func NewMasker(known *Known) *Masker { return &Masker{known: known} }

// Text masks a text.
func (m *Masker) Text(text string) string {
	masked, _ := m.Value(text).(string)
	return masked
}

// Value masks the strings and keys of a decoded JSON value, and returns a copy.
func (m *Masker) Value(value any) any { return m.mask(value, false) }

// Arguments is Value for a call, where a wrong guess costs only a question. So it also masks what may be an erased secret.
// And it masks a mask, or else a call that quotes one would be stored like the call that holds the secret, and share its approval.
func (m *Masker) Arguments(args any) any { return m.mask(args, true) }

func (m *Masker) mask(value any, inCall bool) any {
	// All is searched first, since a secret may stand bare before the place that gives it away.
	detected := map[string][]match{}
	mapStrings(value, "", func(name, text string) string {
		detected[text] = append(detected[text], m.detect(name, text)...)
		return text
	})
	return mapStrings(value, "", func(_, text string) string {
		matches := slices.Concat(detected[text], m.known.find(text, inCall), m.known.findEncoded(text, inCall))
		if inCall && strings.Contains(text, maskPrefix) {
			for _, at := range maskPattern().FindAllStringIndex(text, -1) {
				matches = append(matches, match{start: at[0], end: at[1]})
			}
		}
		return m.replace(text, matches)
	})
}

// detect reads a field's value after its name, so that {"api_key": ...} counts as it would in a text.
func (m *Masker) detect(name, text string) (matches []match) {
	var label string
	if name != "" {
		label = name + `: "`
	}
	for _, f := range Detect(label + text) {
		if f.Start -= len(label); f.Start >= 0 {
			found := match{f.Start, f.End - len(label), text[f.Start : f.End-len(label)]}
			m.keep(found.value)
			matches = append(matches, found)
		}
	}
	return matches
}

func (m *Masker) keep(value string) {
	if !isDistinctive(value) || len(value) > longestSought {
		return
	}
	if secret := m.known.describe(value); !slices.Contains(m.Found, secret) {
		m.known.Add(secret)
		m.Found = append(m.Found, secret)
	}
}

// replace puts one mask over matches that overlap.
func (m *Masker) replace(text string, matches []match) string {
	if len(matches) == 0 {
		return text
	}
	m.Changed = true
	slices.SortFunc(matches, func(a, b match) int { return a.start - b.start })
	var masked strings.Builder
	end := 0
	for i := 0; i < len(matches); {
		start := matches[i].start
		masked.WriteString(text[end:start])
		for end = matches[i].end; i < len(matches) && matches[i].start < end; i++ {
			m.keep(matches[i].value)
			end = max(end, matches[i].end)
		}
		masked.WriteString(maskPrefix + m.known.digest(text[start:end]))
	}
	return masked.String() + text[end:]
}

// mapStrings changes each string and key in a JSON value. name is the key under which a string stands.
func mapStrings(value any, name string, change func(name, text string) string) any {
	switch value := value.(type) {
	case string:
		return change(name, value)
	case []any:
		changed := make([]any, len(value))
		for i, item := range value {
			changed[i] = mapStrings(item, name, change)
		}
		return changed
	case map[string]any:
		changed := make(map[string]any, len(value))
		for _, key := range slices.Sorted(maps.Keys(value)) {
			changed[change("", key)] = mapStrings(value[key], key, change)
		}
		return changed
	}
	return value
}
