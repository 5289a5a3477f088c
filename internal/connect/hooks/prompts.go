package hooks

import (
	"context"
	"regexp"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
)

// Hosts send as prompts much that the user never wrote. Only the user's own words may vouch for a value.
var (
	// addedText starts what a host has added. That runs to the end of the prompt, since its writer could forge a closing tag.
	addedText = regexp.MustCompile(`<(task-notification|(teammate|cross-session|agent)-message|channel source|system-reminder|local-command-\w+|` +
		`bash-(input|stdout|stderr)|user_shell_command|subagent_notification|hook_(prompt|context)|user-prompt-submit-hook)\b|` +
		`(?m:^\w+(:\S+)? hook (feedback|blocking error))|--- Content from referenced files ---`)
	// A prompt that opens with a tag is a machine's, unless the tag is one that hosts put before the user's words.
	openingTag = regexp.MustCompile(`^\s*<([a-z]+[-_][\w-]+|channel)[\s>]`)
	usersTag   = regexp.MustCompile(`^\s*<(command-|ide_opened_file|pasted)`)
	// handover opens a prompt in which a host passes the agent's plan or summary on to a fresh context.
	handover = regexp.MustCompile(`^\s*(Implement the following plan:|A previous agent produced the plan below|This session is being continued from)`)
	// slashCommand is a command as a host expands it. The user typed its name and its arguments.
	slashCommand = regexp.MustCompile(`(?s)^\s*(?:<command-message>.*?</command-message>\s*)?<command-name>(.*?)</command-name>\s*` +
		`(?:<command-message>.*?</command-message>\s*)?(?:<command-args>(.*?)</command-args>)?`)
)

// splitPrompt parts what may have been typed from what the host added.
func splitPrompt(prompt string) (typed, added string) {
	if openingTag.MatchString(prompt) && !usersTag.MatchString(prompt) {
		return "", prompt
	}
	typed = prompt
	if at := addedText.FindStringIndex(prompt); at != nil {
		typed, added = prompt[:at[0]], prompt[at[0]:]
	}
	if command := slashCommand.FindStringSubmatch(typed); command != nil {
		return command[1] + " " + command[2], typed[len(command[0]):] + added
	}
	return typed, added
}

// mayBeUsers reports whether nothing in the event says that a machine sent the prompt.
func (e event) mayBeUsers() bool {
	return e.SubAgent == "" && (e.Source == "" || e.Source == "user" || e.Source == "sdk") && !handover.MatchString(e.Prompt)
}

func (h Hook) recordPrompt(ctx context.Context, e event) error {
	typed, added := splitPrompt(e.Prompt)
	writer, err := h.Folder.writerOf(typed, e.Run)
	if err != nil {
		return err
	}
	reports := outsideText(added)
	switch {
	case e.mayBeUsers() && (writer == "" || e.Source == "user"):
		if err := h.Folder.dropTickets(e.Run); err != nil {
			return err
		}
	case writer == e.Run && e.Source != "system":
		// The run already holds all that the agent had read when it wrote this.
		reports, typed = append(textFrom(hostPlan, typed), reports...), ""
	default:
		reports, typed = outsideText(e.Prompt), ""
	}
	if err := h.Folder.spool(e.Run, reports); err != nil {
		return err
	}
	return h.inRun(ctx, e.Run, func(agent client.Agent) error { return sendUsersWords(ctx, agent, typed) })
}

func sendUsersWords(ctx context.Context, agent client.Agent, words string) error {
	for _, part := range parts(strings.TrimSpace(words)) {
		if err := agent.Prompt(ctx, part); err != nil {
			return err
		}
	}
	return nil
}
