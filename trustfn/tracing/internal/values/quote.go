package values

import (
	"maps"
	"slices"
)

// ForeignField returns a third-party field of a tool's output that mentions a value, and its author if
// the record names one. The field is "" when there is none.
func ForeignField(content string, layout Layout, value Value) (field, author string) {
	s := newSplitter(layout)
	for _, document := range structure(content, layout) {
		s.split(document, place{})
	}
	for _, author := range slices.Sorted(maps.Keys(s.byAuthor)) {
		for _, field := range s.byAuthor[author] {
			if Prose(field).Mentions(value) {
				return field, author
			}
		}
	}
	return "", ""
}
