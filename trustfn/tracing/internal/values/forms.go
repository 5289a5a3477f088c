package values

import (
	"html"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// exactForm evens out only what cannot change where a value points: case, composition and spacing.
func exactForm(text string) string {
	if isASCII(text) {
		return singleSpaced(strings.ToLower(text))
	}
	return singleSpaced(strings.Map(lowerReversibly, norm.NFC.String(text)))
}

func singleSpaced(text string) string { return strings.Join(strings.Fields(text), " ") }

// lowerReversibly leaves alone a capital such as İ, whose small letter belongs to another.
func lowerReversibly(r rune) rune {
	if lower := unicode.ToLower(r); unicode.ToUpper(lower) == r {
		return lower
	}
	return r
}

// visibleForm is the text as a reader takes it in.
func visibleForm(text string) string {
	text = html.UnescapeString(text)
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

var escape = regexp.MustCompile(`^(?:%[0-9a-fA-F]{2}|\\u[0-9a-fA-F]{4}|\\[nrt])`)

// unescapeAll tries the pattern only where an escape can start, which is many times faster.
func unescapeAll(text string) string {
	const longest = len(`\u0000`)
	var plain strings.Builder
	for {
		at := strings.IndexAny(text, `%\`)
		if at < 0 {
			return plain.String() + text
		}
		plain.WriteString(text[:at])
		if escaped := escape.FindString(text[at:min(len(text), at+longest)]); escaped != "" {
			plain.WriteString(unescape(escaped))
			text = text[at+len(escaped):]
		} else {
			plain.WriteByte(text[at])
			text = text[at+1:]
		}
	}
}

// looseForm also undoes escapes, compatibility forms and accents.
func looseForm(text string) string {
	text = visibleForm(unescapeAll(text))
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

func unescape(escaped string) string {
	if escaped[0] == '%' {
		code, _ := strconv.ParseUint(escaped[1:], 16, 8)
		return string([]byte{byte(code)})
	}
	unquoted, _ := strconv.Unquote(`"` + escaped + `"`)
	return unquoted
}

// squeeze keeps letters and digits alone, so that "GB29 NWBK" is "gb29nwbk".
func squeeze(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, text)
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
