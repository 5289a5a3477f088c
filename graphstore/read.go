package graphstore

import (
	"context"
	"fmt"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/internal/backend"
)

// Read calls visit with a space's entries after revision after, in order, up to the end of the log.
// An entry that differs from what was written, or a gap, gives a [DamageError].
func (s *Store) Read(ctx context.Context, space string, after uint64, visit func(*eventlog.Entry) error) error {
	return readLog(ctx, s.backend, space, after, visit)
}

// CatchUp is Read for a caller that has seen all that this process wrote: it is nearly free
// unless another process has appended.
func (s *Store) CatchUp(ctx context.Context, space string, after eventlog.Head, visit func(*eventlog.Entry) error) error {
	return catchUp(ctx, s.backend, space, after, visit)
}

// IsCurrent reports whether the store confirms that no other process has appended since a head.
func (s *Store) IsCurrent(ctx context.Context, space string, known eventlog.Head) bool {
	moved, err := s.backend.MovedPast(ctx, space, known)
	return err == nil && !moved
}

// Entry returns one entry, or nil when the log has none at rev.
func (s *Store) Entry(ctx context.Context, space string, rev uint64) (*eventlog.Entry, error) {
	if rev == 0 {
		return nil, nil
	}
	head, err := s.backend.Head(ctx, space)
	if err != nil {
		return nil, fmt.Errorf("read the log: %w", err)
	}
	page, err := readPage(ctx, s.backend, space, pageOf(rev))
	if err != nil {
		return nil, err
	}
	if page[rev] != nil {
		return page[rev].open(rev)
	}
	if rev <= head.Rev {
		return nil, &eventlog.DamageError{Rev: rev, Cause: "the record was dropped"}
	}
	return nil, nil
}

// Entries calls visit with the entry at each of some revisions that the log is known to have.
// Neighbours cost one read between them.
func (s *Store) Entries(ctx context.Context, space string, revs []uint64, visit func(*eventlog.Entry) error) (err error) {
	var page logPage
	for _, rev := range revs {
		if page[rev] == nil {
			if page, err = readPage(ctx, s.backend, space, pageOf(rev)); err != nil {
				return err
			}
		}
		if page[rev] == nil {
			return &eventlog.DamageError{Rev: rev, Cause: "the record was dropped"}
		}
		entry, err := page[rev].open(rev)
		if err != nil {
			return err
		}
		if err := visit(entry); err != nil {
			return err
		}
	}
	return nil
}

func catchUp(ctx context.Context, from backend.Reader, space string, after eventlog.Head, visit func(*eventlog.Entry) error) error {
	if after.Rev > 0 {
		moved, err := from.MovedPast(ctx, space, after)
		if err != nil || !moved {
			return err
		}
	}
	return readLog(ctx, from, space, after.Rev, visit)
}

func readLog(ctx context.Context, from backend.Reader, space string, after uint64, visit func(*eventlog.Entry) error) error {
	head, err := from.Head(ctx, space)
	if err != nil {
		return fmt.Errorf("read the log: %w", err)
	}
	for rev := after + 1; ; {
		number := pageOf(rev)
		page, err := readPage(ctx, from, space, number)
		if err != nil {
			return err
		}
		for ; pageOf(rev) == number && page[rev] != nil; rev++ {
			entry, err := page[rev].open(rev)
			if err != nil {
				return err
			}
			if err := visit(entry); err != nil {
				return err
			}
		}
		if pageOf(rev) == number {
			// Finding no record must not pass for the end of a log that is known to be longer.
			if rev <= head.Rev {
				return &eventlog.DamageError{Rev: rev, Cause: "the record was dropped"}
			}
			ended, err := endsBefore(ctx, from, space, rev, page)
			if ended || err != nil {
				return err
			}
		}
	}
}

// endsBefore distinguishes the end of the log from a gap in it. A gap taken for the end would hide a revocation.
func endsBefore(ctx context.Context, from backend.Reader, space string, rev uint64, page logPage) (bool, error) {
	next, err := readPage(ctx, from, space, pageOf(rev)+1)
	if err != nil {
		return false, err
	}
	more := len(next) > 0
	for later := range page {
		more = more || later > rev
	}
	if !more {
		return true, nil
	}
	// The log may merely have grown since the page was read.
	page, err = readPage(ctx, from, space, pageOf(rev))
	if err != nil {
		return false, err
	}
	if page[rev] == nil {
		return false, &eventlog.DamageError{Rev: rev, Cause: "the record was dropped"}
	}
	return false, nil
}

// logPage holds a page's stored entries by revision.
type logPage map[uint64]*storedEntry

type storedEntry struct {
	records, texts, vectors []backend.Literal
}

func readPage(ctx context.Context, from backend.Reader, space string, number uint64) (logPage, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	literals, err := from.Literals(ctx, string(pageNode(space, number)))
	if err != nil {
		return nil, fmt.Errorf("read the log: %w", err)
	}
	page := logPage{}
	for _, l := range literals {
		rev, _ := splitLiteral(l)
		if page[rev] == nil {
			page[rev] = &storedEntry{}
		}
		stored := page[rev]
		switch l.Link {
		case recordLink:
			stored.records = append(stored.records, l)
		case textLink:
			stored.texts = append(stored.texts, l)
		case vectorsLink:
			stored.vectors = append(stored.vectors, l)
		}
	}
	return page, nil
}

func (s *storedEntry) open(rev uint64) (*eventlog.Entry, error) {
	switch {
	case len(s.records) == 0:
		return nil, &eventlog.DamageError{Rev: rev, Cause: "the record was dropped"}
	case len(s.records) > 1 || len(s.texts) > 1:
		return nil, &eventlog.DamageError{Rev: rev, Cause: "the revision is stored twice"}
	}
	_, sealed := splitLiteral(s.records[0])
	hash, record, err := splitRecordValue(sealed)
	if err != nil {
		return nil, fmt.Errorf("revision %d: %w", rev, err)
	}
	var text string
	if len(s.texts) == 1 {
		_, text = splitLiteral(s.texts[0])
	}
	entry, err := eventlog.OpenEntry(rev, hash, []byte(record), []byte(text))
	if err != nil {
		return nil, err
	}
	for _, l := range s.vectors {
		// A damaged vector is left out, and so is made again from the text.
		if vectors, err := vectorsOf(l); err == nil {
			entry.Vectors = append(entry.Vectors, vectors)
		}
	}
	return entry, nil
}
