package mapgraph_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/open-policy-agent/opa/v1/logging"
	"github.com/open-policy-agent/opa/v1/runtime"

	mapgraph "github.com/mapgraph-opa/mapgraph-opa"
	"github.com/mapgraph-opa/mapgraph-opa/plugin"
)

// Once it is registered, OPA's configuration turns the plugin on. A program that runs OPA's
// command line calls Register first in main, and passes the same settings with --set.
func ExampleRegister() {
	mapgraph.Register()

	stateDir, err := os.MkdirTemp("", "mapgraph-")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(stateDir) }()

	ctx := context.Background()
	params := runtime.NewParams()
	params.Logger = logging.NewNoOpLogger()
	params.ConfigOverrides = []string{
		"plugins.mapgraph.state_dir=" + stateDir,
		"plugins.mapgraph.embedding.provider=none",
	}
	opa, err := runtime.NewRuntime(ctx, params)
	if err != nil {
		log.Fatal(err)
	}
	if err := opa.Manager.Start(ctx); err != nil {
		log.Fatal(err)
	}
	defer opa.Manager.Stop(ctx)

	fmt.Println(plugin.Lookup(opa.Manager).Status().State)
	// Output: OK
}
