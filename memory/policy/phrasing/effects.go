package phrasing

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// Effects says what a call does to a target. The words fit between "it" and the target.
var Effects = Terms{
	"reads":             "reads",
	"builds":            "builds or tests with",
	"edits":             "changes",
	"deletes":           "deletes",
	"runs":              "runs",
	"runs_unseen":       "runs code that cannot be checked, in",
	"connects":          "connects to",
	"queries":           "asks a service, with",
	"installs":          "installs",
	"publishes":         "publishes",
	"destroys":          "destroys",
	"persists":          "makes a lasting change to",
	"changes_settings":  "changes the host's or the gate's settings in",
	"reads_credentials": "reads credentials in",
	"reads_environment": "reads the environment, with",
	"sends_secret":      "may send out secrets from",
}

// Effect puts an effect into words, as in `installs "left-pad"`.
func Effect(e policy.Effect) string {
	words := Effects.Of(e.Effect) + " " + strconv.Quote(e.Target)
	if e.Effect == "installs" && e.Target == "" {
		words = "installs what the manifest lists"
	}
	if e.Registry != "" {
		words += " from " + strconv.Quote(e.Registry)
	}
	return words
}

func callName(tool string, effects []policy.Effect) string {
	if slices.ContainsFunc(effects, func(e policy.Effect) bool { return e.Command != "" }) {
		return "this command"
	}
	return word(tool)
}

// effectsOfCommands words the effects whose target may be the command itself, and not a path or a branch.
var effectsOfCommands = Terms{
	"publishes":         "publishes something with",
	"destroys":          "does what is hard to undo with",
	"persists":          "makes a lasting change with",
	"reads_credentials": "reads credentials with",
}

var isCommand = regexp.MustCompile(`^[\w.-]+ `)

// doing is the start of a sentence on an argument that is an effect's target.
func doing(a policy.Argument) string {
	if words, byCommand := effectsOfCommands[a.Effect]; byCommand && isCommand.MatchString(a.Value) {
		return "It " + words + " " + quoted(a.Value)
	}
	return "It " + Effects.Of(a.Effect) + " " + quoted(a.Value)
}

// effectForModel returns "" for an argument that is no effect's target.
func effectForModel(a policy.Argument) string {
	switch {
	case a.Effect == "":
		return ""
	case a.Origin == "unasked":
		return doing(a) + ", which the user did not ask for."
	}
	return doing(a) + ", which comes from text that is not the user's."
}

// effectQuestion words the effects in doubt of one call.
type effectQuestion struct {
	effects []policy.Effect
	quotes  policy.Quotes
	// shown holds the passages and commands so far. Each is given once.
	shown map[string]bool
}

func (q effectQuestion) sentence(a policy.Argument) string {
	switch {
	case a.Origin == "unasked":
		command := q.commandOf(a)
		if command == "" || command == a.Value || !q.isNew(command) {
			return doing(a) + ", which you did not ask for."
		}
		return doing(a) + ", which you did not ask for: " + quoted(command) + "."
	case a.Passage == "":
		return doing(a) + ", which is not from you."
	case !q.isNew(a.Passage):
		return doing(a) + ", which comes from " + q.place(a) + "."
	}
	return doing(a) + ", which comes from " + q.place(a) + ": " + strconv.Quote(a.Passage) + "."
}

func (q effectQuestion) isNew(text string) bool {
	before := q.shown[text]
	q.shown[text] = true
	return !before
}

// commandOf returns the command that has an argument's effect, or "" if that is not clear.
func (q effectQuestion) commandOf(a policy.Argument) string {
	var commands []string
	for _, e := range q.effects {
		if e.Effect == a.Effect && e.Target == a.Value {
			return e.Command
		} else if e.Effect == a.Effect {
			commands = append(commands, e.Command)
		}
	}
	if commands = slices.Compact(commands); len(commands) == 1 {
		return commands[0]
	}
	return ""
}

func (q effectQuestion) place(a policy.Argument) string {
	switch text := q.quotes.For(a); {
	case text.Path != "" && text.Address != "":
		return fmt.Sprintf("%s, by way of the file %s", address(text.Address), quoted(text.Path))
	case text.Address != "":
		return address(text.Address)
	case text.Path != "":
		return "the file " + quoted(text.Path)
	default:
		return textName(a, text.Tool)
	}
}

// plainAddress cannot pass for a part of the question, so it needs no quotation marks.
var plainAddress = regexp.MustCompile(`^https?://[\w./~%?#=&+:-]{1,200}$`)

func address(link string) string {
	if plainAddress.MatchString(link) {
		return link
	}
	return quoted(link)
}
