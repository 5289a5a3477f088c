package postgres

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/internal/backend"
)

const (
	// scrubTimeout is how long one attempt waits for other transactions to end.
	scrubTimeout = 10 * time.Second
	scrubPoll    = 25 * time.Millisecond
)

// Scrub rewrites the table of values without the erased rows. A rewrite copies all that some
// transaction may still see, and every request queues behind its request for the table's lock. So it
// first waits, holding nothing, for the transactions that are in its way.
func (b *Backend) Scrub(ctx context.Context) error {
	erasure, err := b.latestErasure(ctx)
	if err != nil || erasure == "" {
		return err
	}
	if err := b.checkOwnership(ctx); err != nil {
		return err
	}
	deadline := time.Now().Add(scrubTimeout)
	if err := b.waitForNone(ctx, deadline, "it is still visible to", olderTransactions, erasure); err != nil {
		return err
	}
	var users string
	if err := b.db.QueryRowContext(ctx, tableUsers).Scan(&users); err != nil {
		return err
	}
	if err := b.waitForNone(ctx, deadline, "the table nodes is in use by", remainingTableUsers, users); err != nil {
		return err
	}
	exists, err := b.hasTable(ctx, checkpointTable)
	if err == nil && exists {
		// Only the loading of a space queues behind this table, and a checkpoint may take a while to write.
		err = b.rewrite(ctx, checkpointTable, scrubTimeout, erasure)
	}
	if err != nil {
		return err
	}
	return b.rewrite(ctx, "nodes", time.Second, erasure)
}

// latestErasure returns the transaction id of the newest pending erasure, or "" if another replica has finished them all.
func (b *Backend) latestErasure(ctx context.Context) (string, error) {
	var id sql.NullString
	err := b.db.QueryRowContext(ctx, `SELECT (SELECT xmin::text FROM quads
		WHERE subject_hash = $1 AND predicate_hash = $2 ORDER BY age(xmin) LIMIT 1)`,
		hashOf(backend.StoreNode), hashOf(backend.UnscrubbedLink)).Scan(&id)
	return id.String, err
}

func (b *Backend) checkOwnership(ctx context.Context) error {
	var owns bool
	var role, owner string
	err := b.db.QueryRowContext(ctx, `SELECT pg_has_role(relowner, 'USAGE'), current_user::text, relowner::regrole::text
		FROM pg_class WHERE oid = 'nodes'::regclass`).Scan(&owns, &role, &owner)
	if err != nil || owns {
		return err
	}
	return fmt.Errorf("the role %s does not own the table nodes, and so cannot rewrite it: make it the owner, or a member of %s", role, owner)
}

// olderTransactions names what keeps the rows that transaction $1 deleted. It uses only columns that
// every role may read. Snapshots count in this database and on standbys, and writers count in any database.
const olderTransactions = `SELECT string_agg(DISTINCT name, ', ') FROM (
	SELECT format('session %s of role %s', pid, usename), backend_xmin FROM pg_stat_activity
		WHERE (datname = current_database() OR datname IS NULL)
		AND pid <> pg_backend_pid() AND pid NOT IN (SELECT pid FROM pg_stat_progress_vacuum)
	UNION ALL SELECT format('session %s of role %s', pid, usename), backend_xid FROM pg_stat_activity
	UNION ALL SELECT format('prepared transaction %s', gid), transaction FROM pg_prepared_xacts
	UNION ALL SELECT format('replication slot %s', slot_name), xmin FROM pg_replication_slots
	) AS holders (name, oldest) WHERE age(oldest) >= age($1::xid)`

const locksOnTable = `locks.granted AND locks.relation = 'nodes'::regclass
	AND locks.database = (SELECT oid FROM pg_database WHERE datname = current_database())`

// tableUsers lists the transactions that use the table now.
const tableUsers = `SELECT coalesce(array_agg(virtualtransaction), '{}')::text FROM pg_locks AS locks WHERE ` + locksOnTable

// remainingTableUsers names those of the list $1 that have not ended.
const remainingTableUsers = `SELECT string_agg(DISTINCT
		CASE WHEN pid IS NULL THEN 'a prepared transaction' ELSE format('session %s of role %s', pid, usename) END, ', ')
	FROM pg_locks AS locks LEFT JOIN pg_stat_activity USING (pid)
	WHERE virtualtransaction = ANY ($1::text[]) AND ` + locksOnTable

// waitForNone repeats a query until it names nobody.
func (b *Backend) waitForNone(ctx context.Context, deadline time.Time, problem, query, argument string) error {
	for {
		var names sql.NullString
		err := b.db.QueryRowContext(ctx, query, argument).Scan(&names)
		if err != nil || !names.Valid {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("%s %s", problem, names.String)
		}
		time.Sleep(scrubPoll)
	}
}

// rewrite succeeds only if the new file lacks the rows that the erasure's transaction deleted.
func (b *Backend) rewrite(ctx context.Context, table string, patience time.Duration, erasure string) error {
	t, err := b.begin(ctx, locking("the rewrite"))
	if err != nil {
		return err
	}
	defer t.Unlock()
	// Unlike VACUUM FULL, CLUSTER fails where it may not run, and runs inside a transaction, where
	// a time-out holds behind a pooler too. The time-out is for a dump that has only just begun.
	err = t.exec(ctx, fmt.Sprintf(`SET LOCAL lock_timeout = %d; SET LOCAL statement_timeout = 0; CLUSTER %s USING %[2]s_pkey`,
		patience.Milliseconds(), table))
	if err != nil {
		return fmt.Errorf("rewrite the table %s: %w", table, err)
	}
	// A rewrite drops the rows that were deleted before some transaction, and records that one as relfrozenxid.
	var dropped bool
	err = t.conn.QueryRowContext(ctx, `SELECT age(relfrozenxid) < age($1::xid) FROM pg_class WHERE oid = $2::text::regclass`, erasure, table).Scan(&dropped)
	if err != nil {
		return err
	}
	if !dropped {
		return errors.New("PostgreSQL still keeps it, for an older transaction, a standby or vacuum_defer_cleanup_age")
	}
	return t.exec(ctx, `COMMIT`)
}
