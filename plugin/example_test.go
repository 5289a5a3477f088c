package plugin_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/open-policy-agent/opa/v1/plugins"
	"github.com/open-policy-agent/opa/v1/storage/inmem"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/plugin"
)

// This runs the engine in an OPA plugin manager, without the HTTP API. Any other plugin of that
// manager can reach the engine through Lookup.
func ExampleFactory() {
	ctx := context.Background()
	stateDir, err := os.MkdirTemp("", "mapgraph-")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(stateDir) }()

	manager, err := plugins.New([]byte("{}"), "example", inmem.New())
	if err != nil {
		log.Fatal(err)
	}
	factory := plugin.Factory{Overrides: map[string]any{"state_dir": stateDir}}
	config, err := factory.Validate(manager, []byte(`{"embedding": {"provider": "none"}}`))
	if err != nil {
		log.Fatal(err)
	}
	manager.Register(plugin.Name, factory.New(manager, config))
	if err := manager.Start(ctx); err != nil {
		log.Fatal(err)
	}
	defer manager.Stop(ctx)

	engine := plugin.Lookup(manager).Engine()
	if err := engine.PutSpace(ctx, "office", []string{"payer"}); err != nil {
		log.Fatal(err)
	}
	payer := memory.Actor{Space: "office", Agent: "payer", Run: "monday"}
	decision, err := engine.Decide(ctx, payer, memory.Proposal{Action: memory.Action{Type: "send_money"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(decision.Decision, decision.Causes)
	// Output: ask_user [no_support]
}
