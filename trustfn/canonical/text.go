// Package canonical says when two spellings are the same name, address, path, link or value. Every guard asks here.
//
// There are two forms, which err in opposite directions. The strict one ([Text], [Link], [Mail], [Account], [Path],
// [Recipients]) is for whatever clears a call, and evens out only what cannot change where a value points. The loose
// one ([Fold], [Loose], [Leaves], [Mailboxes]) is for whatever holds a call, and evens out all that some tool might.
package canonical

import (
	"html"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// Text evens out case, composition and spacing.
func Text(text string) string {
	if isASCII(text) {
		return singleSpaced(strings.ToLower(text))
	}
	return singleSpaced(strings.Map(lowerReversibly, norm.NFC.String(text)))
}

// lowerReversibly leaves alone a capital such as İ, whose small letter belongs to another.
func lowerReversibly(r rune) rune {
	if lower := unicode.ToLower(r); unicode.ToUpper(lower) == r {
		return lower
	}
	return r
}

// Name is the form of an argument's name. Go's JSON decoder, for one, takes Sum and ſum for sum.
func Name(name string) string {
	if isASCII(name) {
		return strings.ToLower(name)
	}
	return strings.ToLower(strings.ToUpper(Visible(name)))
}

// Visible is the text as a reader takes it in: without colour codes, entities, invisible characters or wide letters.
func Visible(text string) string {
	text = html.UnescapeString(textfile.WithoutTerminalCodes(text))
	if isASCII(text) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cf, unicode.Variation_Selector) {
			return -1
		}
		return r
	}, norm.NFKC.String(text))
}

// Fold is the loose form of running text. Beyond [Visible], it undoes escapes, case, accents and spacing.
func Fold(text string) string { return foldLetters(Visible(unescape(text))) }

func foldLetters(text string) string {
	if isASCII(text) {
		return singleSpaced(strings.ToLower(text))
	}
	return singleSpaced(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(cases.Fold().String(text))))
}

// escape matches what follows a backslash in JSON and Python.
var escape = regexp.MustCompile(`^(?:u[dD][89abAB][[:xdigit:]]{2}\\+u[[:xdigit:]]{4}|u[[:xdigit:]]{4}|U00[[:xdigit:]]{6}|x[[:xdigit:]]{2}|[nrt'"/])`)

// unescape reads percent signs, and backslashes at any depth of quoting.
func unescape(text string) string {
	const longest = len(`ud83d\\\\ude00`)
	var plain strings.Builder
	for {
		before, after, found := strings.Cut(text, `\`)
		plain.WriteString(before)
		if !found {
			return percentDecoded(plain.String())
		}
		text = strings.TrimLeft(after, `\`)
		escaped := escape.FindString(text[:min(len(text), longest)])
		plain.WriteRune(escapedRune(escaped))
		text = text[len(escaped):]
	}
}

func escapedRune(escaped string) rune {
	hex := func(digits string) rune {
		code, _ := strconv.ParseInt(digits, 16, 32) // The pattern has checked them.
		return rune(code)
	}
	switch {
	case escaped == "":
		return '\\'
	case strings.Contains("nrt", escaped):
		return ' '
	case len(escaped) == 1:
		return rune(escaped[0])
	case strings.Contains(escaped, `\`):
		return utf16.DecodeRune(hex(escaped[1:5]), hex(escaped[len(escaped)-4:]))
	}
	return hex(escaped[1:])
}

// percentDecoded leaves a percent sign that starts no escape, where url.PathUnescape would give up.
func percentDecoded(text string) string {
	var plain strings.Builder
	for {
		at := strings.IndexByte(text, '%')
		if at < 0 || at+3 > len(text) {
			return plain.String() + text
		}
		plain.WriteString(text[:at])
		if code, err := strconv.ParseUint(text[at+1:at+3], 16, 8); err == nil {
			plain.WriteByte(byte(code))
			text = text[at+3:]
		} else {
			plain.WriteByte('%')
			text = text[at+1:]
		}
	}
}

func singleSpaced(text string) string { return strings.Join(strings.Fields(text), " ") }

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
