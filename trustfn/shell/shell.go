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
	// Only Resolve sets these.
	Folder string   `json:"folder,omitempty"`
	Paths  []string `json:"paths,omitempty"`
}

// Parse also finds the commands in substitutions and after `sh -c`.
func Parse(text string) Script { return parse(text, nil) }

// Resolve is Parse for a script that starts in a folder. It follows cd, and fills in the variables that the script sets.
func Resolve(text, folder, home string) Script { return parse(text, newState(folder, home)) }

func parse(text string, known *state) Script {
	s := Script{Readable: true, Commands: []Command{}}
	s.read(text, 0, known)
	return s
}

// read takes a nil state where nothing is to be resolved.
func (s *Script) read(text string, nesting int, known *state) {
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
	// outer holds the state to go back to at the end of each node that is being walked.
	var outer []*state
	syntax.Walk(file, func(n syntax.Node) bool {
		if n == nil {
			known, outer = outer[len(outer)-1], outer[:len(outer)-1]
			return true
		}
		if !s.Readable {
			return false
		}
		outer = append(outer, known)
		switch n := n.(type) {
		case *syntax.Subshell, *syntax.CmdSubst, *syntax.ProcSubst:
			known = known.child()
		case *syntax.BinaryCmd:
			if piped[n.Y] = n.Op == syntax.Pipe || n.Op == syntax.PipeAll; piped[n.Y] {
				known = known.child()
			}
		case *syntax.WordIter:
			if known != nil {
				known.loop(n.Name.Value, new(Command).wordsOf(n.Items, text, known))
			}
		case *syntax.Stmt:
			if piped[n] {
				pipedUntil = max(pipedUntil, n.End().Offset())
			}
			s.add(commandOf(n, text, n.Pos().Offset() < pipedUntil, known), nesting, known)
		}
		return true
	})
}

var (
	shells     = []string{"sh", "bash", "zsh", "dash", "ksh"}
	scriptFlag = regexp.MustCompile(`^-[a-z]*c[a-z]*$`)
	// windowsShell matches a command that hands its remaining words to PowerShell or cmd.
	windowsShell = regexp.MustCompile(`(?is)^(?:pwsh|powershell|cmd)(?:\.exe)?(?: [-/]\w+)*? (?:-c|-command|/c) (.*)`)
)

func (s *Script) add(c Command, nesting int, known *state) {
	all := slices.Concat(c.Words, c.Assignments, c.Reads, c.Writes)
	if len(all) == 0 {
		return
	}
	s.bytes += len(strings.Join(all, "")) + len(c.Input)
	if len(s.Commands) == maxCommands || s.bytes > maxCommandBytes {
		s.Readable = false
		return
	}
	c = s.withoutInnerScript(c, nesting, known)
	if known != nil {
		known.place(&c)
		known.follow(c)
	}
	s.Commands = append(s.Commands, c)
}

// withoutInnerScript reads the script that a command hands to a shell, if any, and returns the rest of the command.
func (s *Script) withoutInnerScript(c Command, nesting int, known *state) Command {
	if inner := windowsShell.FindStringSubmatch(strings.Join(c.Words, " ")); inner != nil && known != nil {
		s.read(inner[1], nesting+1, known.child())
		c.Words = []string{c.Words[0], "-c"}
		return c
	}
	shell := slices.IndexFunc(c.Words, func(word string) bool { return slices.Contains(shells, path.Base(word)) })
	if shell < 0 {
		return c
	}
	flag := shell + slices.IndexFunc(c.Words[shell:], scriptFlag.MatchString)
	if flag > shell && flag+1 < len(c.Words) {
		s.read(c.Words[flag+1], nesting+1, known.child())
		c.Words = slices.Delete(c.Words, flag+1, flag+2)
	} else if c.Input != "" {
		s.read(c.Input, nesting+1, known.child())
	}
	return c
}

func commandOf(statement *syntax.Stmt, text string, piped bool, known *state) Command {
	c := Command{Words: []string{}, Assignments: []string{}, Reads: []string{}, Writes: []string{}, Piped: piped}
	var assignments []*syntax.Assign
	switch command := statement.Cmd.(type) {
	case *syntax.CallExpr:
		assignments = command.Assigns
		c.Words = c.wordsOf(command.Args, text, known)
	case *syntax.DeclClause:
		assignments = command.Args
	}
	for _, assignment := range assignments {
		written := sourceOf(assignment, text)
		if known != nil && assignment.Name != nil && assignment.Value != nil && !assignment.Append {
			written = assignment.Name.Value + "=" + c.unquote(assignment.Value.Parts, text, false, known)
		}
		c.Assignments = append(c.Assignments, written)
	}
	for _, redirect := range statement.Redirs {
		c.redirect(redirect, text, known)
	}
	return c
}

func (c *Command) wordsOf(words []*syntax.Word, text string, known *state) []string {
	all := []string{}
	for _, word := range words {
		unquoted := c.unquote(word.Parts, text, false, known)
		// The shell splits a variable that stands without quotes, as in run="git push"; $run.
		if _, isVariable := word.Parts[0].(*syntax.ParamExp); isVariable && known != nil && !strings.Contains(unquoted, "$") {
			all = append(all, strings.Fields(unquoted)...)
		} else {
			all = append(all, unquoted)
		}
	}
	return all
}

func (c *Command) redirect(r *syntax.Redirect, text string, known *state) {
	target := c.unquote(r.Word.Parts, text, false, known)
	switch r.Op {
	case syntax.Hdoc, syntax.DashHdoc:
		if r.Hdoc != nil {
			c.Input += c.unquote(r.Hdoc.Parts, text, true, known)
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

// unquote returns a word as the program gets it, with any expansion that cannot be told left as it was written.
func (c *Command) unquote(parts []syntax.WordPart, text string, quoted bool, known *state) string {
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
			word.WriteString(c.unquote(part.Parts, text, true, known))
		default:
			value, isKnown := known.expand(part, text)
			if !isKnown {
				value, c.Expands = sourceOf(part, text), true
			}
			word.WriteString(value)
		}
	}
	return word.String()
}

func sourceOf(n syntax.Node, text string) string {
	end := min(int(n.End().Offset()), len(text))
	return text[min(int(n.Pos().Offset()), end):end]
}
