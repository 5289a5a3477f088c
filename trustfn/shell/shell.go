// Package shell parses a shell script into its simple commands. It runs nothing.
package shell

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"
)

// A script past any of these limits is not Readable. The parser recurses, and Go cannot recover from a full stack.
const (
	maxScriptBytes   = 256 << 10
	maxScriptNesting = 4
	maxCommands      = 512
	maxCommandBytes  = 4 * maxScriptBytes
)

// Script is a parsed script. Unless it is Readable, some commands may be missing.
type Script struct {
	Readable bool      `json:"readable"`
	Commands []Command `json:"commands"`
	bytes    int
}

// Command is one simple command. The description of the built-in mapgraph.shell says what each field means.
type Command struct {
	Words       []string `json:"words"`
	Assignments []string `json:"assignments"`
	Reads       []string `json:"reads"`
	Writes      []string `json:"writes"`
	Input       string   `json:"input"`
	Piped       bool     `json:"piped"`
	Expands     bool     `json:"expands"`
}

// Parse also finds the commands in substitutions and after `sh -c`.
func Parse(text string) Script {
	s := Script{Readable: true, Commands: []Command{}}
	s.read(text, 0)
	return s
}

func (s *Script) read(text string, nesting int) {
	if len(text) > maxScriptBytes || nesting > maxScriptNesting {
		s.Readable = false
		return
	}
	file, err := syntax.NewParser().Parse(strings.NewReader(text), "")
	if err != nil {
		s.Readable = false
		return
	}
	// Statements that start before pipedUntil lie on the right of a pipe.
	piped := map[*syntax.Stmt]bool{}
	var pipedUntil uint
	syntax.Walk(file, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.BinaryCmd:
			piped[n.Y] = n.Op == syntax.Pipe || n.Op == syntax.PipeAll
		case *syntax.Stmt:
			if piped[n] {
				pipedUntil = max(pipedUntil, n.End().Offset())
			}
			s.add(commandOf(n, text, n.Pos().Offset() < pipedUntil), nesting)
		}
		return s.Readable
	})
}

var (
	shells     = []string{"sh", "bash", "zsh", "dash", "ksh"}
	scriptFlag = regexp.MustCompile(`^-[a-z]*c[a-z]*$`)
)

func (s *Script) add(c Command, nesting int) {
	all := slices.Concat(c.Words, c.Assignments, c.Reads, c.Writes)
	if len(all) == 0 {
		return
	}
	s.bytes += len(strings.Join(all, "")) + len(c.Input)
	if len(s.Commands) == maxCommands || s.bytes > maxCommandBytes {
		s.Readable = false
		return
	}
	shell := slices.IndexFunc(c.Words, func(word string) bool { return slices.Contains(shells, path.Base(word)) })
	if shell < 0 {
		s.Commands = append(s.Commands, c)
		return
	}
	flag := shell + slices.IndexFunc(c.Words[shell:], scriptFlag.MatchString)
	if flag > shell && flag+1 < len(c.Words) {
		s.read(c.Words[flag+1], nesting+1)
		c.Words = slices.Delete(c.Words, flag+1, flag+2)
	} else if c.Input != "" {
		s.read(c.Input, nesting+1)
	}
	s.Commands = append(s.Commands, c)
}

func commandOf(statement *syntax.Stmt, text string, piped bool) Command {
	c := Command{Words: []string{}, Assignments: []string{}, Reads: []string{}, Writes: []string{}, Piped: piped}
	var assignments []*syntax.Assign
	switch command := statement.Cmd.(type) {
	case *syntax.CallExpr:
		assignments = command.Assigns
		for _, word := range command.Args {
			c.Words = append(c.Words, c.unquote(word.Parts, text, false))
		}
	case *syntax.DeclClause:
		assignments = command.Args
	}
	for _, assignment := range assignments {
		c.Assignments = append(c.Assignments, sourceOf(assignment, text))
	}
	for _, redirect := range statement.Redirs {
		c.redirect(redirect, text)
	}
	return c
}

func (c *Command) redirect(r *syntax.Redirect, text string) {
	target := c.unquote(r.Word.Parts, text, false)
	switch r.Op {
	case syntax.Hdoc, syntax.DashHdoc:
		if r.Hdoc != nil {
			c.Input += c.unquote(r.Hdoc.Parts, text, true)
		}
	case syntax.WordHdoc:
		c.Input += target
	case syntax.RdrIn, syntax.DplIn:
		c.Reads = append(c.Reads, target)
	default:
		// 2>&1 names no file, but >&name does.
		if r.Op != syntax.DplOut || strings.Trim(target, "0123456789-") != "" {
			c.Writes = append(c.Writes, target)
		}
	}
}

var backslash = regexp.MustCompile(`\\(.)`)

// unquote returns a word as the program gets it, with any expansion left as it was written.
func (c *Command) unquote(parts []syntax.WordPart, text string, quoted bool) string {
	var word strings.Builder
	for _, part := range parts {
		switch part := part.(type) {
		case *syntax.Lit:
			if quoted {
				word.WriteString(part.Value)
			} else {
				word.WriteString(backslash.ReplaceAllString(part.Value, "$1"))
				c.Expands = c.Expands || (strings.Contains(part.Value, "{") && strings.Contains(part.Value, ","))
			}
		case *syntax.SglQuoted:
			c.Expands = c.Expands || part.Dollar
			word.WriteString(part.Value)
		case *syntax.DblQuoted:
			word.WriteString(c.unquote(part.Parts, text, true))
		default:
			c.Expands = true
			word.WriteString(sourceOf(part, text))
		}
	}
	return word.String()
}

func sourceOf(n syntax.Node, text string) string {
	end := min(int(n.End().Offset()), len(text))
	return text[min(int(n.Pos().Offset()), end):end]
}
