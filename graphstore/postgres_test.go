package graphstore

import (
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

func openDatabase(t *testing.T, url string) *Store {
	t.Helper()
	s, err := OpenPostgres(t.Context(), url)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func TestPostgresConforms(t *testing.T) {
	database := testenv.StartPostgres(t)
	conformance(t, func(t *testing.T) (*Store, func() *Store) {
		_, err := openDatabase(t, database.URL).backend.(*postgresBackend).db.Exec(`DROP TABLE quads, nodes, mapgraph_heads`)
		must(t, err)
		return openDatabase(t, database.URL), func() *Store { return openDatabase(t, database.URL) }
	})
}

func TestAReplicaNoticesThatTheDatabaseLostRecords(t *testing.T) {
	s, g := openDatabase(t, testenv.StartPostgres(t).URL), NewGraph("s")
	commitSteps(t, s, g, sourceStep("doc", "text"))
	equal(t, "current", s.IsCurrent(t.Context(), "s", g.Head), true)
	for _, seen := range []Head{{g.Head.Rev + 1, "lost"}, {g.Head.Rev, "written over"}} {
		err := s.CatchUp(t.Context(), "s", seen, g.Apply)
		equal(t, seen.Hash, err != nil && strings.Contains(err.Error(), "lost records"), true)
	}
}

func TestABadAddressIsNotRepeated(t *testing.T) {
	for _, address := range []string{"postgres://me:hunter2@127.0.0.1:x/db", "me:hunter2@127.0.0.1/db"} {
		_, err := OpenPostgres(t.Context(), address)
		equal(t, "refused without the password", err != nil && !strings.Contains(err.Error(), "hunter2"), true)
	}
}
