package mcpgateway

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"time"

	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// exitTimeout is how long a process has to heed the end of its input, and then SIGTERM.
const exitTimeout = 3 * time.Second

// process is a transport over a command's standard input and output. The SDK's own ends at the
// first line that is no message, and many servers print a banner or a log there.
type process struct{ entry }

func (p process) Connect(ctx context.Context) (mcp.Connection, error) {
	ctx, terminate := context.WithCancel(ctx)
	command := exec.CommandContext(ctx, p.Command, p.Args...)
	command.Dir = p.Cwd
	command.Env = p.environment()
	command.Stderr = os.Stderr
	// The end of ctx ends the whole group, below. The command itself is killed after the delay.
	command.Cancel = nil
	command.WaitDelay = exitTimeout
	printed, stdout := io.Pipe()
	command.Stdout = stdout
	stdin, err := command.StdinPipe()
	if err != nil {
		terminate()
		return nil, err
	}
	endGroup, err := startInGroup(command)
	if err != nil {
		terminate()
		return nil, err
	}
	context.AfterFunc(ctx, endGroup)
	exited := make(chan struct{})
	go func() {
		defer close(exited)
		defer terminate()
		_ = stdout.CloseWithError(command.Wait()) // Closing a pipe cannot fail.
	}()
	messages, kept := io.Pipe()
	go func() {
		_ = kept.CloseWithError(p.keepMessages(printed, kept))
		_ = printed.Close()
	}()
	transport := mcp.IOTransport{Reader: messages, Writer: input{stdin, terminate, exited}}
	return transport.Connect(ctx)
}

func (p process) keepMessages(printed io.Reader, kept io.Writer) error {
	lines := bufio.NewScanner(printed)
	lines.Buffer(nil, mcp.DefaultMaxLineLength)
	for lines.Scan() {
		stray, message := splitLine(bytes.TrimSpace(lines.Bytes()))
		if len(stray) > 0 {
			slog.Warn("An upstream printed text that is no message", "command", p.Command, "text", string(stray[:min(len(stray), 200)]))
		}
		if message == nil {
			continue
		}
		if _, err := io.WriteString(kept, string(message)+"\n"); err != nil {
			return err
		}
	}
	return lines.Err()
}

// splitLine also finds a message behind text that was printed without a line end.
func splitLine(line []byte) (stray, message []byte) {
	start := bytes.Index(line, []byte(`{`))
	if start < 0 {
		return line, nil
	}
	if _, err := jsonrpc.DecodeMessage(line[start:]); err != nil || !json.Valid(line[start:]) {
		return line, nil
	}
	return line[:start], line[start:]
}

// input is a process's standard input. Closing it ends the process.
type input struct {
	io.WriteCloser
	terminate func()
	exited    <-chan struct{}
}

func (i input) Close() error {
	err := i.WriteCloser.Close()
	defer time.AfterFunc(exitTimeout, i.terminate).Stop()
	<-i.exited
	return err
}
