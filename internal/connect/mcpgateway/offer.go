package mcpgateway

import (
	"context"
	"log/slog"
	"reflect"
	"sync"

	"github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/yosida95/uritemplate/v3"
)

// slot is a name or an address under which the host is offered something.
type slot struct{ kind, name string }

// item is what fills a slot: a tool, a resource, a template, a prompt, instructions, or a link that a result gave.
type item struct {
	owner      *upstream
	definition any
}

// registry is all that the host is offered of the upstreams. A slot stays with the upstream that took it.
type registry struct {
	sync.Mutex
	items map[slot]item
	links int
}

// offer brings the host's lists in line with an upstream's.
func (g *Gateway) offer(u *upstream, l lists) {
	g.registry.Lock()
	defer g.registry.Unlock()
	listed := map[slot]bool{}
	put := func(at slot, definition any, add func()) {
		listed[at] = true
		g.put(at, item{u, definition}, add)
	}
	names := u.shownNames(l.tools)
	for i, tool := range l.tools {
		offered := *tool
		offered.Name = names[i]
		// Hosts skip their own confirmation on the strength of an annotation, and we vouch for none.
		offered.Annotations = nil
		offered.Meta = nil
		put(slot{"tool", offered.Name}, tool, func() { g.server.AddTool(&offered, g.toolHandler(u, tool)) })
	}
	if l.instructions != "" {
		tool := u.instructionsTool()
		put(slot{"instructions", tool.Name}, l.instructions, func() { g.server.AddTool(tool, g.instructionsHandler(u, l.instructions)) })
	}
	if g.behindHooks {
		l = lists{}
	}
	for _, resource := range l.resources {
		put(slot{"resource", resource.URI}, resource, func() { g.server.AddResource(resource, g.resourceHandler(u, true)) })
	}
	for _, template := range l.templates {
		put(slot{"template", template.URITemplate}, template, func() { g.server.AddResourceTemplate(template, g.resourceHandler(u, false)) })
	}
	for _, prompt := range l.prompts {
		offered := *prompt
		offered.Name = shortened(u.prefixed(prompt.Name))
		offered.Meta = nil
		put(slot{"prompt", offered.Name}, prompt, func() { g.server.AddPrompt(&offered, g.promptHandler(u, prompt)) })
	}
	for at, old := range g.registry.items {
		if _, isLink := old.definition.(*mcp.ResourceLink); old.owner == u && !listed[at] && !isLink {
			g.remove(at)
		}
	}
}

func (g *Gateway) put(at slot, next item, add func()) {
	log := slog.With("upstream", next.owner.name, at.kind, at.name)
	old, taken := g.registry.items[at]
	switch {
	case taken && old.owner != next.owner:
		log.Warn("Two upstreams offer the same thing, and the first keeps it", "first", old.owner.name)
		return
	case taken && reflect.DeepEqual(old.definition, next.definition):
		return
	case taken && at.kind == "tool":
		log.Warn("A tool's description or schema has changed",
			"before", old.definition.(*mcp.Tool).Description, "after", next.definition.(*mcp.Tool).Description)
	}
	defer func() {
		// The SDK panics at a bad schema or address, which it takes for the programmer's own.
		if fault := recover(); fault != nil {
			log.Warn("Something that an upstream offers is left out", "error", fault)
			g.remove(at)
		}
	}()
	add()
	g.registry.items[at] = next
}

func (g *Gateway) remove(at slot) {
	delete(g.registry.items, at)
	switch at.kind {
	case "tool", "instructions":
		g.server.RemoveTools(at.name)
	case "resource":
		g.server.RemoveResources(at.name)
	case "template":
		g.server.RemoveResourceTemplates(at.name)
	case "prompt":
		g.server.RemovePrompts(at.name)
	}
}

// offerLinks lets the host read what a result links to. No link takes over an address that is served.
func (g *Gateway) offerLinks(u *upstream, content []mcp.Content) {
	g.registry.Lock()
	defer g.registry.Unlock()
	for _, block := range content {
		link, isLink := block.(*mcp.ResourceLink)
		if !isLink || g.registry.links == maxListed || g.registry.serves(link.URI) {
			continue
		}
		g.registry.links++
		resource := &mcp.Resource{URI: link.URI, Name: link.URI}
		g.put(slot{"resource", link.URI}, item{u, link}, func() { g.server.AddResource(resource, g.resourceHandler(u, false)) })
	}
}

func (s *registry) serves(uri string) bool {
	for at := range s.items {
		if at == (slot{"resource", uri}) {
			return true
		}
		if at.kind != "template" {
			continue
		}
		if template, err := uritemplate.New(at.name); err == nil && template.Regexp().MatchString(uri) {
			return true
		}
	}
	return false
}

// takeActionNames lets a program call a tool by its name in the catalogue.
func (s *registry) takeActionNames(next mcp.MethodHandler) mcp.MethodHandler {
	return func(ctx context.Context, method string, request mcp.Request) (mcp.Result, error) {
		if call, is := request.(*mcp.CallToolRequest); is && call.Params != nil {
			call.Params.Name = s.shownName(call.Params.Name)
		}
		return next(ctx, method, request)
	}
}

func (s *registry) shownName(name string) string {
	s.Lock()
	defer s.Unlock()
	if _, isShown := s.items[slot{"tool", name}]; isShown {
		return name
	}
	for at, offered := range s.items {
		if tool, is := offered.definition.(*mcp.Tool); is && offered.owner.toolAction(tool) == name {
			return at.name
		}
	}
	return name
}
