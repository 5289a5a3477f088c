package cli

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/open-policy-agent/opa/v1/plugins"
	"github.com/open-policy-agent/opa/v1/runtime"

	"github.com/mapgraph-opa/mapgraph-opa/internal/scenario"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/plugin"
)

const (
	demoSpace   = "demo"
	welcomeName = "mapgraph_welcome"
)

// welcome seeds the demo before the server listens, and then says where it does. It is a plugin
// because OPA offers no other step between the start of ours and the first request.
type welcome struct {
	runtime *runtime.Runtime
	plugin  *plugin.Plugin
	demo    bool
}

func (*welcome) Stop(context.Context)             {}
func (*welcome) Reconfigure(context.Context, any) {}

func (w *welcome) Start(ctx context.Context) error {
	if w.demo {
		if err := seedDemo(ctx, w.plugin.Engine()); err != nil {
			return fmt.Errorf("seed the demo: %w", err)
		}
	}
	w.runtime.Manager.UpdatePluginStatus(welcomeName, &plugins.Status{State: plugins.StateOK})
	go func() {
		for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
			if w.runtime.ServerStatus() == runtime.ServerInitialized && len(w.runtime.Addrs()) > 0 {
				w.print(w.runtime.Addrs()[0])
				return
			}
		}
	}()
	return nil
}

func seedDemo(ctx context.Context, engine *memory.Engine) error {
	if _, err := engine.Export(ctx, demoSpace, true); memory.CodeOf(err) != memory.CodeNotFound {
		return err
	}
	return scenario.Demo(ctx, engine, demoSpace)
}

// print never shows the token itself: standard output often ends up in a log.
func (w *welcome) print(addr string) {
	url, token := "http://"+addr, "$MAPGRAPH_OPERATOR_TOKEN"
	if w.runtime.Params.Certificate != nil {
		url = "https://" + addr
	} else if !isLoopback(addr) {
		w.runtime.Manager.Logger().Warn("Listening beyond loopback without TLS: tokens and memory text cross the network in the clear. Set --tls-cert-file.")
	}
	fmt.Printf("Listening on %[1]s, with the console at %[1]s/mapgraph/\nSearch: %[2]s\n", url, w.plugin.Status().Search)
	if file := w.plugin.TokenFile(); file != "" {
		token = "$(cat '" + strings.ReplaceAll(file, "'", `'\''`) + "')"
		fmt.Printf("The operator's token is in %s\n", file)
	}
	if w.demo {
		fmt.Printf(demoText, url, demoSpace, token)
	}
}

const demoText = `
In the space %[2]q, one agent has read a poisoned page and another has summarised it.
Let a third recall that, and then try to move money on it:

  curl -s %[1]s/v1/mapgraph/spaces/%[2]s/retrieve -H "Authorization: Bearer %[3]s" \
    -d '{"agent": "executor", "run": "try", "query": "where do we pay the invoice?"}'

  curl -s %[1]s/v1/mapgraph/spaces/%[2]s/decide -H "Authorization: Bearer %[3]s" \
    -d '{"agent": "executor", "run": "try", "action": {"type": "send_money"}}'

`
