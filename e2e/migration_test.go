package e2e

import (
	"os/exec"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

// version1Dump is a dump of the database into which version 1's release restored its fixture's backup.
const version1Dump = "testdata/v1-postgres.sql.gz"

const formatQuads = `quads JOIN nodes AS link ON link.hash = predicate_hash JOIN nodes AS version ON version.hash = object_hash
	WHERE link.value_string = 'urn:mapgraph:format'`

func queryText(t *testing.T, session *pgx.Conn, query string) (text string) {
	t.Helper()
	check(t, session.QueryRow(t.Context(), query).Scan(&text))
	return text
}

// spawn starts the server without waiting for it, and returns what kills it.
func (s *server) spawn() (kill func()) {
	process := exec.CommandContext(s.t.Context(), binary, "serve", "--addr", s.addr, "--state-dir", s.dir)
	process.Env = environment(s.env...)
	check(s.t, process.Start())
	return func() {
		check(s.t, process.Process.Kill())
		_ = process.Wait() // It reports the kill.
	}
}

func TestAVersion1DatabaseMigratesAfterAKillAndUnderTwoReplicas(t *testing.T) {
	t.Parallel()
	database := testenv.StartPostgres(t)
	database.Session("mapgraph", "mapgraph", unpacked(t, version1Dump))
	watcher := database.Session(testenv.Superuser, "mapgraph")
	version := func() string {
		return queryText(t, watcher, `SELECT string_agg(version.value_string, ' ') FROM `+formatQuads)
	}
	waiting := func(count string) func() bool {
		return func() bool {
			return queryText(t, watcher, `SELECT count(*)::text FROM pg_stat_activity WHERE wait_event_type = 'Lock'`) == count
		}
	}
	// This stops a migration after it has added the new version, and before it removes the old.
	hold := func() *pgx.Conn {
		return database.Session(testenv.Superuser, "mapgraph", "BEGIN", `SELECT FROM `+formatQuads+` FOR UPDATE OF quads`)
	}
	settings := config(t, version1Settings)
	servers := []*server{newServer(t, "-d", settings), newServer(t, "-d", settings)}
	for _, s := range servers {
		s.env = append(s.env, "MAPGRAPH_DATABASE="+database.URL)
	}

	holder := hold()
	kill := servers[0].spawn()
	eventually(t, "the migration is half done", waiting("1"))
	kill()
	check(t, holder.Close(t.Context()))
	eventually(t, "its session goes on", waiting("0"))
	holder = hold()
	equal(t, "version after the kill", version(), "1")

	inParallel(3, func(i int) {
		if i < len(servers) {
			servers[i].start()
			return
		}
		eventually(t, "both replicas are migrating", waiting("2"))
		check(t, holder.Close(t.Context()))
	})
	equal(t, "version", version(), "3")
	servers[0].answersAsRecorded(version1Dir)
	servers[1].cli("audit", "verify", "--heads", absolute(t, version1Dir+"heads.json")).ok(t)
}

func TestKillsDuringAStartOnAVersion1FolderLoseNothing(t *testing.T) {
	t.Parallel()
	s := fixtureServer(t, version1Dir, "-d", config(t, version1Settings))
	original, heads := readFile(t, s.dataFile()), absolute(t, version1Dir+"heads.json")
	// Each kill comes a little longer after the first change to the file.
	for pause := time.Duration(0); pause < 10*time.Millisecond; pause = 3*pause + 100*time.Microsecond {
		writeFile(t, s.dataFile(), original)
		kill := s.spawn()
		for deadline := time.Now().Add(time.Minute); readFile(t, s.dataFile()) == original; {
			if time.Now().After(deadline) {
				t.Fatal("the store was never migrated")
			}
		}
		time.Sleep(pause)
		kill()
		run(t, "audit", "verify", s.dir, "--heads", heads).ok(t)
	}
	s.start().answersAsRecorded(version1Dir)
}
