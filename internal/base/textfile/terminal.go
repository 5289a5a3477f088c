package textfile

import (
	"regexp"
	"strings"
)

// terminalCode matches a control sequence or the choice of a character set, also as JSON, Python or a shell escapes it.
var terminalCode = regexp.MustCompile(`(?:\x1b|\\+(?:u001[bB]|x1[bB]|033|e))(?:\[[0-9:;?]*[A-Za-z]|\(B)`)

// WithoutTerminalCodes removes the codes that colour a command's output, which would otherwise run into the next word.
func WithoutTerminalCodes(text string) string {
	for _, start := range []string{"\x1b", `\u001`, `\x1`, `\033`, `\e[`} {
		if strings.Contains(text, start) {
			return terminalCode.ReplaceAllString(text, "")
		}
	}
	return text
}
