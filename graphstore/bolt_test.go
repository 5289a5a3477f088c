package graphstore

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cayleygraph/cayley/graph"
	"github.com/cayleygraph/quad"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/internal/backend"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/internal/embedded"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// storedQuads returns a space's quads as Cayley's own iterator finds them, without our prefixes.
func storedQuads(t *testing.T, s *Store, space string) map[string]bool {
	t.Helper()
	short := strings.NewReplacer(string(provenance.SpaceIRI(space))+":", "", provenance.Namespace, "", string(provenance.RDFType), "a", "<", "", ">", "")
	b, found := s.backend.(*embedded.Backend), map[string]bool{}
	must(t, b.Transact(false, func(stored graph.QuadStore) error {
		reader := graph.NewQuadStoreReader(stored)
		quads, err := quad.ReadAll(reader)
		for _, q := range quads {
			if q.Label == provenance.SpaceIRI(space) {
				found[short.Replace(q.Subject.String()+" "+q.Predicate.String()+" "+q.Object.String())] = true
			}
		}
		return errors.Join(err, reader.Close())
	}))
	return found
}

func TestEveryNodeAndEdgeTypeIsStoredAsAQuad(t *testing.T) {
	dir := t.TempDir()
	s := openFolder(t, dir)
	commitSteps(t, s, provenance.NewGraph("s"),
		step{Record: eventlog.Record{Space: &eventlog.SpaceEvent{Agents: []string{"ann", "bob"}}}},
		sourceStep("doc", "text"),
		observeStep("ann", "seen", "doc"),
		writeStep("ann", "sum", eventlog.KindSummary, "One claim."),
		step{Record: eventlog.Record{Agent: "ann", Run: "r", Memory: &eventlog.MemoryEvent{ID: "out", Kind: eventlog.KindToolOutput, Tool: "crm"}}},
		step{Record: eventlog.Record{Agent: "bob", Run: "r", Read: &eventlog.ReadEvent{ID: "q", Hits: []eventlog.Hit{{ID: "sum"}}}}},
		decideStep("bob", "d", "{}"),
		step{Record: eventlog.Record{Agent: "bob", Run: "r", Memory: &eventlog.MemoryEvent{ID: "got", Kind: eventlog.KindToolOutput, Tool: "crm", Call: "d", Copies: []string{"sum"}}}},
		step{Record: eventlog.Record{Verify: &eventlog.VerifyEvent{ID: "sum", Trust: 1}}},
		step{Record: eventlog.Record{Revoke: &eventlog.RevokeEvent{ID: "doc"}}},
	)
	must(t, s.Close())

	want := map[string]bool{}
	for _, q := range []string{
		"User:hr a User", "User:operator a User", "Agent:ann a Agent", "Agent:bob a Agent", "Tool:crm a Tool",
		"Resource:doc a Resource", "Message:sum a Message", "Claim:sum%2F1 a Claim", "Action:d a Action",
		"Memory:seen a Memory", "Memory:sum a Memory", "Memory:out a Memory",
		"Resource:doc authorized_by User:hr", "Action:d authorized_by Agent:bob",
		"Agent:ann observed_from Resource:doc", "Memory:out observed_from Tool:crm",
		"Message:sum forwarded_to Agent:bob",
		"Memory:seen derived_from Resource:doc", "Memory:sum derived_from Message:sum",
		"Message:sum derived_from Memory:seen", "Claim:sum%2F1 derived_from Memory:sum",
		"Memory:sum summarized_from Memory:seen",
		"Memory:seen written_by Agent:ann", "Memory:sum written_by Agent:ann", "Memory:out written_by Agent:ann",
		"Memory:sum read_by Agent:bob",
		"Memory:sum verified_by User:operator",
		"Resource:doc invalidated_by User:operator",
		"Memory:sum used_for_action Action:d",
		"Memory:got a Memory", "Memory:got written_by Agent:bob", "Memory:got observed_from Tool:crm", "Memory:got returned_by Action:d",
		"Memory:got copied_from Memory:sum",
	} {
		want[q] = true
	}
	equal(t, "quads", storedQuads(t, openFolder(t, dir), "s"), want)
}

func folderHolds(t *testing.T, dir, marker string) bool {
	t.Helper()
	files, err := os.ReadDir(dir)
	must(t, err)
	for _, file := range files {
		raw, err := os.ReadFile(filepath.Join(dir, file.Name()))
		must(t, err)
		if bytes.Contains(raw, []byte(marker)) {
			return true
		}
	}
	return false
}

func TestErasedTextLeavesTheFolder(t *testing.T) {
	const marker = "zq-erase-me"
	for name, finish := range map[string]func(*testing.T, *Store, string){
		"by Scrub": func(t *testing.T, s *Store, _ string) { must(t, s.Scrub(t.Context())) },
		"by the next open": func(t *testing.T, s *Store, dir string) {
			must(t, s.Close())
			openFolder(t, dir)
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir, g := t.TempDir(), provenance.NewGraph("s")
			s := openFolder(t, dir)
			commitSteps(t, s, g, sourceStep("doc", marker), sourceStep("other", "zq-keep-me"), observeStep("ann", "seen", "doc"),
				writeStep("ann", "said", eventlog.KindMessage, "It says "+marker), decideStep("ann", "d", `"`+marker+`"`))
			equal(t, "marker before erasure", folderHolds(t, dir, marker), true)

			commitSteps(t, s, g, step{Record: eventlog.Record{Erase: &eventlog.EraseEvent{ID: "doc"}}})
			finish(t, s, dir)
			equal(t, "marker after erasure", folderHolds(t, dir, marker), false)
			equal(t, "other text after erasure", folderHolds(t, dir, "zq-keep-me"), true)
		})
	}
}

func TestASecondOpenOfOneFolderFails(t *testing.T) {
	dir := t.TempDir()
	s := openFolder(t, dir)
	if _, err := OpenDir(t.Context(), dir); err == nil || !strings.Contains(err.Error(), dir+" is in use") {
		t.Fatalf("got %v, want an error that names the folder in use", err)
	}
	written := commitSteps(t, s, provenance.NewGraph("s"), sourceStep("doc", "text"))
	equal(t, "the first store's entries", entriesAfter(t, s, "s", 0), written)
}

func TestANewerFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	s := openFolder(t, dir)
	must(t, s.amend(t.Context(), backend.Delta{Add: []backend.Literal{{Subject: backend.StoreNode, Link: formatLink, Value: "99"}}}))
	must(t, s.Close())
	before, err := os.ReadFile(filepath.Join(dir, embedded.DataFile))
	must(t, err)
	_, err = OpenDir(t.Context(), dir)
	newer, _ := errors.AsType[*NewerFormatError](err)
	equal(t, "error", newer, &NewerFormatError{"99"})
	after, err := os.ReadFile(filepath.Join(dir, embedded.DataFile))
	must(t, err)
	equal(t, "the file is untouched", bytes.Equal(before, after), true)
}

func TestVerifyFindsStoredRecordsDroppedOrMoved(t *testing.T) {
	for name, swap := range map[string]bool{"dropped": false, "reordered": true} {
		t.Run(name, func(t *testing.T) {
			s := openFolder(t, t.TempDir())
			log := commitSteps(t, s, provenance.NewGraph("s"), sourceStep("a", "1"), sourceStep("b", "2"), sourceStep("c", "3"))
			at := func(rev uint64, e *eventlog.Entry) backend.Literal {
				return logLiteral("s", rev, recordLink, recordValue(e))
			}
			tampering := backend.Delta{Remove: []backend.Literal{at(2, log[1])}}
			if swap {
				tampering = backend.Delta{Remove: []backend.Literal{at(2, log[1]), at(3, log[2])}, Add: []backend.Literal{at(2, log[2]), at(3, log[1])}}
			}
			must(t, s.amend(t.Context(), tampering))
			_, err := s.Logs(t.Context()).Verify(Heads{})
			if damage, is := errors.AsType[*eventlog.DamageError](err); !is || damage.Rev != 2 {
				t.Fatalf("got %v, want damage at revision 2", err)
			}
		})
	}
}
