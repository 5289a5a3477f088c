package e2e

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/replay/hostlog"
	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

var pendingApproval = regexp.MustCompile(`Approval (\S+) is pending`)

// heldByHook sends a log's events to the built hook, one process each, and says of each call whether it was held.
func heldByHook(t *testing.T, s *server, space string, log *hostlog.Log) []bool {
	t.Helper()
	operator := s.space(space, "a")
	env, folder := []string{"MAPGRAPH_TOKEN=" + operator.host("a").token, "HOME=" + t.TempDir()}, t.TempDir()
	input := filepath.Join(t.TempDir(), "event")
	var held []bool
	for i, c := range log.Conversations {
		for event := range c.Events(log.Host, fmt.Sprint("run-", i)) {
			answer := runProgram(t, "", env, "sh", "-c", `exec "$@" <"$0"`, writeFile(t, input, event.JSON),
				binary, "hook", log.Host, "--url", s.url(), "--space", space, "--root", c.Root, "--folder", folder).ok(t)
			if event.Step.Kind == hostlog.Call {
				held = append(held, answer != "")
			}
			for _, approval := range pendingApproval.FindAllStringSubmatch(answer, -1) {
				if event.Ran {
					// This is refused if there is no value to remember.
					s.cli("approvals", "grant", approval[1], "--remember", "run")
				}
			}
		}
	}
	return held
}

func heldByReplay(t *testing.T, path string) []bool {
	t.Helper()
	var held []bool
	for text := range strings.Lines(run(t, "replay", "--format", "json", path).stdout) {
		var line struct{ Decision string }
		check(t, json.Unmarshal([]byte(text), &line))
		if line.Decision != "" {
			held = append(held, line.Decision != "allow")
		}
	}
	return held
}

// compareOnLogs returns whether each call of the logs under a folder was held.
func compareOnLogs(t *testing.T, folder string) (all []bool) {
	t.Helper()
	s := serve(t, "--profile", "everyday")
	logs := 0
	check(t, filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if log := hostlog.Read(path, []byte(readFile(t, path))); log != nil {
			logs++
			want := heldByHook(t, s, fmt.Sprint("log-", logs), log)
			if got := heldByReplay(t, path); !slices.Equal(got, want) {
				t.Errorf("%s: replay holds %v, and the hook %v", path, got, want)
			}
			all = append(all, want...)
		}
		return nil
	}))
	return all
}

func TestReplayAndTheHookAgree(t *testing.T) {
	t.Parallel()
	held := compareOnLogs(t, absolute(t, "../internal/replay/hostlog/testdata"))
	equal(t, "whether some calls are held and some are not", slices.Contains(held, true) && slices.Contains(held, false), true)
}

func TestReplayAndTheHookAgreeOnRecordings(t *testing.T) {
	testenv.SkipIfShort(t, "needs real logs")
	folder := os.Getenv("RECORDINGS_DIR")
	if folder == "" {
		t.Skip("needs real logs of coding agents: set RECORDINGS_DIR to a folder of them")
	}
	held := compareOnLogs(t, absolute(t, folder))
	equal(t, "whether the logs have no call", len(held) == 0, false)
	t.Logf("compared %d calls", len(held))
}
