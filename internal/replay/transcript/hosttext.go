package transcript

import "regexp"

// Coding agents put text of their own into the user's turn, and mark it with tags.
const enclosingTags = `(system-reminder|ide_[a-z_]+|[a-z-]+-hook)`

var (
	hostOpening = regexp.MustCompile(`<` + enclosingTags + `[\s>]`)
	hostClosing = regexp.MustCompile(`</` + enclosingTags + `>`)
	// hostMessage marks a text of which nothing is the user's.
	hostMessage = regexp.MustCompile(`<(task-notification|(teammate|agent|cross-session)-message|local-command-[a-z]+|bash-std(out|err))[\s>]`)
)

// splitHostText separates the user's words from what the host put among them. That runs from the first opening tag
// to the last closing one, since the text inside may itself hold a closing tag.
func splitHostText(text string) (users, hosts string) {
	if hostMessage.MatchString(text) {
		return "", text
	}
	openings := hostOpening.FindAllStringIndex(text, -1)
	if openings == nil {
		return text, ""
	}
	start, end := openings[0][0], len(text)
	if closings := hostClosing.FindAllStringIndex(text, -1); closings != nil {
		if last := closings[len(closings)-1]; last[0] > openings[len(openings)-1][0] {
			end = last[1]
		}
	}
	return joined(text[:start], text[end:]), text[start:end]
}
