package graphstore

import (
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"github.com/cayleygraph/cayley/graph"
	graphlog "github.com/cayleygraph/cayley/graph/log"
	cayleysql "github.com/cayleygraph/cayley/graph/sql"
	"github.com/cayleygraph/cayley/graph/sql/postgres"
	"github.com/cayleygraph/quad"
	"github.com/lib/pq"
)

const maxConnections = 24

// postgresBackend is Cayley's SQL quad store, which any number of processes may share. Cayley makes
// the tables and adds the quads. Reading is by one query a page, since its iterators take a round
// trip for each value and mangle the characters \x00.
type postgresBackend struct {
	db *sql.DB
	postgresReader
}

// OpenPostgres opens the store in a PostgreSQL database, and creates its tables if need be.
func OpenPostgres(ctx context.Context, address string) (*Store, error) {
	connector, err := pq.NewConnector(address)
	if err != nil {
		// The driver's error may repeat the address, and the password in it.
		return nil, errors.New("the database's address is not valid: write it as postgres://USER:PASSWORD@HOST/NAME")
	}
	db := sql.OpenDB(connector)
	db.SetMaxOpenConns(maxConnections)
	db.SetMaxIdleConns(maxConnections)
	b := &postgresBackend{db, postgresReader{db}}
	if err := b.createSchema(ctx, address); err != nil {
		return nil, errors.Join(fmt.Errorf("open the database: %w", err), db.Close())
	}
	return open(ctx, b)
}

func (b *postgresBackend) createSchema(ctx context.Context, address string) error {
	t, err := b.begin(ctx, "the schema")
	if err != nil {
		return err
	}
	defer t.release()
	var ours, cayleys bool
	if err := t.tx.QueryRowContext(ctx, `SELECT count(*) FILTER (WHERE tablename = 'mapgraph_heads') > 0,
		count(*) FILTER (WHERE tablename = 'quads') > 0 FROM pg_tables WHERE schemaname = current_schema()`).Scan(&ours, &cayleys); err != nil || ours {
		return err
	}
	if !cayleys {
		if err := cayleysql.Init(postgres.Type, address, graph.Options{"db_fill_factor": 90}); err != nil {
			return err
		}
	}
	// Without the index, each deleted value scans all quads. Statistics would keep samples of erased text.
	if _, err := t.tx.ExecContext(ctx, `
		CREATE TABLE mapgraph_heads (space BYTEA PRIMARY KEY, rev BIGINT NOT NULL, hash TEXT NOT NULL);
		CREATE INDEX mapgraph_labels ON quads (label_hash);
		ALTER TABLE nodes ALTER value_string SET STATISTICS 0`); err != nil {
		return err
	}
	return t.tx.Commit()
}

func (b *postgresBackend) take(ctx context.Context, space string) (turn, error) {
	return b.begin(ctx, "space "+space)
}

// begin waits for a named lock. Each later statement sees all that was committed before it.
// The time-out frees the lock from a replica that has frozen.
func (b *postgresBackend) begin(ctx context.Context, lock string) (*postgresTurn, error) {
	tx, err := b.db.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelReadCommitted})
	if err != nil {
		return nil, err
	}
	key := int64(binary.BigEndian.Uint64(hashOf(quad.String(Namespace + lock))))
	if _, err := tx.ExecContext(ctx, fmt.Sprintf(`SET LOCAL idle_in_transaction_session_timeout = '60s';
		SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';
		SELECT pg_advisory_xact_lock(%d)`, key)); err != nil {
		return nil, errors.Join(err, tx.Rollback())
	}
	return &postgresTurn{tx, postgresReader{tx}}, nil
}

// scrub rewrites the table of values, once no transaction is left that could still see the erased rows.
func (b *postgresBackend) scrub(ctx context.Context) error {
	var now string
	if err := b.db.QueryRowContext(ctx, `SELECT pg_current_xact_id()::xid::text`).Scan(&now); err != nil {
		return err
	}
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		var older int
		if err := b.db.QueryRowContext(ctx, `SELECT count(*) FROM pg_stat_activity
			WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()
			AND greatest(age(backend_xmin), age(backend_xid)) > age($1::xid)`, now).Scan(&older); err != nil {
			return err
		}
		if older == 0 {
			_, err := b.db.ExecContext(ctx, `VACUUM FULL nodes`)
			return err
		}
		if time.Now().After(deadline) {
			return errors.New("an older transaction can still see it; end that transaction, and erase again")
		}
	}
}

func (b *postgresBackend) close() error { return b.db.Close() }

func hashOf(value quad.Value) []byte { return quad.HashOf(value) }

type postgresReader struct {
	source interface {
		QueryContext(context.Context, string, ...any) (*sql.Rows, error)
		QueryRowContext(context.Context, string, ...any) *sql.Row
	}
}

func (r postgresReader) literals(ctx context.Context, subject string) (found []literal, err error) {
	// Subqueries, since a join may be planned as a scan of all values while the tables are young.
	rows, err := r.source.QueryContext(ctx, `SELECT
		(SELECT value_string FROM nodes WHERE hash = predicate_hash), (SELECT value_string FROM nodes WHERE hash = object_hash)
		FROM quads WHERE subject_hash = $1`, hashOf(quad.IRI(subject)))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		l := literal{subject: quad.IRI(subject)}
		if err := rows.Scan(&l.link, &l.value); err != nil {
			return nil, err
		}
		found = append(found, l)
	}
	return found, rows.Err()
}

func (r postgresReader) movedPast(ctx context.Context, space string, known Head) (bool, error) {
	var head Head
	err := r.source.QueryRowContext(ctx, `SELECT rev, hash FROM mapgraph_heads WHERE space = $1`, hashOf(SpaceIRI(space))).Scan(&head.Rev, &head.Hash)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return false, err
	}
	if head != known && head.Rev <= known.Rev {
		return false, fmt.Errorf("the database has lost records up to revision %d, which this replica had seen", known.Rev)
	}
	return head != known, nil
}

type postgresTurn struct {
	tx *sql.Tx
	postgresReader
}

func (t *postgresTurn) release() { _ = t.tx.Rollback() } // After a commit there is nothing to roll back.

func (t *postgresTurn) commit(ctx context.Context, d delta) error {
	// Cayley locks values in the order of their hashes, so two turns cannot deadlock on them.
	added := graphlog.SplitDeltas(d.additions())
	if err := postgres.RunTxPostgres(t.tx, added.IncNode, added.QuadAdd, graph.IgnoreOpts{IgnoreDup: true}); err != nil {
		return err
	}
	for _, l := range d.remove {
		if err := t.remove(ctx, l.quad()); err != nil {
			return err
		}
	}
	if d.head.Rev > 0 {
		if _, err := t.tx.ExecContext(ctx, `INSERT INTO mapgraph_heads VALUES ($1, $2, $3) ON CONFLICT (space) DO UPDATE SET rev = $2, hash = $3`,
			hashOf(SpaceIRI(d.space)), d.head.Rev, d.head.Hash); err != nil {
			return err
		}
	}
	return t.tx.Commit()
}

// remove deletes a quad and its literal. Cayley offers deletion only in a transaction of its own.
func (t *postgresTurn) remove(ctx context.Context, q quad.Quad) error {
	object := hashOf(q.Object)
	if _, err := t.tx.ExecContext(ctx, `DELETE FROM quads WHERE subject_hash = $1 AND predicate_hash = $2 AND object_hash = $3`,
		hashOf(q.Subject), hashOf(q.Predicate), object); err != nil {
		return err
	}
	_, err := t.tx.ExecContext(ctx, `DELETE FROM nodes WHERE hash = $1 AND NOT EXISTS (SELECT FROM quads WHERE object_hash = $1)`, object)
	return err
}
