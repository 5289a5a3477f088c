//go:build unix

package testenv

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
)

// Postgres is a PostgreSQL server of the test's own, on loopback.
type Postgres struct {
	// URL is the address of the database mapgraph for its owner, the role mapgraph, which is no superuser.
	URL string
	// Dir is the data folder.
	Dir  string
	Port int

	t   testing.TB
	bin string
	// owner is set when the tests run as root, which PostgreSQL refuses to be.
	owner *syscall.Credential
}

// Superuser is the role that sets a test's scene.
const Superuser = "admin"

// StartPostgres starts an empty server, and stops it when the test ends.
func StartPostgres(t testing.TB) *Postgres {
	t.Helper()
	SkipIfShort(t, "needs PostgreSQL")
	p := newPostgres(t)
	p.run("initdb", "--no-sync", "--auth=trust", "--username="+Superuser, "--encoding=UTF8", "--locale=C", p.Dir)
	p.Start()
	p.run("psql", "-X", "-v", "ON_ERROR_STOP=1", "-d", p.Address(Superuser, "postgres"),
		"-c", "CREATE ROLE mapgraph LOGIN", "-c", "CREATE DATABASE mapgraph OWNER mapgraph")
	return p
}

// StartStandby starts a server that follows this one.
func (p *Postgres) StartStandby() *Postgres {
	p.t.Helper()
	standby := newPostgres(p.t)
	standby.run("pg_basebackup", "--no-sync", "--checkpoint=fast", "--write-recovery-conf",
		"-d", p.Address(Superuser, "postgres"), "-D", standby.Dir)
	standby.Start()
	return standby
}

func newPostgres(t testing.TB) *Postgres {
	p := &Postgres{t: t, bin: postgresBin(t), Port: FreePort(t)}
	dir, err := os.MkdirTemp("", "mapgraph-postgres-")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	if os.Geteuid() == 0 {
		p.owner = unprivileged(t)
	}
	p.own(dir)
	p.Dir = filepath.Join(dir, "data")
	p.URL = p.Address("mapgraph", "mapgraph")
	t.Cleanup(func() { _ = p.command("pg_ctl", "stop", "-D", p.Dir, "-m", "immediate").Run() })
	return p
}

// Address is a database's address for a role.
func (p *Postgres) Address(role, database string) string {
	return fmt.Sprintf("postgres://%s@127.0.0.1:%d/%s?sslmode=disable", role, p.Port, database)
}

// Session connects as a role, until the test ends, and runs the statements.
func (p *Postgres) Session(role, database string, statements ...string) *pgx.Conn {
	p.t.Helper()
	session, err := pgx.Connect(p.t.Context(), p.Address(role, database))
	if err != nil {
		p.t.Fatal(err)
	}
	p.t.Cleanup(func() { _ = session.Close(context.Background()) })
	for _, statement := range statements {
		if _, err := session.Exec(p.t.Context(), statement); err != nil {
			p.t.Fatalf("%s: %v", statement, err)
		}
	}
	return session
}

// Administer runs statements as the superuser, in the database mapgraph.
func (p *Postgres) Administer(statements ...string) {
	p.t.Helper()
	_ = p.Session(Superuser, "mapgraph", statements...).Close(p.t.Context())
}

// WriteFile puts a file that only the server can read into its data folder, and returns the path.
func (p *Postgres) WriteFile(name, text string) string {
	p.t.Helper()
	path := filepath.Join(p.Dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		p.t.Fatal(err)
	}
	p.own(path)
	return path
}

func (p *Postgres) own(path string) {
	if p.owner == nil {
		return
	}
	if err := os.Chown(path, int(p.owner.Uid), int(p.owner.Gid)); err != nil {
		p.t.Fatal(err)
	}
}

// Start starts the server again after Crash.
func (p *Postgres) Start() {
	p.run("pg_ctl", "start", "-w", "-D", p.Dir, "-l", filepath.Join(filepath.Dir(p.Dir), "log"),
		"-o", fmt.Sprintf("-p %d -c listen_addresses=127.0.0.1 -c unix_socket_directories=", p.Port))
}

// Crash stops the server at once, so that it must recover from its write-ahead log.
func (p *Postgres) Crash() { p.run("pg_ctl", "stop", "-D", p.Dir, "-m", "immediate") }

// Stop shuts the server down cleanly, with all its pages written.
func (p *Postgres) Stop() { p.run("pg_ctl", "stop", "-D", p.Dir, "-m", "fast") }

func (p *Postgres) command(program string, args ...string) *exec.Cmd {
	command := exec.Command(filepath.Join(p.bin, program), args...)
	command.Dir = filepath.Dir(p.Dir)
	command.SysProcAttr = &syscall.SysProcAttr{Credential: p.owner}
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
		// A link may stand alone on PATH, away from the other programs.
		if target, err := filepath.EvalSymlinks(path); err == nil {
			return filepath.Dir(target)
		}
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
