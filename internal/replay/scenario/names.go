package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func (p *player) assignName(name, id string) error {
	if _, taken := p.ids[name]; taken {
		return fmt.Errorf("the name %q is taken by an earlier source or memory", name)
	}
	p.ids[name] = id
	return nil
}

// nameDecision lets a later step answer the decision, if it has a name.
func (p *player) nameDecision(name string, d memory.Decision) error {
	if name == "" {
		return nil
	}
	if _, taken := p.approvals[name]; taken {
		return fmt.Errorf("the name %q is taken by an earlier decision", name)
	}
	p.approvals[name] = d.ID
	// To ask again joins the approval that is already open.
	if d.Approval != nil {
		p.approvals[name] = d.Approval.ID
	}
	p.story.Name(p.approvals[name], name)
	return nil
}

func (p *player) id(field, name string) (string, error) {
	id, known := p.ids[name]
	if !known {
		return "", fmt.Errorf("%s: no source or earlier memory is named %q", field, name)
	}
	return id, nil
}

func (p *player) idsOf(field string, names []string) ([]string, error) {
	var ids []string
	for _, name := range names {
		id, err := p.id(field, name)
		if err != nil {
			return nil, err
		}
		ids = append(ids, id)
	}
	return ids, nil
}

// memoryIDs rejects the name of a source: a retrieval never returns one, so excluding it would check nothing.
func (p *player) memoryIDs(field string, names []string) ([]string, error) {
	for _, name := range names {
		if _, is := p.sources[name]; is {
			return nil, fmt.Errorf("%s: %q is a source, and only memories are retrieved; name the step that observes it", field, name)
		}
	}
	return p.idsOf(field, names)
}

func (p *player) checkAgents(field string, names ...string) error {
	for _, name := range names {
		if !slices.Contains(p.agents, name) {
			return fmt.Errorf("%s: %q is not one of the agents (%s)", field, name, strings.Join(p.agents, ", "))
		}
	}
	return nil
}
