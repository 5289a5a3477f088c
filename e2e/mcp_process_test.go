//go:build unix

package e2e

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

func behindHooks(t *testing.T, entry object) (mcpHost, *exec.Cmd) {
	command := exec.Command(binary, "mcp", "--behind-hooks", "--upstreams", upstreamsFile(t, object{"a": entry}))
	command.Env = environment()
	return connectMCP(t, &mcp.CommandTransport{Command: command}, mcpOptions{}), command
}

func TestMCPGatewayStartsServersOnOldPythonReleases(t *testing.T) {
	t.Parallel()
	python, requirements := testenv.Program(t, "python3"), absolute(t, "testdata/mcp/old-requirements.txt")
	version := runProgram(t, ".", nil, python, "--version").ok(t)
	for _, release := range []string{"mcp==1.6.0", "mcp==1.9.0"} {
		t.Run(release, func(t *testing.T) {
			packages := installedOnce(t, version+release+readFile(t, requirements), func(folder string) outcome {
				return runProgram(t, folder, nil, python, "-m", "pip", "install", "--no-deps", "--no-compile", "--target", ".", "-r", requirements, release)
			})
			// -S hides the packages that are installed for other tests.
			host, _ := behindHooks(t, object{"command": python, "args": []string{"-S", absolute(t, "testdata/mcp/old_server.py")}, "env": object{"PYTHONPATH": packages}})
			eventually(t, "the tools", func() bool { return len(host.toolNames()) > 0 })
			equal(t, "the answer", host.done("a__echo", `{"text": "hello"}`).raw, "hello")
		})
	}
}

func TestMCPUpstreamsChildrenEndWithTheGateway(t *testing.T) {
	t.Parallel()
	for name, stop := range map[string]func(mcpHost, *os.Process) error{
		"the host leaves": func(host mcpHost, _ *os.Process) error { return host.Close() },
		"SIGTERM":         func(_ mcpHost, gateway *os.Process) error { return gateway.Signal(syscall.SIGTERM) },
		"SIGKILL":         func(_ mcpHost, gateway *os.Process) error { return gateway.Kill() },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			// The child ignores SIGTERM, and holds this pipe open for as long as it lives.
			pipe := filepath.Join(t.TempDir(), "pipe")
			check(t, syscall.Mkfifo(pipe, 0o600))
			const life = 60
			script := `(trap '' TERM; exec sleep ` + strconv.Itoa(life) + `) > "$0" & "$@"; true`
			rough, _ := roughUpstream(t)
			args := append([]string{"-c", script, pipe, rough["command"].(string)}, rough["args"].([]string)...)
			host, gateway := behindHooks(t, object{"command": "sh", "args": args})
			held, err := os.Open(pipe)
			check(t, err)
			ended := make(chan error, 1)
			go func() {
				_, err := io.ReadAll(held)
				ended <- errors.Join(err, held.Close())
			}()
			host.done("a__echo", `{}`)
			equal(t, "the child has ended early", len(ended), 0)
			check(t, stop(host, gateway.Process))
			select {
			case err := <-ended:
				check(t, err)
			case <-time.After(life * time.Second / 2):
				t.Error("the upstream's child outlives the gateway")
			}
		})
	}
}
