package lint

import (
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

var (
	separators = regexp.MustCompile(`[\s_.:/-]+`)
	// serverPrefix is what the gateway, hosts and frameworks put before a tool's own name.
	serverPrefix = regexp.MustCompile(`^.*(__|[.:/])`)
)

func letters(name string) string { return strings.ToLower(separators.ReplaceAllString(name, "")) }

// misspelt reports whether two names differ only by case, separators, or a typo or two.
func misspelt(a, b string) bool {
	a, b = letters(a), letters(b)
	// A typo is seldom in the first letter, where get and set differ.
	if a == "" || b == "" || a[0] != b[0] {
		return false
	}
	allowed := 1
	if min(len(a), len(b)) >= 8 || isAnagram(a, b) {
		allowed = 2
	}
	return levenshtein.ComputeDistance(a, b) <= allowed
}

// isAnagram is there for two letters that have changed places, which count as two edits.
func isAnagram(a, b string) bool {
	return slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b))))
}

func withoutPrefix(tool string) string { return serverPrefix.ReplaceAllString(tool, "") }

// similarTools reports whether two tools' names differ only by spelling or by a prefix.
func similarTools(a, b string) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	// Some hosts join a server's name with one underscore. A single word ends too many names to count.
	isPrefixed := strings.HasSuffix(b, "_"+a) && separators.MatchString(a)
	return isPrefixed || letters(a) == letters(b) || misspelt(withoutPrefix(a), withoutPrefix(b))
}

// closest returns the most similar of the names that are alike, or "".
func closest(name string, names []string, alike func(a, b string) bool) string {
	best := ""
	for _, other := range slices.Sorted(slices.Values(names)) {
		if alike(name, other) && (best == "" || levenshtein.ComputeDistance(name, other) < levenshtein.ComputeDistance(name, best)) {
			best = other
		}
	}
	return best
}

// suggest says what to write in place of a name.
func suggest(name string, known []string) string {
	if best := closest(name, known, misspelt); best != "" {
		return "write " + best
	}
	if len(known) == 0 {
		return "remove it"
	}
	return "use one of: " + strings.Join(slices.Compact(slices.Sorted(slices.Values(known))), ", ")
}
