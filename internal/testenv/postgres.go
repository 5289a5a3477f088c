//go:build unix

package testenv

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
)

// Postgres is a PostgreSQL server of the test's own, on loopback.
type Postgres struct {
	// URL is the address of its one database, and Dir is its data folder.
	URL, Dir string

	t    testing.TB
	bin  string
	port int
	// owner is set when the tests run as root, which PostgreSQL refuses to be.
	owner *syscall.Credential
}

// StartPostgres starts an empty server, and stops it when the test ends.
func StartPostgres(t testing.TB) *Postgres {
	t.Helper()
	p := &Postgres{t: t, bin: postgresBin(t), port: FreePort(t)}
	dir, err := os.MkdirTemp("", "mapgraph-postgres-")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	if os.Geteuid() == 0 {
		p.owner = unprivileged(t)
		if err := os.Chown(dir, int(p.owner.Uid), int(p.owner.Gid)); err != nil {
			t.Fatal(err)
		}
	}
	p.Dir, p.URL = filepath.Join(dir, "data"), fmt.Sprintf("postgres://test@127.0.0.1:%d/postgres?sslmode=disable", p.port)
	p.run("initdb", "--no-sync", "--auth=trust", "--username=test", "--encoding=UTF8", "--locale=C", p.Dir)
	p.Start()
	t.Cleanup(func() { _ = p.command("pg_ctl", "stop", "-D", p.Dir, "-m", "immediate").Run() })
	return p
}

// Start starts the server again after Crash.
func (p *Postgres) Start() {
	p.run("pg_ctl", "start", "-w", "-D", p.Dir, "-l", filepath.Join(filepath.Dir(p.Dir), "log"),
		"-o", fmt.Sprintf("-p %d -c listen_addresses=127.0.0.1 -c unix_socket_directories=", p.port))
}

// Crash stops the server at once, so that it must recover from its write-ahead log.
func (p *Postgres) Crash() { p.run("pg_ctl", "stop", "-D", p.Dir, "-m", "immediate") }

// Stop shuts the server down cleanly, with all its pages written.
func (p *Postgres) Stop() { p.run("pg_ctl", "stop", "-D", p.Dir, "-m", "fast") }

func (p *Postgres) command(program string, args ...string) *exec.Cmd {
	command := exec.Command(filepath.Join(p.bin, program), args...)
	command.Dir, command.SysProcAttr = filepath.Dir(p.Dir), &syscall.SysProcAttr{Credential: p.owner}
	return command
}

func (p *Postgres) run(program string, args ...string) {
	p.t.Helper()
	if output, err := p.command(program, args...).CombinedOutput(); err != nil {
		p.t.Fatalf("%s: %v\n%s", program, err, output)
	}
}

func postgresBin(t testing.TB) string {
	if path, err := exec.LookPath("initdb"); err == nil {
		return filepath.Dir(path)
	}
	// Debian keeps the server's programs off PATH.
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(found) == 0 {
		Missing(t, "needs PostgreSQL's initdb: install the postgresql package")
	}
	return filepath.Dir(found[len(found)-1])
}

func unprivileged(t testing.TB) *syscall.Credential {
	nobody, err := user.Lookup("nobody")
	if err != nil {
		t.Fatal(err)
	}
	uid, _ := strconv.Atoi(nobody.Uid)
	gid, _ := strconv.Atoi(nobody.Gid)
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}

// FreePort returns a loopback port on which nothing listens.
func FreePort(t testing.TB) int {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().(*net.TCPAddr).Port
}
