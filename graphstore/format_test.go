package graphstore

import (
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/internal/backend"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

func TestOnlyOpeningForUseMigrates(t *testing.T) {
	dir := t.TempDir()
	first, current := []backend.Literal{formatLiteral("1")}, []backend.Literal{formatLiteral(currentFormat)}
	s := openFolder(t, dir)
	must(t, s.amend(t.Context(), backend.Delta{Add: first, Remove: current}))
	must(t, s.Close())

	s, err := OpenExistingDir(t.Context(), dir)
	must(t, err)
	formats, err := storedFormats(t.Context(), s.backend)
	must(t, errors.Join(err, s.Close()))
	equal(t, "opened for reading", formats, first)

	formats, err = storedFormats(t.Context(), openFolder(t, dir).backend)
	must(t, err)
	equal(t, "opened for use", formats, current)
}

func TestAVersion1ReaderRefusesANewRecord(t *testing.T) {
	s := Volatile()
	commitSteps(t, s, provenance.NewGraph("s"), sourceStep("doc", "text"))
	page, err := readPage(t.Context(), s.backend, "s", 0)
	must(t, err)

	// These are version 1's steps.
	_, sealed := splitLiteral(page[1].records[0])
	hash, record, _ := strings.Cut(sealed, " ")
	_, err = eventlog.OpenEntry(1, hash, []byte(record), nil)
	equal(t, "refused", err != nil, true)
}

func TestAVersion2ReaderRefusesANewRecord(t *testing.T) {
	s := Volatile()
	commitSteps(t, s, provenance.NewGraph("s"), sourceStep("doc", "text"))
	page, err := readPage(t.Context(), s.backend, "s", 0)
	must(t, err)

	// These are version 2's steps.
	_, sealed := splitLiteral(page[1].records[0])
	version, _, _ := strings.Cut(sealed, ":")
	number, err := strconv.Atoi(version)
	must(t, err)
	equal(t, "refused", number > 2, true)
}

func TestARunningStoreRefusesANewerRecord(t *testing.T) {
	s := Volatile()
	e, err := eventlog.Seal(eventlog.Head{}, sourceStep("doc", "").Record, nil)
	must(t, err)
	must(t, s.amend(t.Context(), backend.Delta{Add: []backend.Literal{logLiteral("s", 1, recordLink, "99:"+e.Hash+" "+string(e.RawRecord))}}))
	newer, _ := errors.AsType[*NewerFormatError](s.Read(t.Context(), "s", 0, provenance.NewGraph("s").Apply))
	equal(t, "error", newer, &NewerFormatError{"99"})
}
