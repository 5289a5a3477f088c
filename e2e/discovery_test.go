package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// publishDiscovery has the discovery bundle name these bundles.
func (h *bundleHost) publishDiscovery(t *testing.T, names ...string) {
	sources := object{}
	for _, name := range names {
		sources[name] = bundleSource(name)
	}
	data := tempFile(t, "data.json", identityJSON(object{"bundles": sources}))
	h.archives.Store("discovery", bundleArchive(t, filepath.Dir(data)))
}

// publishRules publishes, as "main", a policy that reads its freeze list from another bundle.
func (h *bundleHost) publishRules(t *testing.T) {
	h.publish(bundleArchive(t, policyDir(t, map[string]string{
		".manifest": `{"revision": "rules", "roots": ["mapgraph"]}`,
		"freeze.rego": `package mapgraph.gate

hold contains {"verdict": "block", "message": "frozen"} if input.agent in data.freeze.agents
`,
	})))
}

func (h *bundleHost) publishFreezeList(t *testing.T) {
	dir := filepath.Dir(tempFile(t, ".manifest", `{"roots": ["freeze"]}`))
	writeFile(t, filepath.Join(dir, "freeze", "data.json"), `{"agents": ["a"]}`)
	h.archives.Store("freeze", bundleArchive(t, dir))
}

// underDiscovery returns a server that listens, and an agent that the default profile lets pay.
func underDiscovery(t *testing.T, host *bundleHost) (*server, caller) {
	s := serve(t)
	_, agent := approvedPayer(s)
	s.signal(os.Interrupt)
	config := opaConfigFile(t, object{
		"services": object{"bundles": host.service()}, "discovery": bundleSource("discovery"),
		"plugins": object{"mapgraph": object{"state_dir": s.dir}},
	})
	s.command = []string{binary, "run", "--server", "--skip-version-check", "--addr", s.addr, "-c", config}
	return s.launch(), agent
}

func awaitFreeze(t *testing.T, agent caller) {
	t.Helper()
	var got answer
	eventually(t, "decisions are made", func() bool {
		got = agent.decide("send_money")
		return got.status != 503
	})
	equal(t, "the first decision", got.ok().text("decision"), "block")
}

func TestNothingIsAllowedUntilEveryDiscoveredBundleIsThere(t *testing.T) {
	t.Parallel()
	host := newBundleHost(t)
	host.publishRules(t)
	s, agent := underDiscovery(t, host)
	agent.decide("send_money").is(503)

	host.publishDiscovery(t, "main", "freeze")
	s.awaitActivation("rules")
	agent.decide("send_money").is(503)
	agent.retrieve("approved").is(503)
	s.pluginStatus().is(200, "NOT_READY", "freeze")
	eventually(t, "the status says why it is late", func() bool { return strings.Contains(s.pluginStatus().text("message"), "Not Found") })

	host.publishFreezeList(t)
	awaitFreeze(t, agent)
}

func TestABundleThatDiscoveryAddsLaterIsAwaitedToo(t *testing.T) {
	t.Parallel()
	host := newBundleHost(t)
	host.publishRules(t)
	host.publishDiscovery(t, "main")
	s, agent := underDiscovery(t, host)
	eventually(t, "decisions are made", func() bool { return agent.decide("send_money").status == 200 })
	equal(t, "with no freeze list", agent.decide("send_money").ruling(), lenientRuling)

	host.publishDiscovery(t, "main", "freeze")
	eventually(t, "the bundle is missed", func() bool { return strings.Contains(s.pluginStatus().text("message"), "freeze") })
	agent.decide("send_money").is(503)

	host.publishFreezeList(t)
	awaitFreeze(t, agent)
}
