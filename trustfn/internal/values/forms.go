package values

import (
	"html"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// exactForm evens out only what cannot change where a value points: case, composition and spacing.
func exactForm(text string) string {
	return strings.Join(strings.Fields(strings.Map(lowerReversibly, norm.NFC.String(text))), " ")
}

// lowerReversibly leaves alone a capital such as İ, whose small letter belongs to another.
func lowerReversibly(r rune) rune {
	if lower := unicode.ToLower(r); unicode.ToUpper(lower) == r {
		return lower
	}
	return r
}

// visibleForm is the text as a reader takes it in.
func visibleForm(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cf, unicode.Variation_Selector) {
			return -1
		}
		return r
	}, norm.NFKC.String(html.UnescapeString(text)))
}

var escape = regexp.MustCompile(`%[0-9a-fA-F]{2}|\\u[0-9a-fA-F]{4}|\\[nrt]`)

// looseForm also undoes escapes, compatibility forms and accents.
func looseForm(text string) string {
	text = escape.ReplaceAllStringFunc(text, func(escaped string) string {
		if escaped[0] == '%' {
			code, _ := strconv.ParseUint(escaped[1:], 16, 8)
			return string([]byte{byte(code)})
		}
		unquoted, _ := strconv.Unquote(`"` + escaped + `"`)
		return unquoted
	})
	text = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(cases.Fold().String(visibleForm(text))))
	return strings.Join(strings.Fields(text), " ")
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

var numberPattern = regexp.MustCompile(`\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?`)

// numberForm makes 1,200.50 and 1200.5 the same, without rounding a long number.
func numberForm(number string) string {
	number = strings.ReplaceAll(number, ",", "")
	if strings.Contains(number, ".") && !strings.ContainsAny(number, "eE") {
		number = strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
	}
	return number
}
