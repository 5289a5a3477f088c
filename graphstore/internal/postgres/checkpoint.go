package postgres

import (
	"bufio"
	"context"
	"database/sql"
	"errors"
	"io"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/internal/backend"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

const (
	checkpointTable = "mapgraph_checkpoints"
	chunkBytes      = 1 << 20
)

func checkpointLock(space string) string { return "the checkpoint of " + space }

// createCheckpointTable runs only once a checkpoint is needed, so that a role which may not create tables can still serve.
// It is unlogged: derived data need not survive a crash, and its text stays out of the write-ahead log.
func (b *Backend) createCheckpointTable(ctx context.Context) error {
	t, err := b.begin(ctx, locking("the schema"))
	if err != nil {
		return err
	}
	defer t.Unlock()
	if exists, err := t.hasTable(ctx, checkpointTable); err != nil || exists {
		return err
	}
	return t.exec(ctx, `
		CREATE UNLOGGED TABLE mapgraph_checkpoints (space BYTEA, number INT, chunk BYTEA NOT NULL, PRIMARY KEY (space, number));
		ALTER TABLE mapgraph_checkpoints ALTER chunk SET STORAGE EXTERNAL, ALTER chunk SET STATISTICS 0;
		COMMIT`)
}

func (b *Backend) ReadCheckpoint(ctx context.Context, space string, read func(io.Reader) error) (err error) {
	exists, err := b.hasTable(ctx, checkpointTable)
	if err != nil {
		return err
	}
	chunks := &chunkReader{}
	if exists {
		chunks.rows, err = b.db.QueryContext(ctx, `SELECT chunk FROM mapgraph_checkpoints WHERE space = $1 ORDER BY number`, hashOf(provenance.SpaceIRI(space)))
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, chunks.rows.Close()) }()
	}
	return read(chunks)
}

type chunkReader struct {
	rows *sql.Rows
	rest sql.RawBytes
}

func (r *chunkReader) Read(p []byte) (int, error) {
	for len(r.rest) == 0 {
		if r.rows == nil {
			return 0, io.EOF
		}
		if !r.rows.Next() {
			if err := r.rows.Err(); err != nil {
				return 0, err
			}
			return 0, io.EOF
		}
		if err := r.rows.Scan(&r.rest); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

func (b *Backend) WriteCheckpoint(ctx context.Context, space string, write func(backend.Reader, io.Writer) error) error {
	if err := b.createCheckpointTable(ctx); err != nil {
		return err
	}
	t, err := b.begin(ctx, locking(checkpointLock(space)))
	if err != nil {
		return err
	}
	defer t.Unlock()
	if err := t.deleteCheckpoint(ctx, space); err != nil {
		return err
	}
	number := 0
	chunks := bufio.NewWriterSize(chunkWriter(func(chunk []byte) error {
		number++
		_, err := t.conn.ExecContext(ctx, `INSERT INTO mapgraph_checkpoints VALUES ($1, $2, $3)`, hashOf(provenance.SpaceIRI(space)), number, chunk)
		return err
	}), chunkBytes)
	if err := write(t, chunks); err != nil {
		return err
	}
	if err := chunks.Flush(); err != nil {
		return err
	}
	return t.exec(ctx, `COMMIT`)
}

type chunkWriter func(chunk []byte) error

func (store chunkWriter) Write(p []byte) (int, error) {
	for written := 0; written < len(p); written += chunkBytes {
		if err := store(p[written:min(written+chunkBytes, len(p))]); err != nil {
			return written, err
		}
	}
	return len(p), nil
}

// DropCheckpoint takes its lock before the transaction has an id. So all earlier writers have lower
// ones, and a rewrite that drops this erasure's rows drops theirs too.
func (t *transaction) DropCheckpoint(ctx context.Context, space string) (func(), error) {
	if _, err := t.conn.ExecContext(ctx, `SELECT pg_advisory_xact_lock($1::bigint)`, lockKey(checkpointLock(space))); err != nil {
		return nil, err
	}
	exists, err := t.hasTable(ctx, checkpointTable)
	if err == nil && exists {
		err = t.deleteCheckpoint(ctx, space)
	}
	return func() {}, err
}

func (t *transaction) deleteCheckpoint(ctx context.Context, space string) error {
	_, err := t.conn.ExecContext(ctx, `DELETE FROM mapgraph_checkpoints WHERE space = $1`, hashOf(provenance.SpaceIRI(space)))
	return err
}
