// Package secrets finds keys, tokens and passwords in text, and masks them. It knows no graph and no policy,
// and is not a stable API.
package secrets

import (
	"cmp"
	"iter"
	"slices"
	"strings"
)

// Finding is a secret at text[Start:End].
type Finding struct {
	Rule       string
	Start, End int
}

// Detect returns the secrets in a text, in order. None holds white space, and none lies within another.
func Detect(text string) []Finding {
	found := slices.Concat(vendorKeys(text), privateKeys(text), passwordsInAddresses(text), assignedValues(text))
	found = slices.DeleteFunc(found, func(f Finding) bool { return !mayBeSecret(text[f.Start:f.End]) })
	// Of two rules that find the same value, the earlier says more.
	slices.SortStableFunc(found, func(a, b Finding) int { return cmp.Or(a.Start-b.Start, b.End-a.End) })
	var outermost []Finding
	for _, f := range found {
		if len(outermost) == 0 || f.End > outermost[len(outermost)-1].End {
			outermost = append(outermost, f)
		}
	}
	return outermost
}

// mayBeSecret rules out what could hide a part of a command, and what is plainly a stand-in.
func mayBeSecret(value string) bool {
	return value != "" && !strings.ContainsAny(value, " \t\r\n`") &&
		!containsAny(strings.ToLower(value), "$(", "${", "{{", maskPrefix, "example", "xxxxx", "*****", "...", "…", "abcdef", "123456")
}

func containsAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

// runs yields the start and end of each longest run of member bytes that has at least the given length.
func runs(text string, shortest int, member func(byte) bool) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for start := 0; start < len(text); {
			end := runEnd(text, start, member)
			if end-start >= shortest && !yield(start, end) {
				return
			}
			start = end + 1
		}
	}
}

func runEnd(text string, from int, member func(byte) bool) int {
	for from < len(text) && member(text[from]) {
		from++
	}
	return from
}

func isLower(c byte) bool        { return 'a' <= c && c <= 'z' }
func isUpper(c byte) bool        { return 'A' <= c && c <= 'Z' }
func isDigit(c byte) bool        { return '0' <= c && c <= '9' }
func isLetter(c byte) bool       { return isLower(c) || isUpper(c) }
func isAlphanumeric(c byte) bool { return isLetter(c) || isDigit(c) }
func isHex(c byte) bool          { return isDigit(c) || ('a' <= c && c <= 'f') || ('A' <= c && c <= 'F') }
func isVisible(c byte) bool      { return c > ' ' && c != 0x7f }
func isNameByte(c byte) bool     { return isAlphanumeric(c) || c == '_' || c == '-' }

// isBase64 covers the standard alphabet and the one for URLs.
func isBase64(c byte) bool { return isNameByte(c) || c == '+' || c == '/' }

func hasAny(text string, member func(byte) bool) bool {
	return runEnd(text, 0, func(c byte) bool { return !member(c) }) < len(text)
}

func hasOnly(text string, member func(byte) bool) bool { return runEnd(text, 0, member) == len(text) }

func hasLetterAndDigit(text string) bool { return hasAny(text, isLetter) && hasAny(text, isDigit) }
