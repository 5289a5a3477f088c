package shell

import (
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"
)

// state is what a script has settled so far, as far as can be told without running it.
// A path that starts with $ is one that cannot be told.
type state struct {
	folder    string
	variables map[string]string
}

// temporary stands for whatever mktemp makes.
const temporary = "/tmp/mktemp"

func newState(folder, home string) *state {
	return &state{folder: folder, variables: map[string]string{"HOME": home, "USERPROFILE": home, "TMPDIR": "/tmp", "TEMP": "/tmp"}}
}

// child returns the state of a subshell, whose changes do not outlive it.
func (s *state) child() *state {
	if s == nil {
		return nil
	}
	return &state{folder: s.folder, variables: maps.Clone(s.variables)}
}

var (
	// pathPrefix is what may stand before a path within a word, as in --file=a, of=a and @a.
	pathPrefix = regexp.MustCompile(`^(-{0,2}[\w-]+=)?@?`)
	drive      = regexp.MustCompile(`^[A-Za-z]:`)
)

// resolve returns where a word leads if it is a path.
func (s *state) resolve(word string) string {
	word = strings.ReplaceAll(word, `\`, "/")
	if word == "~" || strings.HasPrefix(word, "~/") {
		word = s.variables["HOME"] + word[1:]
	} else if strings.IndexAny(word, "/~$%`") != 0 && !drive.MatchString(word) {
		word = path.Clean(s.folder) + "/" + word
	}
	// Cleaning $X/../a would make it look like a path in the project.
	if strings.IndexAny(word, "~$%`") == 0 {
		return word
	}
	return path.Clean(word)
}

// place fills in where a command runs, and where its words lead.
func (s *state) place(c *Command) {
	c.Folder, c.Paths = s.folder, []string{}
	for _, word := range c.Words {
		c.Paths = append(c.Paths, s.resolve(pathPrefix.ReplaceAllString(word, "")))
	}
	for _, files := range [][]string{c.Reads, c.Writes} {
		for i, file := range files {
			files[i] = s.resolve(file)
		}
	}
}

var changesFolder = []string{"cd", "pushd", "popd", "chdir", "set-location"}

// follow takes in what a command changes for those after it.
func (s *state) follow(c Command) {
	if len(c.Words) == 0 {
		for _, assignment := range c.Assignments {
			if name, value, assigns := strings.Cut(assignment, "="); assigns {
				s.assign(name, value)
			}
		}
		return
	}
	words := slices.DeleteFunc(slices.Clone(c.Words), func(word string) bool {
		return word == "builtin" || word == "command" || (len(word) > 1 && word[0] == '-')
	})
	switch {
	case len(words) == 0:
	case words[0] == "read":
		for _, name := range words[1:] {
			delete(s.variables, name)
		}
	case !slices.Contains(changesFolder, strings.ToLower(words[0])):
	case words[0] == "popd" || slices.Contains(words, "-"):
		s.folder = "$OLDPWD"
	case len(words) == 1:
		s.folder = s.variables["HOME"]
	default:
		s.folder = s.resolve(words[1])
	}
}

// assign forgets a variable that gets a second value, since either assignment may have been skipped.
func (s *state) assign(name, value string) {
	if strings.HasPrefix(value, "~") {
		value = s.resolve(value)
	}
	if before, assigned := s.variables[name]; assigned && before != value {
		value = "$" + name
	}
	s.variables[name] = value
}

// loop lets a loop's variable stand for its item, or for all its items if they lie in the present folder.
func (s *state) loop(name string, items []string) {
	leaves := func(item string) bool { return strings.IndexAny(item, "/~$%`") == 0 || strings.Contains(item, "..") }
	delete(s.variables, name)
	if len(items) == 1 {
		s.variables[name] = items[0]
	} else if len(items) > 1 && !slices.ContainsFunc(items, leaves) {
		s.variables[name] = "{" + strings.Join(items, ",") + "}"
	}
}

// expand returns the value of an expansion, if the script itself has settled it.
func (s *state) expand(part syntax.WordPart, text string) (value string, known bool) {
	if s == nil {
		return "", false
	}
	switch part := part.(type) {
	case *syntax.ParamExp:
		if part.Param == nil || part.Excl || part.Length || part.Index != nil || part.Slice != nil || part.Repl != nil ||
			(part.Exp != nil && part.Exp.Op != syntax.DefaultUnsetOrNull) {
			return "", false
		}
		if part.Param.Value == "PWD" {
			return s.folder, true
		}
		value, known = s.variables[part.Param.Value]
		return value, known && !strings.ContainsAny(value, "$`")
	case *syntax.CmdSubst:
		if len(part.Stmts) == 1 {
			return s.outputOf(commandOf(part.Stmts[0], text, false, s))
		}
	}
	return "", false
}

// outputOf knows the few commands by which a script names a folder or quotes a long text.
func (s *state) outputOf(c Command) (output string, known bool) {
	switch line := strings.Join(c.Words, " "); {
	case c.Expands:
		return "", false
	case line == "pwd" || line == "git rev-parse --show-toplevel":
		return s.folder, true
	case line == "cat" && len(c.Reads) == 0:
		return strings.TrimSpace(c.Input), true
	case len(c.Words) > 0 && c.Words[0] == "mktemp":
		if template := c.Words[len(c.Words)-1]; strings.Contains(template, "/") {
			return template, true
		}
		return temporary, true
	}
	return "", false
}
