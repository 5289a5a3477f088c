package postgres

import (
	"context"
	"fmt"
	"net"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/internal/backend"
	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

// The tests that every back end must pass are in package graphstore.

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s:\n got %#v\nwant %#v", what, got, want)
	}
}

func openDatabase(t *testing.T, url string) *Backend {
	t.Helper()
	b, err := Open(t.Context(), url)
	must(t, err)
	t.Cleanup(func() { _ = b.Close() })
	return b
}

func store(t *testing.T, b *Backend, d backend.Delta) {
	t.Helper()
	tx, err := b.Lock(t.Context(), "s")
	must(t, err)
	defer tx.Unlock()
	must(t, tx.Commit(t.Context(), d))
}

func TestARewriteThatKeptErasedRowsFails(t *testing.T) {
	database := testenv.StartPostgres(t)
	b := openDatabase(t, database.URL)
	text := []backend.Literal{{Subject: "page", Link: "text", Value: "Erase me."}}
	store(t, b, backend.Delta{Add: text})
	older := database.Session(testenv.Superuser, "mapgraph", "BEGIN ISOLATION LEVEL REPEATABLE READ", "SELECT 1")
	store(t, b, backend.Delta{Remove: text, Add: []backend.Literal{{Subject: backend.StoreNode, Link: backend.UnscrubbedLink, Value: "pending"}}})
	erasure, err := b.latestErasure(t.Context())
	must(t, err)

	err = b.rewrite(t.Context(), "nodes", time.Second, erasure)
	equal(t, "refused", err != nil && strings.Contains(err.Error(), "still keeps it"), true)
	_, err = older.Exec(t.Context(), "COMMIT")
	must(t, err)
	must(t, b.Scrub(t.Context()))
}

func TestARewriteDoesNotStayInTheQueueForItsTable(t *testing.T) {
	database := testenv.StartPostgres(t)
	b := openDatabase(t, database.URL)
	database.Session(testenv.Superuser, "mapgraph", "BEGIN", "LOCK TABLE nodes IN ACCESS SHARE MODE")
	// The deadline only ends a test that has already failed.
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	err := b.rewrite(ctx, "nodes", time.Second, "3")
	equal(t, "gave up", err != nil && strings.Contains(err.Error(), "lock timeout"), true)
}

func TestABadAddressIsExplainedAndNotRepeated(t *testing.T) {
	const valid = "postgres://me:hunter2@127.0.0.1/db"
	for address, cause := range map[string]string{
		"postgres://me:hunter2@127.0.0.1:x/db":   "port",
		"postgres://me:hunter2%zz@127.0.0.1/db":  "URL",
		"postgres://me:hunter2/x@127.0.0.1/db":   "port",
		"me:hunter2@127.0.0.1/db":                "postgres://",
		"host=127.0.0.1 password=my hunter2":     "keyword",
		valid + "?sslmode=always":                "sslmode",
		valid + "?target_session_attrs=fastest":  "target_session_attrs",
		valid + "?gssencmode=require":            "gssencmode",
		valid + "?sslcrl=revoked.pem":            "sslcrl",
		valid + "?ssl_min_protocol_version=best": "ssl_min_protocol_version",
	} {
		_, err := parseAddress(address)
		if err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: got %v, want an error with %q and without the password", address, err, cause)
		}
	}
}

func TestAddressesInGosStyleWork(t *testing.T) {
	config, err := parseAddress("postgres://me:hun@ter2@127.0.0.1/db?binary_parameters=yes")
	must(t, err)
	equal(t, "password", config.Password, "hun@ter2")
	equal(t, "passed to the server", config.RuntimeParams["binary_parameters"], "")
}

func TestASilentHostIsPassedOver(t *testing.T) {
	t.Parallel()
	database := testenv.StartPostgres(t)
	// The kernel completes each connection, and nothing ever reads from it.
	silent, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = silent.Close() })
	config, err := parseAddress(fmt.Sprintf("postgres://mapgraph@%s,127.0.0.1:%d/mapgraph", silent.Addr(), database.Port))
	must(t, err)
	// The deadline only ends a test that has already failed.
	ctx, cancel := context.WithTimeout(t.Context(), 40*time.Second)
	defer cancel()
	connection, err := pgx.ConnectConfig(ctx, config)
	must(t, err)
	must(t, connection.Close(ctx))
}

func TestAnAddressMaySetItsOwnConnectTimeout(t *testing.T) {
	config, err := parseAddress("postgres://me@127.0.0.1/db?connect_timeout=2")
	must(t, err)
	equal(t, "time-out", config.ConnectTimeout, 2*time.Second)
}
