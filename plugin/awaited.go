package plugin

import (
	"fmt"
	"maps"
	"slices"

	"github.com/open-policy-agent/opa/v1/plugins"
	"github.com/open-policy-agent/opa/v1/plugins/bundle"
	"github.com/open-policy-agent/opa/v1/plugins/discovery"
	"github.com/open-policy-agent/opa/v1/util"
)

// followConfig reloads the policy whenever discovery may have named other bundles.
func (l *livePolicy) followConfig() {
	if len(l.manager.GetConfig().Discovery) == 0 {
		l.discovered.Store(true)
		return
	}
	// OPA has no trigger for its configuration as such, but calls this one on every change of it.
	l.manager.RegisterNDCacheTrigger(func(bool) { l.markStale() })
	l.manager.RegisterPluginStatusListener(Name, l.noteDiscovery)
	l.noteDiscovery(l.manager.PluginStatus())
}

func (l *livePolicy) noteDiscovery(statuses map[string]*plugins.Status) {
	status := statuses[discovery.Name]
	if status != nil && status.State == plugins.StateOK && l.discovered.CompareAndSwap(false, true) {
		l.markStale()
	}
}

// awaited names the bundles in OPA's present configuration.
func (l *livePolicy) awaited() ([]string, error) {
	if !l.discovered.Load() {
		return nil, fmt.Errorf("%w of discovery, which names the others", errAwaited)
	}
	config := l.manager.GetConfig()
	//nolint:staticcheck // The deprecated key still loads a bundle, and wins over the other.
	single, err := bundle.ParseConfig(config.Bundle, l.manager.Services())
	if err != nil {
		return nil, fmt.Errorf("bundle: %w", err)
	}
	if single != nil {
		return slices.Sorted(maps.Keys(single.Bundles)), nil
	}
	var sources map[string]any
	if err := util.Unmarshal(config.Bundles, &sources); err != nil {
		return nil, fmt.Errorf("bundles: %w", err)
	}
	return slices.Sorted(maps.Keys(sources)), nil
}
