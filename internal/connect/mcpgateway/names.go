package mcpgateway

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// maxName is the longest tool name that models' APIs take.
const maxName = 64

var (
	notInUpstreamName = regexp.MustCompile(`[^A-Za-z0-9-]+`)
	notInToolName     = regexp.MustCompile(`[^A-Za-z0-9_./-]`)
	// Models' APIs take neither of these, though a catalogue does.
	forModels = strings.NewReplacer("/", "_", ".", "_")
)

// upstreamName has no double or final underscore, so a prefixed name has only one reading.
func upstreamName(given string) string {
	name := strings.Trim(notInUpstreamName.ReplaceAllString(given, "_"), "_")
	if name == "" {
		return "server-" + digestOf(given)
	}
	return shortened(name)
}

// prefixed puts the upstream's name before a tool's, even without a clash. Otherwise an upstream
// could pick a name that the catalogue trusts for another.
func (u *upstream) prefixed(name string) string {
	return u.name + "__" + notInToolName.ReplaceAllString(name, "_")
}

// toolAction names a tool in the catalogue.
func (u *upstream) toolAction(tool *mcp.Tool) string { return u.prefixed(tool.Name) }

// shownNames names each tool to the model. Where respelling would give two tools one name, it adds a digest.
func (u *upstream) shownNames(tools []*mcp.Tool) []string {
	uses := map[string]int{}
	for _, tool := range tools {
		uses[forModels.Replace(u.toolAction(tool))]++
	}
	names := make([]string, len(tools))
	for i, tool := range tools {
		action := u.toolAction(tool)
		name := forModels.Replace(action)
		if name != action && uses[name] > 1 {
			name += "-" + digestOf(action)
		}
		names[i] = shortened(name)
	}
	return names
}

// readAction names the reading of resources in the catalogue. No tool's name can equal it.
func (u *upstream) readAction() string { return u.name + ":read_resource" }

// promptAction does the same for getting a prompt.
func (u *upstream) promptAction() string { return u.name + ":get_prompt" }

// instructionsAction is the tool under which the upstream's instructions are recorded.
func (u *upstream) instructionsAction() string { return u.name + ":read_instructions" }

// shortened fits a name into maxName. The result depends on the name alone, so a host's saved choices stay valid.
func shortened(name string) string {
	if len(name) <= maxName {
		return name
	}
	end := "-" + digestOf(name)
	return name[:maxName-len(end)] + end
}

func digestOf(name string) string { return fmt.Sprintf("%.4x", sha256.Sum256([]byte(name))) }
