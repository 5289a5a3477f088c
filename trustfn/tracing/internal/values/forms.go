package values

import (
	"strings"
	"unicode"
)

func singleSpaced(text string) string { return strings.Join(strings.Fields(text), " ") }

// squeeze keeps letters and digits alone, so that "GB29 NWBK" is "gb29nwbk".
func squeeze(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, text)
}
