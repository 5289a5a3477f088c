// Package hooks puts the gate before a coding agent's own tools, through the hooks that its host offers.
package hooks

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// serverName is what hosts call our MCP server.
const serverName = "mapgraph"

type kind int

const (
	promptEvent kind = iota + 1
	callEvent
	resultEvent
	failureEvent
)

// Host is all that differs between hosts.
type Host struct {
	name   string
	events map[string]kind
	tools  map[string]translator
	// instructionFiles are loaded from the working folder and those above it, and memoryFiles from elsewhere.
	instructionFiles []string
	memoryFiles      func(event) []string
	// hiddenFields are the fields of a built-in tool's result that the model does not get as text.
	hiddenFields []string
	// ask and deny give the answer to a call. ask is nil, or returns nil, where nobody would be asked.
	ask  func(e event, question string) object
	deny func(reason string) object

	// hooksFile and serversFile lie in the project. hookTimeout is hostTimeout in the host's unit.
	hooksFile, serversFile string
	hookTimeout            int64
	// nextStep is what the user must do before the host runs the hooks.
	nextStep string
}

type object = map[string]any

var hosts = map[string]*Host{}

func register(host *Host) { hosts[host.name] = host }

// Tools lists the host's built-in tools, by its own names for them.
func (h *Host) Tools() []string { return slices.Sorted(maps.Keys(h.tools)) }

// Names lists the hosts.
func Names() string { return strings.Join(slices.Sorted(maps.Keys(hosts)), ", ") }

// Find returns a host by its name.
func Find(name string) (*Host, error) {
	if strings.EqualFold(name, "cursor") {
		return nil, fmt.Errorf("the host Cursor is not supported: its hooks do not show the text of a fetched page, "+
			"so a command planted there would not be held. Name one of %s", Names())
	}
	host := hosts[name]
	if host == nil {
		return nil, fmt.Errorf("%q is not a host: name one of %s", name, Names())
	}
	return host, nil
}
