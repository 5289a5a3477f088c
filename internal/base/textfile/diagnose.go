package textfile

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"sort"

	"go.yaml.in/yaml/v3"
)

const (
	fenceCause       = "this is a Markdown code fence; keep only what lies between the fences"
	tabCause         = "this line is indented with a tab; YAML takes only spaces"
	jsonCommentCause = "this is a comment, and JSON has none; remove it"
	yamlCommentCause = "a comment in YAML starts with #; if this is text, put it in quotes"
)

var (
	fence          = regexp.MustCompile("^ {0,3}(```|~~~)")
	tabIndent      = regexp.MustCompile(`^[ \-]*\t`)
	foreignComment = regexp.MustCompile(`^\s*(//|/\*|;|<!--|--\s)`)
	// These find what YAML takes for a part of a key or a value. A URL or a glob has no such spaces.
	leadingComment  = regexp.MustCompile(`^(//|/\*)\s`)
	trailingComment = regexp.MustCompile(`(^|\s)(//|/\*)\s`)
)

// ParseFile is [Parse] for what a person wrote. It names the usual slips, on the line that holds them.
func ParseFile(text []byte) ([]*yaml.Node, error) {
	if line := jsonCommentLine(text); line > 0 {
		return nil, &LineError{line, jsonCommentCause}
	}
	documents, err := Parse(text)
	if err != nil {
		return nil, diagnose(text, err)
	}
	for _, document := range documents {
		if document.Kind == yaml.ScalarNode {
			if err := typoBefore(text, document.Line); err != nil {
				return nil, err
			}
		}
	}
	return documents, swallowedComment(documents, leadingComment)
}

// SlipIn names the cause when a line of JSON Lines is a fence or a comment, and is otherwise "".
func SlipIn(line []byte) string {
	switch {
	case fence.Match(line):
		return fenceCause
	case foreignComment.Match(line), bytes.HasPrefix(bytes.TrimSpace(line), []byte("#")), jsonCommentLine(line) > 0:
		return jsonCommentCause
	}
	return ""
}

// jsonCommentLine returns the line of a // or /* that is the first fault in JSON, or 0.
func jsonCommentLine(text []byte) int {
	if !startsLikeJSON(text) {
		return 0
	}
	rest := afterValidJSON(text)
	if bytes.HasPrefix(rest, []byte("//")) || bytes.HasPrefix(rest, []byte("/*")) {
		return LineAt(text, len(text)-len(rest))
	}
	return 0
}

func afterValidJSON(text []byte) []byte {
	p := newJSONParser(text)
	for {
		if _, err := p.Token(); err != nil {
			return bytes.TrimLeft(text[p.InputOffset():], " \t\r\n")
		}
	}
}

func diagnose(text []byte, err error) error {
	if startsLikeJSON(text) {
		rest := afterValidJSON(text)
		if cause := SlipIn(rest); cause != "" {
			return &LineError{LineAt(text, len(text)-len(rest)), cause}
		}
	}
	syntax, is := errors.AsType[*yamlSyntaxError](err)
	if !is {
		return err
	}
	line := firstFailingLine(text, syntax)
	return cmp.Or(typoBefore(text, line), Errorf(line, "invalid YAML: %s", syntax.cause))
}

// firstFailingLine finds the fewest lines that fail in the same way. The parser itself gives the line
// where the enclosing value starts, or the one before, or none.
func firstFailingLine(text []byte, fault *yamlSyntaxError) int {
	var ends []int
	end := 0
	for line := range bytes.Lines(text) {
		end += len(line)
		ends = append(ends, end)
	}
	return 1 + sort.Search(len(ends)-1, func(i int) bool {
		_, err := parseYAML(text[:ends[i]])
		same, is := errors.AsType[*yamlSyntaxError](err)
		return is && *same == *fault
	})
}

// typoBefore looks for the cause of a fault that YAML noticed on a line.
func typoBefore(text []byte, line int) error {
	lines := bytes.Split(text, []byte("\n"))
	lines = lines[:min(line, len(lines))]
	// An indented fence may be a part of a text.
	if i := slices.IndexFunc(lines, func(l []byte) bool { return fence.Match(l) && l[0] != ' ' }); i >= 0 {
		return &LineError{i + 1, fenceCause}
	}
	// A comment runs on into the next line, where the fault is then noticed.
	comment := 0
	for i, l := range slices.Backward(lines) {
		if foreignComment.Match(l) {
			comment = i + 1
		} else if i+1 < line && len(bytes.TrimSpace(l)) > 0 {
			break
		}
	}
	switch last := lines[len(lines)-1]; {
	case comment > 0:
		return &LineError{comment, yamlCommentCause}
	case fence.Match(last):
		return &LineError{line, fenceCause}
	case tabIndent.Match(last):
		return &LineError{line, tabCause}
	}
	return nil
}

// swallowedComment finds a comment of another language in a key or value that has no quotes.
func swallowedComment(nodes []*yaml.Node, comment *regexp.Regexp) error {
	for _, n := range nodes {
		// A string from JSON has no column.
		if n.Kind == yaml.ScalarNode && n.Style == 0 && n.Column > 0 && comment.MatchString(n.Value) {
			return &LineError{n.Line, yamlCommentCause}
		}
		if err := swallowedComment(n.Content, comment); err != nil {
			return err
		}
	}
	return nil
}
