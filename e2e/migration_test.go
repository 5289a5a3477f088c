package e2e

import (
	"os/exec"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

// earlierFormat is a released format's fixture. Its dump is of the database into which that release restored the fixture's backup.
type earlierFormat struct {
	version, dir, dump string
	// args returns the flags under which its answers were recorded.
	args func(*testing.T) []string
}

func forEachEarlierFormat(t *testing.T, test func(*testing.T, earlierFormat)) {
	for _, format := range []earlierFormat{
		{"1", version1Dir, "testdata/v1-postgres.sql.gz", func(t *testing.T) []string { return []string{"-d", config(t, version1Settings)} }},
		{"2", version2Dir, "testdata/v2-postgres.sql.gz", func(*testing.T) []string { return []string{"--profile", "everyday"} }},
	} {
		t.Run("version "+format.version, func(t *testing.T) {
			t.Parallel()
			test(t, format)
		})
	}
}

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

func TestAnEarlierDatabaseMigratesAfterAKillAndUnderTwoReplicas(t *testing.T) {
	t.Parallel()
	forEachEarlierFormat(t, migrateDatabase)
}

func migrateDatabase(t *testing.T, format earlierFormat) {
	database := testenv.StartPostgres(t)
	database.Session("mapgraph", "mapgraph", unpacked(t, format.dump))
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
	servers := []*server{newServer(t, format.args(t)...), newServer(t, format.args(t)...)}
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
	equal(t, "version after the kill", version(), format.version)

	inParallel(3, func(i int) {
		if i < len(servers) {
			servers[i].start()
			return
		}
		eventually(t, "both replicas are migrating", waiting("2"))
		check(t, holder.Close(t.Context()))
	})
	equal(t, "version", version(), "3")
	servers[0].answersAsRecorded(format.dir)
	servers[1].cli("audit", "verify", "--heads", absolute(t, format.dir+"heads.json")).ok(t)
}

func TestKillsDuringAStartOnAnEarlierFolderLoseNothing(t *testing.T) {
	t.Parallel()
	forEachEarlierFormat(t, migrateFolder)
}

func migrateFolder(t *testing.T, format earlierFormat) {
	s := fixtureServer(t, format.dir, format.args(t)...)
	original, heads := readFile(t, s.dataFile()), absolute(t, format.dir+"heads.json")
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
	s.start().answersAsRecorded(format.dir)
}
