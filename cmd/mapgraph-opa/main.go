// Command mapgraph-opa is OPA's command line with the mapgraph plugin, its built-ins and its commands.
package main

import (
	"os"

	"github.com/mapgraph-opa/mapgraph-opa/internal/cli"
)

func main() { os.Exit(cli.Main()) }
