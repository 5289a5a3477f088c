package textfile

import (
	"bytes"
	"cmp"
	"encoding/json"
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
	noBreakCause     = "this line has a no-break space, as text copied from a page often does; type a plain space, or if this is text, put it in quotes"
)

var (
	fence          = regexp.MustCompile("^ {0,3}(```|~~~)")
	tabIndent      = regexp.MustCompile(`^[ \-]*\t`)
	foreignComment = regexp.MustCompile(`^\s*(//|/\*|;|<!--|--\s)`)
	// commentsBefore matches the comments at the start of a file.
	commentsBefore = regexp.MustCompile(`^(?:\s*(?:(?://|#).*\n|/\*(?s:.*?)\*/))+`)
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
	if err := swallowedNoBreak(documents, text); err != nil {
		return nil, err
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

// SlipIn names the cause when a line of JSON Lines is a fence or a comment, or goes on with a no-break space, and is otherwise "".
func SlipIn(line []byte) string {
	switch {
	case fence.Match(line):
		return fenceCause
	case foreignComment.Match(line), bytes.HasPrefix(bytes.TrimSpace(line), []byte("#")), jsonCommentLine(line) > 0:
		return jsonCommentCause
	case startsWithNoBreak(string(line)):
		return noBreakCause
	}
	return ""
}

// jsonCommentLine returns the line of a // or /* that is the first fault in JSON, or 0.
func jsonCommentLine(text []byte) int {
	// YAML reads a # before one JSON value.
	if comments := commentsBefore.Find(text); comments != nil && bytes.TrimSpace(comments)[0] == '/' {
		return commentBeforeJSON(text)
	}
	if !startsLikeJSON(text) {
		return 0
	}
	rest := afterValidJSON(text)
	if bytes.HasPrefix(rest, []byte("//")) || bytes.HasPrefix(rest, []byte("/*")) {
		return LineAt(text, len(text)-len(rest))
	}
	return 0
}

// commentBeforeJSON returns the line of a comment that starts the file and is followed by JSON, or 0.
func commentBeforeJSON(text []byte) int {
	comments := commentsBefore.Find(text)
	rest := text[len(comments):]
	if comments == nil || !startsLikeJSON(rest) || json.NewDecoder(bytes.NewReader(rest)).Decode(new(json.RawMessage)) != nil {
		return 0
	}
	return LineAt(text, bytes.IndexAny(comments, "/#"))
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
	if line := commentBeforeJSON(text); line > 0 {
		return &LineError{line, jsonCommentCause}
	}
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
	return cmp.Or(noBreakBefore(text, line), typoBefore(text, line), Errorf(line, "invalid YAML: %s", syntax.cause))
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
