package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
)

// backup returns the path of a new backup.
func (s *server) backup() string {
	s.t.Helper()
	path := filepath.Join(s.t.TempDir(), "backup.jsonl")
	s.cli("backup", path).ok(s.t)
	return path
}

func restoredServer(t *testing.T, backup string, args ...string) *server {
	t.Helper()
	s := newServer(t, args...)
	run(t, "restore", backup, "--state-dir", s.dir).ok(t)
	return s.start()
}

// backupOf puts a header and an end around entries.
func backupOf(t *testing.T, entries ...[]string) string {
	all := slices.Concat(entries...)
	return tempFile(t, "backup.jsonl", fmt.Sprintf("{\"mapgraph_backup\":1}\n%s{\"entries\":%d}\n", strings.Join(all, ""), len(all)))
}

// restoreUnchecked fills a folder as `restore` would without its check.
func restoreUnchecked(t *testing.T, backup, dir string) error {
	store, err := graphstore.OpenDir(t.Context(), dir)
	check(t, err)
	defer func() { check(t, store.Close()) }()
	return store.Restore(t.Context(), graphstore.ReadBackup(strings.NewReader(readFile(t, backup))))
}

func TestAuditVerifyFindsTampering(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator := s.space("s", "a")
	for _, id := range []string{"one", "two", "three"} {
		operator.source(id, object{"content": "Text " + id, "trust": 0.25})
	}
	heads := tempFile(t, "heads.json", s.cli("audit", "verify", "-f", "json").ok(t))
	log := slices.Collect(strings.Lines(readFile(t, s.backup())))[1:5]
	run(t, "audit", "verify", backupOf(t, log), "--heads", heads).ok(t)
	edited := func(i int, from, to string) string {
		return backupOf(t, log[:i], []string{regexp.MustCompile(from).ReplaceAllString(log[i], to)}, log[i+1:])
	}
	failsOnDiskAndLive := func(s *server, words string) {
		run(t, "audit", "verify", s.dir, "--heads", heads).fails(t, `space "s"`, words)
		s.start().cli("audit", "verify", "--heads", heads).fails(t, `space "s"`, words)
	}

	for backup, words := range map[string]string{
		edited(1, `"trust":0.25`, `"trust":0.95`):          "revision 2: the record was edited",
		edited(1, "Text one", "Text uno"):                  "revision 2: the record's text was edited",
		backupOf(t, log[:1], log[2:]):                      "revision 2: record 3 stands in its place",
		backupOf(t, log[:1], log[2:3], log[1:2], log[3:4]): "dropped or moved",
	} {
		run(t, "audit", "verify", backup).fails(t, words)
		run(t, "restore", backup, "--state-dir", t.TempDir()).fails(t, words)
	}

	forked := restoredServer(t, backupOf(t, log[:3]))
	forked.space("s", "a", "intruder")
	for backup, words := range map[string]string{
		edited(2, `,"text":\{[^}]*\}`, ""): "revision 3: the record's text was removed",
		backupOf(t, log[:3]):               "cut off",
		forked.backup():                    "rewritten",
	} {
		run(t, "audit", "verify", backup, "--heads", heads).fails(t, words)
		holder := newServer(t)
		check(t, restoreUnchecked(t, backup, holder.dir))
		failsOnDiskAndLive(holder, words)
	}

	s.signal(syscall.SIGTERM)
	s.editDataFile(`"trust":0.25`, `"trust":0.95`)
	failsOnDiskAndLive(s, "revision 2: the record was edited")
	target := t.TempDir()
	s.cli("backup", filepath.Join(target, "backup.jsonl")).fails(t)
	equal(t, "left by a failed backup", folderBytes(t, target), "")
}

func TestABackupUnderLoadRestoresTheSameState(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator, busy := s.space("s", "a"), s.space("busy", "a")
	a, worker := operator.agent("a"), busy.agent("a")
	operator.source("wiki", object{"content": "Release 4.2 <passed> & 配置\u2028.", "trust": 0.75})
	approval := a.asksToDeploy()
	operator.settle(approval, true).ok()
	early := worker.write("Before the backup.").id()

	var answered atomic.Int64
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		inParallel(3, func(i int) { workUntilCutOff(busy, worker, fmt.Sprint("c", i), &answered) })
	}()
	eventually(t, "the load is under way", func() bool { return answered.Load() > 20 || t.Failed() })
	state := func(operator caller) (shown []string) {
		for _, path := range []string{"/tokens", "/spaces/s/export", "/spaces/s/approvals", "/decisions/" + approval} {
			shown = append(shown, operator.send("GET", "/v1/mapgraph"+path, nil).ok().raw)
		}
		return shown
	}
	before, heads := state(operator), tempFile(t, "heads.json", s.cli("audit", "verify", "-f", "json").ok(t))
	backup := s.backup()
	s.signal(os.Kill)
	<-stopped

	restored := restoredServer(t, backup)
	operator.server, a.server, worker.server = restored, restored, restored
	restored.cli("audit", "verify", "--heads", heads).ok(t)
	equal(t, "state", state(operator), before)
	worker.get(early).is(200, "Before the backup.")
	equal(t, "the approved action", a.deploy().outcomeAndReason(), "allow approved")
}

func TestRestoreRefusesWhatWouldLoseRecords(t *testing.T) {
	t.Parallel()
	s := serve(t)
	poisoned(s)
	backup := s.backup()
	whole := readFile(t, backup)
	run(t, "restore", backup, "--state-dir", s.dir).fails(t, "in use")
	s.signal(syscall.SIGTERM)
	stored := readFile(t, s.dataFile())
	run(t, "restore", backup, "--state-dir", s.dir).fails(t, "not empty")
	equal(t, "the occupied store is untouched", readFile(t, s.dataFile()) == stored, true)

	for text, words := range map[string]string{
		"":                   "not a mapgraph-opa backup",
		whole[:len(whole)/2]: "cut short",
		whole[:strings.LastIndex(whole, `{"entries"`)]:                          "cut short",
		strings.Replace(whole, `"mapgraph_backup":3`, `"mapgraph_backup":4`, 1): "format version 4",
	} {
		path, target := tempFile(t, "backup.jsonl", text), t.TempDir()
		run(t, "restore", path, "--state-dir", target).fails(t, words)
		equal(t, "left in the target", folderBytes(t, target), "")
		equal(t, "the backup is untouched", readFile(t, path) == text, true)
	}

	unfinished := t.TempDir()
	mentions(t, fmt.Sprint(restoreUnchecked(t, tempFile(t, "half.jsonl", whole[:len(whole)/2]), unfinished)), "cut short")
	run(t, "serve", "--addr", s.addr, "--state-dir", unfinished).fails(t, "did not finish")
	run(t, "restore", backup, "--state-dir", unfinished).fails(t, "did not finish")
}
