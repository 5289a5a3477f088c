// Package testenv finds what tests need from the machine, and keeps the tiers apart: under -short, a
// test that asks for an outside part skips.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// SkipIfShort keeps a test out of the short tier, because it is slow or needs an outside part.
func SkipIfShort(t testing.TB, reason string) {
	t.Helper()
	if testing.Short() {
		t.Skip("not run with -short: " + reason)
	}
}

// Missing skips a test for want of something, except in CI, where nothing may be skipped.
func Missing(t testing.TB, format string, args ...any) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

// Program returns the path of a program on PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	SkipIfShort(t, "needs "+name)
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "needs %s on PATH", name)
	}
	return path
}

// Shared returns a path under SHARED_DIR, the folder of data sets that are not ours to ship.
func Shared(t testing.TB, path string) string {
	t.Helper()
	SkipIfShort(t, "needs "+path)
	dir := os.Getenv("SHARED_DIR")
	if dir == "" {
		t.Skipf("needs %s: set SHARED_DIR to the folder that holds it", path)
	}
	return filepath.Join(dir, path)
}
