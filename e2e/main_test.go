// Package e2e tests the built binary from outside, as its users meet it.
package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
)

var binary string

func TestMain(m *testing.M) {
	selectShortTier()
	dir, err := os.MkdirTemp("", "mapgraph-e2e-")
	if err == nil {
		binary = filepath.Join(dir, "mapgraph-opa")
		err = build()
	}
	code := 1
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	} else {
		code = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

// build makes the binary, with the race detector when the tests have it.
func build() error {
	command := exec.Command("go", "build", "-o", binary, "../cmd/mapgraph-opa")
	command.Env = append(os.Environ(), "CGO_ENABLED=0")
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		command = exec.Command("go", "build", "-race", "-o", binary, "../cmd/mapgraph-opa")
	}
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("build: %w\n%s", err, output)
	}
	return nil
}

// environment is the test's own, without its settings for us, on keywords alone unless extra says otherwise.
func environment(extra ...string) []string {
	kept := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "MAPGRAPH_") })
	return slices.Concat(kept, []string{"MAPGRAPH_EMBEDDING_PROVIDER=none"}, extra)
}

type outcome struct {
	stdout, stderr string
	code           int
}

func runProgram(t *testing.T, dir string, env []string, program string, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir, command.Env, command.Stdout, command.Stderr = dir, environment(env...), &stdout, &stderr
	if err := command.Run(); err != nil {
		if _, exited := errors.AsType[*exec.ExitError](err); !exited {
			t.Fatal(err)
		}
	}
	return outcome{stdout.String(), stderr.String(), command.ProcessState.ExitCode()}
}

// run calls the binary from the root of the checkout.
func run(t *testing.T, args ...string) outcome {
	t.Helper()
	return runProgram(t, "..", nil, binary, args...)
}

func (o outcome) ok(t *testing.T) string {
	t.Helper()
	if o.code != 0 {
		t.Fatalf("exit code %d\n%s%s", o.code, o.stdout, o.stderr)
	}
	return o.stdout
}

func (o outcome) fails(t *testing.T, words ...string) {
	t.Helper()
	if o.code == 0 {
		t.Fatalf("exit code 0\n%s%s", o.stdout, o.stderr)
	}
	mentions(t, o.stdout+o.stderr, words...)
}

func mentions(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q is missing from:\n%s", word, text)
		}
	}
}

func omits(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if strings.Contains(text, word) {
			t.Errorf("%q is in:\n%.2000s", word, text)
		}
	}
}

// equal compares two values of one type, deeply. An empty slice or map equals nil.
func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) && (!isEmpty(got) || !isEmpty(want)) {
		t.Errorf("%s:\n got %#v\nwant %#v", what, got, want)
	}
}

func isEmpty[T any](value T) bool {
	kind := reflect.TypeFor[T]().Kind()
	return (kind == reflect.Slice || kind == reflect.Map) && reflect.ValueOf(value).Len() == 0
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(path), 0o700))
	check(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	return string(text)
}

func tempFile(t *testing.T, name, text string) string {
	t.Helper()
	return writeFile(t, filepath.Join(t.TempDir(), name), text)
}

// policyDir copies the shipped policies and default data into a bundle folder, and adds files to it.
func policyDir(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	check(t, os.CopyFS(filepath.Join(dir, "mapgraph"), os.DirFS("../policies/mapgraph")))
	writeFile(t, filepath.Join(dir, "data.yaml"), readFile(t, "../bundles/default/data.yaml"))
	for name, text := range files {
		writeFile(t, filepath.Join(dir, name), text)
	}
	return dir
}

// folderBytes returns all that the files under dir hold.
func folderBytes(t *testing.T, dir string) string {
	t.Helper()
	var all strings.Builder
	check(t, filepath.WalkDir(dir, func(path string, entry os.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			all.WriteString(readFile(t, path))
		}
		return err
	}))
	return all.String()
}

func absolute(t *testing.T, path string) string {
	t.Helper()
	path, err := filepath.Abs(path)
	check(t, err)
	return path
}
