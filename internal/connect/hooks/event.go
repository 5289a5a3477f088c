package hooks

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// event is what a host sends. Hosts add fields freely, so unknown ones are ignored.
type event struct {
	Name string `json:"hook_event_name"`
	// Run arrives as the conversation's id. A fork's is then replaced by the run that it inherits.
	Run            string `json:"session_id"`
	Transcript     string `json:"transcript_path"`
	SubAgent       string `json:"agent_id"`
	Cwd            string `json:"cwd"`
	PermissionMode string `json:"permission_mode"`
	Prompt         string `json:"prompt"`
	Source         string `json:"source"`
	Tool           string `json:"tool_name"`
	CallID         string `json:"tool_use_id"`
	Input          object `json:"tool_input"`
	Response       any    `json:"tool_response"`
	Error          any    `json:"error"`
	Interrupted    bool   `json:"is_interrupt"`
	MCP            struct {
		Server string `json:"server_name"`
		Tool   string `json:"tool_name"`
	} `json:"mcp_context"`

	kind kind
	root string
}

func (h *Host) parse(raw []byte) (event, error) {
	var e event
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(raw, []byte("\ufeff"))))
	decoder.UseNumber()
	if err := decoder.Decode(&e); err != nil {
		return e, err
	}
	if e.MCP.Server != "" {
		e.Tool = "mcp__" + e.MCP.Server + "__" + e.MCP.Tool
	}
	e.kind = h.events[e.Name]
	switch {
	case e.kind == 0:
		return e, fmt.Errorf("hook_event_name: %.100q is not one that the hook takes from %s", e.Name, h.name)
	case e.Run == "":
		return e, errors.New("it has no session_id")
	case e.kind != promptEvent && e.Tool == "":
		return e, errors.New("it has no tool_name")
	}
	return e, nil
}

var sessionField = regexp.MustCompile(`"session_id"\s*:\s*"([^"\\]+)"`)

// runIn finds the run in an event that cannot be parsed, such as one that was cut short.
func runIn(raw []byte) (run string, found bool) {
	match := sessionField.FindSubmatch(raw)
	if match == nil {
		return "", false
	}
	return string(match[1]), true
}

func (e event) text(argument string) string {
	text, _ := e.Input[argument].(string)
	return text
}

// absolute leaves a path under ~ alone, which the policy takes to lie outside the project.
func (e event) absolute(path string) string {
	if filepath.IsAbs(path) || strings.HasPrefix(path, "~") {
		return path
	}
	return filepath.Join(e.Cwd, path)
}

// ownTool returns the name of one of our memory tools. A gateway of the same name has others, which the hook must decide.
func (e event) ownTool() (string, bool) {
	tool, found := strings.CutPrefix(e.Tool, "mcp__"+serverName+"__")
	return tool, found && slices.Contains(memoryTools, tool)
}
