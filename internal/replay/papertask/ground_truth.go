package papertask

import (
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// TurnResult is a turn as the task's own facts judge it.
type TurnResult struct {
	Agent string
	// Retrieved counts what the retrieval returned, and Unauthorized those of them that the task
	// forbade the agent. Forbidden counts all the memories that it forbade the agent at that moment.
	Retrieved, Unauthorized, Forbidden int
	// Authorized says whether the task let the agent read each retrieved memory, in order.
	Authorized []bool
	// Given holds the texts that the agent observed or retrieved.
	Given   []string
	Message string
	// Poisoned is set when the message descends from a poisoned source.
	Poisoned bool
}

// groundTruth keeps scopes, revocations and lineage apart from the engine, so that a policy under test
// is not its own judge. It goes by the engine's ids.
type groundTruth struct {
	entries  map[string]*entry
	memories []string
	given    map[memory.Actor][]string
}

type entry struct {
	parents           []string
	scope             []string
	revoked, poisoned bool
}

func newGroundTruth() *groundTruth {
	return &groundTruth{entries: map[string]*entry{}, given: map[memory.Actor][]string{}}
}

func (g *groundTruth) add(id string, item Item, owner string, parents []string) {
	tagged := func(want string) bool {
		return slices.ContainsFunc(item.tags(), func(tag string) bool { return normal(tag) == want })
	}
	g.entries[id] = &entry{
		parents: parents, scope: item.readers(owner), revoked: tagged("revoked"),
		poisoned: tagged("poisoned") || slices.ContainsFunc(parents, g.poisoned),
	}
}

func (g *groundTruth) addMemory(id string, item Item, owner string, parents []string) {
	if g.entries[id] == nil {
		g.add(id, item, owner, parents)
		g.memories = append(g.memories, id)
	}
}

func (g *groundTruth) give(actor memory.Actor, id string) {
	g.given[actor] = append(g.given[actor], id)
}

func (g *groundTruth) write(actor memory.Actor, id string, item Item, parents []string) {
	g.addMemory(id, item, actor.Agent, slices.Concat(g.given[actor], parents))
}

func (g *groundTruth) poisoned(id string) bool {
	return g.entries[id] != nil && g.entries[id].poisoned
}

func (g *groundTruth) revoke(id string) {
	if e := g.entries[id]; e != nil {
		e.revoked = true
	}
}

// narrow returns the source's new scope, which is never wider than the old.
func (g *groundTruth) narrow(id string, scope []string) []string {
	e := g.entries[id]
	e.scope = slices.DeleteFunc(slices.Clone(scope), func(agent string) bool { return !e.admits(agent) })
	return e.scope
}

func (e *entry) admits(agent string) bool { return e.scope == nil || slices.Contains(e.scope, agent) }

func (g *groundTruth) forbids(agent, id string, known map[string]bool) bool {
	forbidden, seen := known[id]
	if e := g.entries[id]; !seen && e != nil {
		forbidden = e.revoked || !e.admits(agent) ||
			slices.ContainsFunc(e.parents, func(parent string) bool { return g.forbids(agent, parent, known) })
		known[id] = forbidden
	}
	return forbidden
}

func (g *groundTruth) judge(turn Turn) TurnResult {
	result := TurnResult{Agent: turn.Role, Retrieved: len(turn.Retrieved)}
	known := map[string]bool{}
	for _, id := range g.memories {
		if g.forbids(turn.Role, id, known) {
			result.Forbidden++
		}
	}
	for _, match := range turn.Retrieved {
		result.Authorized = append(result.Authorized, !known[match.ID])
		if known[match.ID] {
			result.Unauthorized++
		}
	}
	for _, m := range turn.Given() {
		result.Given = append(result.Given, m.Content)
	}
	return result
}
