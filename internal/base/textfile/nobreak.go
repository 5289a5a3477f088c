package textfile

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// noBreakSpaces look like a space, and YAML takes them for a part of a word.
const noBreakSpaces = "\u00a0\u2007\u202f"

var (
	noBreak = regexp.MustCompile(`[` + noBreakSpaces + `]`)
	// noBreakInLayout finds one in a line's indentation, after its dash, or after its key's colon.
	noBreakInLayout   = regexp.MustCompile(`^[ \-]*(?:[^\s:#"']+:|"[^"]*":)?` + noBreak.String())
	noBreakAfterColon = regexp.MustCompile(`:` + noBreak.String())
)

func startsWithNoBreak(text string) bool { return strings.TrimLeft(text, noBreakSpaces) != text }

// noBreakBefore blames a fault that YAML noticed on a line on a no-break space, if plain spaces would cure it.
func noBreakBefore(text []byte, line int) error {
	if !bytes.ContainsAny(text, noBreakSpaces) {
		return nil
	}
	if _, err := Parse(noBreak.ReplaceAll(text, []byte(" "))); err != nil {
		return nil //nolint:nilerr // The fault has another cause.
	}
	lines := bytes.Split(text, []byte("\n"))
	for i, l := range slices.Backward(lines[:min(line, len(lines))]) {
		if noBreakInLayout.Match(l) || noBreakAfterColon.Match(l) {
			return &LineError{i + 1, noBreakCause}
		}
	}
	return nil
}

// swallowedNoBreak finds a no-break space that made YAML read a key as text, or at the wrong depth.
func swallowedNoBreak(documents []*yaml.Node, text []byte) error {
	if !bytes.ContainsAny(text, noBreakSpaces) {
		return nil
	}
	lines := bytes.Split(text, []byte("\n"))
	var search func(nodes []*yaml.Node, inMapping bool) error
	search = func(nodes []*yaml.Node, inMapping bool) error {
		for i, n := range nodes {
			// A string from JSON has no column.
			if n.Kind == yaml.ScalarNode && n.Style == 0 && n.Column > 0 {
				isKey := inMapping && i%2 == 0
				inLayout := n.Line <= len(lines) && noBreakInLayout.Match(lines[n.Line-1])
				if inLayout || startsWithNoBreak(n.Value) || isKey && noBreakAfterColon.MatchString(n.Value) {
					return &LineError{n.Line, noBreakCause}
				}
			}
			if err := search(n.Content, n.Kind == yaml.MappingNode); err != nil {
				return err
			}
		}
		return nil
	}
	return search(documents, false)
}
