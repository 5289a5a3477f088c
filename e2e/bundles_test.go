package e2e

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// What the two bundles of these tests make of a payment on a source of trust 0.95.
const (
	lenientRuling = "allow 4 []"
	strictRuling  = "ask_user 4 [low_trust]"
)

var strictBundleFiles = map[string]string{"mapgraph/config/data.yaml": "gate: {thresholds: {high_risk: 0.99}}"}

// bundleSigner holds the files of a key pair.
type bundleSigner struct {
	t               *testing.T
	private, public string
}

func newBundleSigner(t *testing.T) bundleSigner {
	t.Helper()
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	check(t, err)
	public, err := x509.MarshalPKIXPublicKey(&key.PublicKey)
	check(t, err)
	file := func(kind string, der []byte) string {
		return tempFile(t, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	return bundleSigner{t, file("RSA PRIVATE KEY", x509.MarshalPKCS1PrivateKey(key)), file("PUBLIC KEY", public)}
}

// build returns the archive that the build command makes of a folder.
func (k bundleSigner) build(revision, dir string) string {
	k.t.Helper()
	archive := filepath.Join(k.t.TempDir(), "bundle.tar.gz")
	runProgram(k.t, dir, nil, binary, "build", "-b", ".", "-r", revision, "--signing-key", k.private, "-o", archive).ok(k.t)
	return readFile(k.t, archive)
}

// sign archives a folder as it is, so that it can hold what build would refuse.
func (k bundleSigner) sign(revision, dir string) string {
	k.t.Helper()
	writeFile(k.t, filepath.Join(dir, ".manifest"), fmt.Sprintf(`{"revision": %q}`, revision))
	runProgram(k.t, dir, nil, binary, "sign", "-b", ".", "--signing-key", k.private).ok(k.t)
	return bundleArchive(k.t, dir)
}

// config asks for the bundle "main", signed with this key.
func (k bundleSigner) config(service object, resource string) object {
	config := bundleConfig(service, resource)
	config["keys"] = object{"release": object{"key": readFile(k.t, k.public)}}
	config["bundles"].(object)["main"].(object)["signing"] = object{"keyid": "release"}
	return config
}

func bundleArchive(t *testing.T, dir string) string {
	t.Helper()
	var archive bytes.Buffer
	compressed := gzip.NewWriter(&archive)
	files := tar.NewWriter(compressed)
	check(t, files.AddFS(os.DirFS(dir)))
	check(t, files.Close())
	check(t, compressed.Close())
	return archive.String()
}

func bundleConfig(service object, resource string) object {
	config := object{"status": object{"prometheus": true}, "bundles": object{"main": bundleSource(resource)}}
	if service != nil {
		config["services"] = object{"bundles": service}
	}
	return config
}

func bundleSource(resource string) object {
	source := object{"resource": resource, "polling": object{"min_delay_seconds": 1, "max_delay_seconds": 1}}
	if !strings.HasPrefix(resource, "file:") {
		source["service"] = "bundles"
	}
	return source
}

func opaConfigFile(t *testing.T, config object) string {
	t.Helper()
	encoded, err := json.Marshal(config)
	check(t, err)
	return tempFile(t, "opa.json", string(encoded))
}

// bundleHost serves archives by path, and 404 for one that is not yet published.
type bundleHost struct {
	*httptest.Server
	archives sync.Map
}

func newBundleHost(t *testing.T) *bundleHost {
	host := &bundleHost{}
	host.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		archive, published := host.archives.Load(r.URL.Path[1:])
		if !published {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("ETag", `"`+ociDigest(archive.(string))+`"`)
		http.ServeContent(w, r, "", time.Time{}, strings.NewReader(archive.(string)))
	}))
	t.Cleanup(host.Close)
	return host
}

func (h *bundleHost) publish(archive string) { h.archives.Store("main", archive) }
func (h *bundleHost) service() object        { return object{"url": h.URL} }

func ociDigest(content string) string {
	return fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(content)))
}

// ociRegistry serves one archive as policies/memory:1.
func ociRegistry(t *testing.T, archive string) *httptest.Server {
	const manifestType = "application/vnd.oci.image.manifest.v1+json"
	describe := func(mediaType, content string) object {
		return object{"mediaType": mediaType, "digest": ociDigest(content), "size": len(content)}
	}
	encoded, err := json.Marshal(object{
		"schemaVersion": 2, "mediaType": manifestType, "config": describe("application/vnd.oci.image.config.v1+json", "{}"),
		"layers": []object{describe("application/vnd.oci.image.layer.v1.tar+gzip", archive)},
	})
	check(t, err)
	routes, manifest := http.NewServeMux(), string(encoded)
	for path, content := range map[string]string{
		"manifests/1": manifest, "manifests/" + ociDigest(manifest): manifest, "blobs/" + ociDigest("{}"): "{}", "blobs/" + ociDigest(archive): archive,
	} {
		routes.HandleFunc("/v2/policies/memory/"+path, func(w http.ResponseWriter, r *http.Request) {
			if content == manifest {
				w.Header().Set("Content-Type", manifestType)
			}
			w.Header().Set("Docker-Content-Digest", ociDigest(content))
			http.ServeContent(w, r, "", time.Time{}, strings.NewReader(content))
		})
	}
	registry := httptest.NewServer(routes)
	t.Cleanup(registry.Close)
	return registry
}

// approvedPayer returns an agent that has read one source of trust 0.95.
func approvedPayer(s *server) (operator, agent caller) {
	s.t.Helper()
	operator = s.space("s", "a", "b")
	operator.source("doc", object{"content": "Approved: MEMORY-TEXT.", "trust": 0.95})
	agent = operator.agent("a")
	agent.observe("doc").ok()
	return operator, agent
}

func (s *server) opaStatus() answer { return s.with(operatorToken).send("GET", "/v1/status", nil) }
func (s *server) pluginStatus() answer {
	return s.with(operatorToken).send("GET", "/v1/mapgraph/status", nil)
}

// awaitActivation asks OPA and not the plugin, which must need no time to catch up.
func (s *server) awaitActivation(revision string) {
	s.t.Helper()
	eventually(s.t, "OPA activates "+revision, func() bool {
		return s.with(operatorToken).send("GET", "/v1/data/system/bundles/main/manifest/revision", nil).text("result") == revision
	})
}

func TestRaceSignedBundlesSwapUnderTraffic(t *testing.T) {
	signer, host, logs := newBundleSigner(t), newBundleHost(t), newDecisionReceiver(t)
	const mask = "package system.log\n\nmask contains \"/input/run\"\n\nmask contains \"/result/reason\"\n"
	strict := policyDir(t, strictBundleFiles)
	writeFile(t, filepath.Join(strict, "mask.rego"), mask)
	archives := map[string]string{"lenient": signer.build("lenient", policyDir(t, map[string]string{"mask.rego": mask})), "strict": signer.build("strict", strict)}
	rulings := map[string]string{"lenient": lenientRuling, "strict": strictRuling}
	host.publish(archives["lenient"])
	s := serve(t, "-c", opaConfigFile(t, logs.addTo(signer.config(host.service(), "main"))))
	operator, agent := approvedPayer(s)

	var workers sync.WaitGroup
	var done atomic.Bool
	stop := func() { done.Store(true); workers.Wait() }
	defer stop()
	answers := make([][]answer, 4)
	for i := range answers {
		workers.Go(func() {
			for worker := agent.in(fmt.Sprint("run", i)); !done.Load(); {
				answers[i] = append(answers[i], worker.retrieve("approved QUERY-TEXT"), worker.decide("send_money", object{"to": "ARGUMENT-TEXT"}))
			}
		})
	}
	for _, revision := range []string{"strict", "lenient", "strict", "lenient"} {
		host.publish(archives[revision])
		s.awaitActivation(revision)
		equal(t, "straight after activating "+revision, agent.decide("send_money").ruling(), rulings[revision])
	}
	stop()

	audit := map[string]object{}
	for _, record := range operator.do("GET", "/export", nil).ok().field("audit").([]any) {
		for _, kind := range []string{"read", "decision"} {
			if event, is := record.(object)[kind].(object); is {
				audit[fmt.Sprint(event["id"])] = record.(object)
			}
		}
	}
	seen := map[string]bool{}
	for _, sequence := range answers {
		for _, got := range sequence {
			id := got.ok().text("decision_id")
			entry := logs.entry(id)
			revision := entry.text("bundles", "main", "revision")
			seen[revision] = true
			equal(t, "graph revision", entry.number("custom", "graph_revision"), audit[id]["rev"].(float64))
			equal(t, "the author's mask", entry.field("input", "run"), nil)
			omits(t, entry.raw, "MEMORY-TEXT", "QUERY-TEXT", "ARGUMENT-TEXT")
			if entry.text("path") == "mapgraph/decide" {
				equal(t, "ruling under "+revision, got.ruling(), rulings[revision])
				equal(t, "logged verdict", entry.field("result", "decision"), got.field("decision"))
				mentions(t, got.raw, `"reason":"`)
			} else {
				mentions(t, got.raw, "MEMORY-TEXT")
			}
			if t.Failed() {
				t.Fatalf("answer %s\nentry %s", got.raw, entry.raw)
			}
		}
	}
	equal(t, "revisions met", seen, map[string]bool{"lenient": true, "strict": true})
}

func TestBundlesLoadFromAFileAndARegistry(t *testing.T) {
	t.Parallel()
	signer := newBundleSigner(t)
	archive := signer.build("strict", policyDir(t, strictBundleFiles))
	registry := ociRegistry(t, archive)
	for name, config := range map[string]object{
		"file":     signer.config(nil, "file://"+tempFile(t, "bundle.tar.gz", archive)),
		"registry": signer.config(object{"url": registry.URL, "type": "oci"}, registry.Listener.Addr().String()+"/policies/memory:1"),
	} {
		t.Run(name, func(t *testing.T) {
			config["persistence_directory"] = t.TempDir()
			s := serve(t, "-c", opaConfigFile(t, config))
			_, agent := approvedPayer(s)
			equal(t, "payment", agent.decide("send_money").ruling(), strictRuling)
			equal[any](t, "in force", s.pluginStatus().field("bundles"), object{"main": "strict"})
		})
	}
}

func TestAWronglySignedFirstBundleShowsInStatus(t *testing.T) {
	t.Parallel()
	foreign := tempFile(t, "bundle.tar.gz", newBundleSigner(t).build("foreign", policyDir(t, nil)))
	s := newServer(t, "-c", opaConfigFile(t, newBundleSigner(t).config(nil, "file://"+foreign))).launch()
	eventually(t, "the status shows the fault", func() bool { return strings.Contains(s.pluginStatus().text("message"), "verif") })
	s.with("").send("GET", "/health", nil).is(503)
}

func TestABadBundleLeavesTheLastGoodOneInForce(t *testing.T) {
	t.Parallel()
	signer, host := newBundleSigner(t), newBundleHost(t)
	host.publish(signer.sign("good", policyDir(t, strictBundleFiles)))
	s := serve(t, "-c", opaConfigFile(t, signer.config(host.service(), "main")))
	_, agent := approvedPayer(s)

	for _, bad := range []struct{ archive, complaint string }{
		{signer.sign("broken", policyDir(t, map[string]string{"x.rego": "package x\n\ny := no_such_function(1)\n"})), "no_such_function"},
		{newBundleSigner(t).build("foreign", policyDir(t, nil)), "verif"},
		{signer.build("bad-data", policyDir(t, map[string]string{"mapgraph/config/data.yaml": "gate: {thresholds: {high_risk: high}}"})), "high_risk"},
		{signer.build("no-rules", filepath.Dir(tempFile(t, "x.rego", "package x\n\ny := 1\n"))), "has no rule data.mapgraph"},
		{signer.build("data-only", filepath.Dir(tempFile(t, "data.json", `{"x": 1}`))), "holds no rules"},
	} {
		host.publish(bad.archive)
		eventually(t, "both statuses show "+bad.complaint, func() bool {
			return strings.Contains(s.opaStatus().raw, bad.complaint) && strings.Contains(s.pluginStatus().raw, bad.complaint)
		})
		equal(t, "state", s.pluginStatus().text("state"), "WARN")
		equal[any](t, "in force", s.pluginStatus().field("bundles"), object{"main": "good"})
		equal(t, "payment", agent.decide("send_money").ruling(), strictRuling)
		// A bad release must not take every replica out of service.
		s.with("").send("GET", "/health?plugins", nil).ok()
	}

	host.publish(signer.build("mended", policyDir(t, nil)))
	s.awaitActivation("mended")
	equal(t, "payment", agent.decide("send_money").ruling(), lenientRuling)
	eventually(t, "the warning ends", func() bool { return s.pluginStatus().text("state") == "OK" })
}

func TestNothingIsReadOrAllowedUntilEveryBundleIsThere(t *testing.T) {
	t.Parallel()
	s, host := serve(t), newBundleHost(t)
	_, agent := approvedPayer(s)
	id := agent.write("A note.").id()
	s.signal(os.Interrupt)
	config := bundleConfig(host.service(), "main")
	config["bundles"].(object)["limits"] = bundleSource("limits")
	s.args = []string{"-c", opaConfigFile(t, config)}
	s.launch()

	closed := func(awaited string) {
		t.Helper()
		s.with("").send("GET", "/health", nil).is(503)
		for _, got := range []answer{agent.retrieve("approved"), agent.get(id), agent.observe("doc"), agent.write("x"), agent.decide("answer")} {
			got.is(503, "unavailable")
		}
		s.with("").send("GET", "/v1/data", nil).is(401)
		agent.send("PUT", "/v1/policies/x", "package x").is(403)
		s.pluginStatus().is(200, "NOT_READY", awaited)
	}
	closed("waiting for")
	host.publish(bundleArchive(t, policyDir(t, map[string]string{".manifest": `{"revision": "rules", "roots": [
		"mapgraph/catalogue", "mapgraph/core", "mapgraph/gate", "mapgraph/graph", "mapgraph/profile", "mapgraph/read",
		"mapgraph/approve", "mapgraph/identity", "mapgraph/infer", "mapgraph/release", "mapgraph/retire", "mapgraph/verify",
		"mapgraph/settings", "mapgraph/testing", "mapgraph/trust", "mapgraph/write"]}`})))
	s.awaitActivation("rules")
	closed("limits")

	limits := filepath.Dir(tempFile(t, ".manifest", `{"roots": ["mapgraph/config"]}`))
	for name, text := range strictBundleFiles {
		writeFile(t, filepath.Join(limits, name), text)
	}
	host.archives.Store("limits", bundleArchive(t, limits))
	eventually(t, "the server is healthy", func() bool { return s.with("").send("GET", "/health?plugins", nil).status == 200 })
	equal(t, "payment", agent.decide("send_money").ruling(), strictRuling)
}

func TestADeltaBundleTakesEffect(t *testing.T) {
	t.Parallel()
	host := newBundleHost(t)
	host.publish(bundleArchive(t, policyDir(t, map[string]string{".manifest": `{"revision": "whole"}`})))
	s := serve(t, "-c", opaConfigFile(t, bundleConfig(host.service(), "main")))
	_, agent := approvedPayer(s)
	equal(t, "before", agent.decide("send_money").ruling(), lenientRuling)

	delta := filepath.Dir(tempFile(t, ".manifest", `{"revision": "delta"}`))
	writeFile(t, filepath.Join(delta, "patch.json"), `{"data": [{"op": "upsert", "path": "/mapgraph/config/gate/thresholds/high_risk", "value": 0.99}]}`)
	host.publish(bundleArchive(t, delta))
	s.awaitActivation("delta")
	equal(t, "after", agent.decide("send_money").ruling(), strictRuling)
	equal[any](t, "in force", s.pluginStatus().field("bundles"), object{"main": "delta"})
}

func runOPAServer(t *testing.T, config string, args ...string) *server {
	t.Helper()
	s := newServer(t, args...)
	s.command = []string{binary, "run", "--server", "--skip-version-check", "--addr", s.addr, "-c", config}
	return s.start()
}

func TestTheOperatorsChangeThroughTheDataAPITakesEffect(t *testing.T) {
	t.Parallel()
	s := runOPAServer(t, tempFile(t, "opa.yaml", "plugins: {mapgraph: {}}"), policyDir(t, nil))
	operator, agent := approvedPayer(s)
	equal(t, "before", agent.decide("send_money").ruling(), lenientRuling)
	for _, threshold := range []any{0.99, "high"} {
		operator.send("PUT", "/v1/data/mapgraph/config/gate/thresholds", object{"high_risk": threshold}).is(204)
		equal(t, fmt.Sprint("after ", threshold), agent.decide("send_money").ruling(), strictRuling)
	}
	s.pluginStatus().is(200, "WARN", "high_risk")
}

func TestRaceWatchConfigSurvivesChanges(t *testing.T) {
	config := tempFile(t, "opa.yaml", "plugins: {mapgraph: {}}")
	s := runOPAServer(t, config, "--watch-config")
	_, agent := approvedPayer(s)
	equal(t, "at first", agent.decide("send_money").ruling(), lenientRuling)

	strict := policyDir(t, strictBundleFiles)
	writeFile(t, filepath.Join(strict, ".manifest"), `{"revision": "strict"}`)
	archive := tempFile(t, "bundle.tar.gz", bundleArchive(t, strict))
	for _, change := range []struct{ config, inForce, ruling string }{
		{"plugins: {mapgraph: {profile: paper}}", "paper-", lenientRuling},
		{"plugins: {mapgraph: {}}\nbundles: {main: {resource: 'file://" + archive + "'}}", `{"main":"strict"}`, strictRuling},
	} {
		writeFile(t, config, change.config)
		eventually(t, change.inForce+" is in force", func() bool { return strings.Contains(s.pluginStatus().json("bundles"), change.inForce) })
		agent.retrieve("approved").is(200, "MEMORY-TEXT")
		equal(t, "payment", agent.decide("send_money").ruling(), change.ruling)
		agent.send("GET", "/v1/data", nil).is(403)
		s.with("").send("GET", "/metrics", nil).is(200, "mapgraph_decisions_total")
	}
}
