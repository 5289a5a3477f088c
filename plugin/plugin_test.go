package plugin

import (
	"context"
	"fmt"
	"maps"
	"os"
	"strings"
	"testing"

	"github.com/open-policy-agent/opa/v1/logging"
	"github.com/open-policy-agent/opa/v1/plugins"
	"github.com/open-policy-agent/opa/v1/storage"
	"github.com/open-policy-agent/opa/v1/storage/inmem"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/settings"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start runs the plugin alone, under OPA's configuration. OPA's own plugins do not run, so nothing is downloaded.
func start(t *testing.T, opaConfig string) *Plugin {
	t.Helper()
	manager, err := plugins.New([]byte(opaConfig), "test", inmem.New(), plugins.Logger(logging.NewNoOpLogger()))
	must(t, err)
	must(t, manager.Init(t.Context()))
	config, err := Factory{}.Validate(manager, fmt.Appendf(nil, "{state_dir: %q, embedding: {provider: none}}", t.TempDir()))
	must(t, err)
	p := Factory{}.New(manager, config).(*Plugin)
	must(t, p.Start(t.Context()))
	t.Cleanup(func() { p.Stop(context.Background()) })
	return p
}

func TestBadSettingsAreRefusedByName(t *testing.T) {
	for config, want := range map[string]string{
		"[a]":                             "plugins.mapgraph must hold keys and values",
		"{profil: paper}":                 "profil: unknown setting",
		"{profile: paper, bundle: b}":     "exclude each other",
		"{limits: {evaluation_time: 30}}": "a duration with a unit",
	} {
		if _, err := (Factory{}).Validate(nil, []byte(config)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", config, err, want)
		}
	}
}

func TestOverridesWinOverTheEnvironmentAndThatOverTheFile(t *testing.T) {
	t.Setenv("MAPGRAPH_PROFILE", "paper")
	t.Setenv("MAPGRAPH_STATE_DIR", "environment")
	config, err := Factory{Overrides: map[string]any{"state_dir": "override"}}.Validate(nil, []byte("{profile: everyday, state_dir: file}"))
	must(t, err)
	if got := config.(settings.Settings); got.Profile != "paper" || got.StateDir != "override" {
		t.Errorf("got the profile %q and the folder %q", got.Profile, got.StateDir)
	}
}

func TestTheBuiltInPolicyNeverStandsInForAnAwaitedBundle(t *testing.T) {
	p := start(t, "{bundles: {main: {resource: 'file:///never-loaded.tar.gz'}}}")
	if _, err := p.Engine().Policy(t.Context()); err == nil {
		t.Error("a policy is in force")
	}
	if status := p.Status(); status.State != plugins.StateNotReady || status.Message != `waiting for the bundle "main"` {
		t.Errorf("got %+v", status)
	}
}

func TestTheLastGoodPolicyOutlastsBadData(t *testing.T) {
	p := start(t, "{}")
	good := p.Status()
	if good.State != plugins.StateOK || !strings.HasPrefix(good.Bundles[bundle.LocalName], "default-") || good.Search != "keywords only" {
		t.Fatalf("got %+v", good)
	}
	change := func(op storage.PatchOp) Status {
		must(t, storage.WriteOne(t.Context(), p.manager.Store, op, storage.Path{"mapgraph", "confg"}, true))
		_, err := p.Engine().Policy(t.Context())
		must(t, err)
		return p.Status()
	}
	if bad := change(storage.AddOp); bad.State != plugins.StateWarn || !strings.Contains(bad.Message, "mapgraph.confg") || !maps.Equal(bad.Bundles, good.Bundles) {
		t.Errorf("with bad data, got %+v", bad)
	}
	if state := p.manager.PluginStatus()[Name].State; state != plugins.StateOK {
		t.Errorf("OPA's health check would fail on the state %s", state)
	}
	if mended := change(storage.RemoveOp); mended.State != plugins.StateOK || mended.Message != "" {
		t.Errorf("once mended, got %+v", mended)
	}
}

func TestTheOperatorsTokenIsMadeOnceAndKeptPrivate(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(settings.TokenFile(dir), nil, 0o644))
	path, first, err := operatorToken(dir)
	must(t, err)
	_, second, err := operatorToken(dir)
	must(t, err)
	info, err := os.Stat(path)
	must(t, err)
	if first == "" || second != first || info.Mode().Perm() != 0o600 {
		t.Errorf("got %q, then %q, in a file of mode %v", first, second, info.Mode())
	}
}
