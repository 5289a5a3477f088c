package graphstore

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/internal/backend"
)

var currentFormat = strconv.Itoa(eventlog.FormatVersion)

// NewerFormatError is returned for a store, record or backup that a later release wrote.
type NewerFormatError struct{ Version string }

func (e *NewerFormatError) Error() string {
	return fmt.Sprintf("the data has format version %s and this release reads up to %d: upgrade mapgraph-opa",
		e.Version, eventlog.FormatVersion)
}

func checkVersion(version string) error {
	number, err := strconv.Atoi(version)
	if err != nil || number < 1 || number > eventlog.FormatVersion {
		return &NewerFormatError{version}
	}
	return nil
}

func formatLiteral(version string) backend.Literal {
	return backend.Literal{Subject: backend.StoreNode, Link: formatLink, Value: version}
}

// storedFormats returns the store's format literals, or an error if this release may not open the store.
func storedFormats(ctx context.Context, from backend.Reader) ([]backend.Literal, error) {
	all, err := from.Literals(ctx, string(backend.StoreNode))
	if err != nil {
		return nil, err
	}
	var formats []backend.Literal
	for _, l := range all {
		switch l.Link {
		case restoringLink:
			return nil, errors.New("a restore into this store did not finish: remove the store, and restore again")
		case formatLink:
			if err := checkVersion(l.Value); err != nil {
				return nil, err
			}
			formats = append(formats, l)
		}
	}
	return formats, nil
}

func (s *Store) checkFormat(ctx context.Context) error {
	_, err := storedFormats(ctx, s.backend)
	return err
}

// migrate gives a new or older store the current version, in one commit. An older record means
// the same in every later version, so none is rewritten.
func (s *Store) migrate(ctx context.Context) error {
	t, err := s.backend.Lock(ctx, eventlog.TokenLog)
	if err != nil {
		return err
	}
	defer t.Unlock()
	formats, err := storedFormats(ctx, t)
	if err != nil {
		return err
	}
	var change backend.Delta
	current := formatLiteral(currentFormat)
	if !slices.Contains(formats, current) {
		change.Add = []backend.Literal{current}
	}
	change.Remove = slices.DeleteFunc(formats, func(l backend.Literal) bool { return l == current })
	if len(change.Add) == 0 && len(change.Remove) == 0 {
		return nil
	}
	if err := t.Commit(ctx, change); err != nil {
		return fmt.Errorf("bring the store to format version %s: %w", currentFormat, err)
	}
	return nil
}

// recordValue puts the version before the hash. A replica checks the store's version only when it
// starts, so this is what keeps an older one from reading a record and ignoring fields that it does
// not know. To version 1, which has no such prefix, the hash is wrong.
func recordValue(e *eventlog.Entry) string {
	return currentFormat + ":" + e.Hash + " " + string(e.RawRecord)
}

func splitRecordValue(value string) (hash, record string, err error) {
	first, record, _ := strings.Cut(value, " ")
	version, hash, versioned := strings.Cut(first, ":")
	if !versioned {
		return first, record, nil
	}
	return hash, record, checkVersion(version)
}
