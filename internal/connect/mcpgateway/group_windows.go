package mcpgateway

import (
	"log/slog"
	"os/exec"
	"runtime"
	"sync"
	"unsafe"

	"golang.org/x/sys/windows"
)

// startInGroup starts a command. The result ends it and all that it has started, and may be called twice.
func startInGroup(command *exec.Cmd) (endGroup func(), err error) {
	if err := command.Start(); err != nil {
		return nil, err
	}
	job, err := jobFor(command.Process.Pid)
	if err != nil {
		slog.Warn("An upstream's own children may outlive the gateway", "error", err)
		return func() { _ = command.Process.Kill() }, nil
	}
	return sync.OnceFunc(func() { _ = windows.CloseHandle(job) }), nil
}

// jobFor puts a process in a job that ends with its handle, which the system closes however the gateway exits.
func jobFor(pid int) (windows.Handle, error) {
	process, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE, false, uint32(pid))
	if err != nil {
		return 0, err
	}
	defer func() { _ = windows.CloseHandle(process) }()
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return 0, err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	// The call takes the address as a number, so the value must not move meanwhile.
	var pinned runtime.Pinner
	pinned.Pin(&limits)
	defer pinned.Unpin()
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err == nil {
		err = windows.AssignProcessToJobObject(job, process)
	}
	if err != nil {
		_ = windows.CloseHandle(job)
		return 0, err
	}
	return job, nil
}
