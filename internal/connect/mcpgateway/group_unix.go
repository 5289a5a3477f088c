//go:build unix

package mcpgateway

import (
	"fmt"
	"log/slog"
	"os/exec"
	"syscall"
)

// watcherScript leads a process group, and ends the group when its own input ends. The system ends
// that input however the gateway exits, so not even SIGKILL leaves an upstream behind.
var watcherScript = fmt.Sprintf(`trap '' TERM HUP; read -r line; kill -s TERM 0; sleep %.0f; kill -s KILL 0`, exitTimeout.Seconds())

// startInGroup starts a command. The result ends it and all that it has started, and may be called twice.
func startInGroup(command *exec.Cmd) (endGroup func(), err error) {
	watcher := exec.Command("/bin/sh", "-c", watcherScript)
	watcher.Env = []string{"PATH=/usr/bin:/bin"}
	watcher.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	lifeline, err := watcher.StdinPipe()
	if err == nil {
		err = watcher.Start()
	}
	if err != nil {
		slog.Warn("An upstream's own children may outlive the gateway", "error", err)
		return func() { _ = command.Process.Signal(syscall.SIGTERM) }, command.Start()
	}
	go func() { _ = watcher.Wait() }() // It always ends by its own signal.
	endGroup = func() { _ = lifeline.Close() }
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: watcher.Process.Pid}
	if err := command.Start(); err != nil {
		endGroup()
		return nil, err
	}
	return endGroup, nil
}
