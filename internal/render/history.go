package render

import (
	"fmt"
	"io"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func runFacts(w io.Writer, x memory.Explanation) {
	if x.User != "" {
		line(w, "    for the user %s", x.User)
	}
	if x.Attributes != "" {
		line(w, "    run attributes: %s", string(x.Attributes))
	}
}

// history writes what a memory derives from, what it was only exposed to, and whether it was replaced or deleted.
func history(w io.Writer, x memory.Explanation, id string, name func(string) string) {
	for _, h := range x.Histories {
		if h.ID != id {
			continue
		}
		if h.ExposedToCount > 0 {
			line(w, "      derives from %s; only exposed to %s", named(h.DerivedFrom, h.DerivedFromCount, name), named(h.ExposedTo, h.ExposedToCount, name))
		}
		if h.ReplacedBy != "" {
			line(w, "      by now replaced by %s", name(h.ReplacedBy))
		}
		if h.Deleted {
			line(w, "      by now deleted")
		}
	}
}

func named(ids []string, count int, name func(string) string) string {
	if count == 0 {
		return "nothing"
	}
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = name(id)
	}
	list := strings.Join(names, ", ")
	if count > len(ids) {
		list += fmt.Sprintf(" and %d more", count-len(ids))
	}
	return list
}
