package e2e

import (
	"path/filepath"
	"testing"
)

// secondReleaseProject unpacks what `init --profile everyday` wrote at format version 2.
func secondReleaseProject(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	runProgram(t, dir, nil, "tar", "-xzf", absolute(t, "testdata/project-v2.tar.gz")).ok(t)
	return dir
}

func TestAProjectOfTheSecondReleaseWorksBeforeAndAfterItsUpgrade(t *testing.T) {
	t.Parallel()
	dir := secondReleaseProject(t)
	works := func() {
		t.Helper()
		archive := filepath.Join(t.TempDir(), "bundle.tar.gz")
		run(t, "test", "--timeout", "2m", dir).ok(t)
		run(t, "build", "-b", dir, "-o", archive).ok(t)
		mentions(t, run(t, "replay", "-b", archive, "examples/everyday.yaml").ok(t), "BLOCK [poisoned, untrusted]", "4 of 4 expectations met")
	}
	works()
	mentions(t, run(t, "init", "--upgrade", dir).ok(t), "core/gate/vetting.rego", "core/tracing/tracing.rego")
	works()
}

func TestAnAuthorStillCannotJoinARuleOfTheSecondRelease(t *testing.T) {
	t.Parallel()
	dir := secondReleaseProject(t)
	addRule(t, dir, "mine.rego", "mapgraph.core.gate", `own_holds contains {"verdict": "block", "message": "mine"}`)
	run(t, "check", dir).fails(t, "data.mapgraph.core.gate.own_holds is a rule of")
}
