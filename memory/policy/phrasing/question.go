package phrasing

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

const (
	valuesPerQuestion = 3
	valueBytes        = 200
)

var causeWords = map[string]string{
	"no_support": "Nothing that the agent was given supports it.",
	"low_trust":  "Nothing that the agent was given is trusted enough.",
	"untrusted":  "The agent has read untrusted text.",
	"private":    "The agent has read private text.",
}

// ForPerson returns the decision on a tool's call with its passages and its question. These quote
// untrusted text, so the result must not reach a model.
func ForPerson(d policy.Decision, tool string, quotes policy.Quotes) policy.Decision {
	d.Arguments = quotes.Into(d.Arguments)
	if d.Approval != nil {
		d.Approval = new(*d.Approval)
		d.Approval.Question = Question(tool, d.Causes, d.Remarks, quotes)
	}
	return d
}

// Passage puts an argument's passage and its writer into words, or returns "" if it has none.
func Passage(a policy.Argument) string {
	switch {
	case a.Passage == "":
		return ""
	case a.WrittenBy == "":
		return fmt.Sprintf("found in %q", a.Passage)
	}
	return fmt.Sprintf("found in %q, written by %q", a.Passage, a.WrittenBy)
}

// Question words an ask_user in one line. The remarks' arguments must come from [policy.Quotes.Into].
// Whatever an agent or a stranger wrote is quoted, with quotation marks and invisible characters escaped.
func Question(tool string, causes []string, remarks policy.Remarks, quotes policy.Quotes) string {
	sentences := []string{"Allow " + callName(tool, remarks.Effects) + "?"}
	said := effectQuestion{effects: remarks.Effects, quotes: quotes, shown: map[string]bool{}}
	atFault := slices.DeleteFunc(slices.Clone(remarks.Arguments), func(a policy.Argument) bool { return !a.AtFault })
	for _, argument := range atFault[:min(len(atFault), valuesPerQuestion)] {
		if argument.Effect != "" {
			sentences = append(sentences, said.sentence(argument))
		} else {
			sentences = append(sentences, valueSentence(argument, quotes.For(argument).Tool))
		}
	}
	if more := len(atFault) - valuesPerQuestion; more > 0 {
		sentences = append(sentences, fmt.Sprintf("Other values in doubt: %d.", more))
	}
	for _, cause := range causes {
		// The values at fault say more than that their text is untrusted.
		if words, known := causeWords[cause]; known && (len(atFault) == 0 || cause == "private") {
			sentences = append(sentences, words)
		}
	}
	for _, message := range remarks.Messages {
		sentences = append(sentences, "The policy says: "+quoted(message)+".")
	}
	return strings.Join(sentences, " ")
}

func valueSentence(a policy.Argument, tool string) string {
	subject := word(a.Name) + " = " + quoted(a.Value)
	switch {
	case a.Origin == "missing":
		return "The argument " + word(a.Name) + " is missing."
	case a.Origin == "unknown":
		return "The value " + subject + " is in nothing that the agent was given."
	case a.Passage == "":
		return "The value " + subject + " is not from the user."
	}
	return "The value " + subject + " comes from " + textName(a, tool) + ": " + strconv.Quote(a.Passage) + "."
}

func textName(a policy.Argument, tool string) string {
	place := "a text"
	if tool != "" {
		place = "the output of " + word(tool)
	}
	if writer := cmp.Or(a.WrittenBy, tool); writer != tool {
		place += ", written by " + strconv.Quote(writer)
	}
	return place
}

var plainWord = regexp.MustCompile(`^[\w.-]{1,64}$`)

func word(name string) string {
	if plainWord.MatchString(name) {
		return name
	}
	return quoted(name)
}

func quoted(text string) string {
	if len(text) <= valueBytes {
		return strconv.Quote(text)
	}
	return fmt.Sprintf("%q (cut short, of %d bytes)", strings.ToValidUTF8(text[:valueBytes], "")+"…", len(text))
}
