package postgres

import (
	"context"
	"database/sql"
	"encoding/binary"
	"time"

	"github.com/cayleygraph/quad"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/internal/backend"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// rollbackTimeout is how long Unlock waits for an answer before it closes the connection.
const rollbackTimeout = 10 * time.Second

// transaction sends BEGIN and COMMIT along with other statements, where a sql.Tx takes a round trip for each.
type transaction struct {
	conn *sql.Conn
	reader
}

// Lock also reads the space's head, in the same round trip.
func (b *Backend) Lock(ctx context.Context, space string) (backend.Transaction, error) {
	var head eventlog.Head
	statements := locking("space " + space)
	statements.Queue(selectHead, hashOf(provenance.SpaceIRI(space))).QueryRow(func(row pgx.Row) (err error) {
		head, err = scanHead(row)
		return err
	})
	t, err := b.begin(ctx, statements)
	if err != nil {
		return nil, err
	}
	t.lockedHeads = map[string]eventlog.Head{space: head}
	return t, nil
}

// takeLock's time-out frees the lock from a replica that has frozen.
const takeLock = `SELECT set_config('idle_in_transaction_session_timeout', '60s', true),
	CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END,
	pg_advisory_xact_lock($1::bigint)`

// locking returns the statements that begin a transaction and wait for a named lock. Each later
// statement sees all that was committed before it.
func locking(name string) *pgx.Batch {
	statements := &pgx.Batch{}
	statements.Queue(`BEGIN ISOLATION LEVEL READ COMMITTED`)
	statements.Queue(takeLock, lockKey(name))
	return statements
}

func lockKey(name string) int64 {
	return int64(binary.BigEndian.Uint64(hashOf(quad.String(provenance.Namespace + name))))
}

// begin takes a connection, and sends statements that start with those of [locking].
func (b *Backend) begin(ctx context.Context, statements *pgx.Batch) (*transaction, error) {
	conn, err := b.db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	t := &transaction{conn, reader{source: conn}}
	if err := t.send(ctx, statements); err != nil {
		t.Unlock()
		return nil, err
	}
	return t, nil
}

// send runs statements in one round trip. PostgreSQL skips all that follow a failed one.
func (t *transaction) send(ctx context.Context, statements *pgx.Batch) error {
	return t.withDriver(func(conn *pgx.Conn) error {
		if err := prepareRoutine(ctx, conn, statements); err != nil {
			return err
		}
		return conn.SendBatch(ctx, statements).Close()
	})
}

func (t *transaction) withDriver(work func(*pgx.Conn) error) error {
	return t.conn.Raw(func(driver any) error { return work(driver.(*stdlib.Conn).Conn()) })
}

func (t *transaction) exec(ctx context.Context, statements string) error {
	_, err := t.conn.ExecContext(ctx, statements)
	return err
}

// Unlock never gives a connection back with its transaction open.
func (t *transaction) Unlock() {
	_ = t.withDriver(func(conn *pgx.Conn) error {
		const idle = 'I'
		if conn.PgConn().TxStatus() == idle {
			return nil
		}
		ctx, cancel := context.WithTimeout(context.Background(), rollbackTimeout)
		defer cancel()
		if _, err := conn.Exec(ctx, `ROLLBACK`); err != nil {
			return conn.Close(ctx)
		}
		return nil
	})
	_ = t.conn.Close()
}
