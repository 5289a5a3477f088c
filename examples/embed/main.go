// Command embed is an OPA build of one's own, with the mapgraph plugin and built-ins in it.
package main

import (
	"os"

	mapgraph "github.com/mapgraph-opa/mapgraph-opa"
	"github.com/open-policy-agent/opa/cmd"
)

func main() {
	mapgraph.Register()
	if cmd.RootCommand.Execute() != nil {
		os.Exit(1)
	}
}
