// Package edges lists what is served on OPA's listener.
package edges

import (
	"github.com/mapgraph-opa/mapgraph-opa/internal/console"
	"github.com/mapgraph-opa/mapgraph-opa/internal/httpapi"
	"github.com/mapgraph-opa/mapgraph-opa/plugin"
)

// Mount adds every edge to the plugin's server.
func Mount(p *plugin.Plugin) {
	httpapi.Mount(p)
	console.Mount(p)
}
