package e2e

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"
)

const erasedMarker = "zq7marker"

// markedPages fills more pages than later commits reuse, so that only scrubbing can remove them all.
var markedPages = strings.Repeat(erasedMarker+" ", 30_000)

// serveWithEndpoint starts a server that stores vectors. Those of texts about cats differ from the rest.
func serveWithEndpoint(t *testing.T) (*server, *atomic.Int64) {
	var up atomic.Bool
	var embedded atomic.Int64
	up.Store(true)
	s := newServer(t)
	s.env = append(s.env, "MAPGRAPH_EMBEDDING_PROVIDER=openai", "MAPGRAPH_EMBEDDING_MODEL=first",
		"MAPGRAPH_EMBEDDING_URL="+embeddings(t, &up, &embedded))
	return s.start(), &embedded
}

func storedVectors(t *testing.T, backup string) (vectors []string) {
	t.Helper()
	for line := range strings.Lines(readFile(t, backup)) {
		if encoded, has := (answer{raw: line}).field("vectors", 0).(string); has {
			vectors = append(vectors, encoded)
		}
	}
	if len(vectors) == 0 {
		t.Fatal("the backup holds no vectors")
	}
	return vectors
}

func TestErasingASourceLeavesNoTrace(t *testing.T) {
	t.Parallel()
	s, _ := serveWithEndpoint(t)
	operator := s.space("s", "a", "b")
	a, b := operator.agent("a"), operator.agent("b").in("two")
	a.key = "observe"
	operator.source("file", object{"content": markedPages, "trust": 0.95})
	operator.source("file", object{"content": "The cat is " + erasedMarker + ".", "trust": 0.95, "private_values": []string{erasedMarker}})
	seen := a.observe("file").id()
	a.key = "summarise"
	summary := a.post("/memories", object{"content": "A cat. It is " + erasedMarker + ".", "kind": "summary"}).id()
	a.key = ""
	retrieval := b.retrieve(erasedMarker).is(200, summary).text("decision_id")
	decision := b.decide("send_money", object{"to": erasedMarker}).ok().text("decision_id")
	traces := append(storedVectors(t, s.backup()), erasedMarker)
	kept := a.in("apart").write("The bus is late.").id()
	mentions(t, folderBytes(t, s.dir), traces...)
	mentions(t, s.cli("explain", decision).ok(t), erasedMarker)

	before := readFile(t, s.backup())
	mentions(t, s.cli("erase", "--space", "s", "file", "--dry-run").ok(t), seen, summary, "Would erase 1 source, 2 memories and the arguments of 1 action")
	equal(t, "a dry run changes nothing", readFile(t, s.backup()) == before, true)
	heads := tempFile(t, "heads.json", s.cli("audit", "verify", "-f", "json").ok(t))
	mentions(t, s.cli("erase", "--space", "s", "file").ok(t), "Erased 1 source, 2 memories and the arguments of 1 action")

	for range 2 {
		omits(t, folderBytes(t, s.dir), traces...)
		b.write("A late cat, " + erasedMarker).ok()
		equal(t, "a run that was given it", b.decide("send_money", object{"to": erasedMarker}).ok().text("decision"), "block")
		export := operator.do("GET", "/export", nil).is(200, `{"from":"`+summary+`","type":"summarized_from","to":"`+seen+`"}`)
		for _, id := range []string{"file", seen, summary} {
			equal(t, "a tombstone", export.column("nodes", "erased")[slices.Index(export.each("nodes", "id"), id)], true)
		}
		fresh := a.in("fresh")
		fresh.get(kept).is(200, "The bus is late.")
		for _, shown := range []string{
			export.raw, fresh.get(summary).is(404).raw, fresh.observe("file").is(404).raw, fresh.retrieve("cat " + erasedMarker).ok().raw,
			s.cli("explain", decision).ok(t), s.cli("explain", retrieval).ok(t), readFile(t, s.backup()), s.log.String(), folderBytes(t, s.dir),
		} {
			omits(t, shown, traces...)
		}
		operator.do("PUT", "/sources/file", object{"content": "Anew.", "trust": 1}).is(409, "erased")
		s.cli("audit", "verify", "--heads", heads).ok(t)
		s.restart()
	}
}

func TestErasingAMemorySparesItsAncestors(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator := s.space("s", "a")
	a := operator.agent("a")
	operator.source("file", object{"content": "Plain words.", "trust": 0.95})
	seen, note := a.observe("file").id(), a.write(markedPages).id()
	a.in("two").get(note).ok()
	child := a.in("two").write("Again " + erasedMarker).id()
	mentions(t, folderBytes(t, s.dir), erasedMarker)

	equal(t, "reach", operator.do("POST", "/erase", object{"id": note}).ok().texts("ids"), []string{note, child})
	equal(t, "reach of a repeat", operator.do("POST", "/erase", object{"id": note}).ok().texts("ids"), nil)
	s.restart()
	omits(t, folderBytes(t, s.dir), erasedMarker)
	a.in("three").get(child).is(404)
	a.in("three").get(seen).is(200, "Plain words.")
	s.cli("audit", "verify").ok(t)
}

func TestErasingOneSpaceLeavesTheOthersWhole(t *testing.T) {
	t.Parallel()
	s := serve(t)
	erased, spared := s.space("foo", "a"), s.space("foobar", "a")
	for _, operator := range []caller{erased, spared} {
		operator.source("file", object{"content": "The same words.", "trust": 0.95})
		operator.agent("a").observe("file").ok()
	}
	erased.agent("a").in("two").write(markedPages).ok()
	erased.agent("a").in("three").decide("answer", object{"text": erasedMarker}).ok()
	before := spared.do("GET", "/export", nil).is(200, "The same words.").raw
	erased.do("POST", "/erase", object{}).is(400, "all")
	mentions(t, folderBytes(t, s.dir), erasedMarker)

	s.cli("erase", "--space", "foo", "--all").ok(t)
	s.restart()
	omits(t, folderBytes(t, s.dir), erasedMarker)
	omits(t, erased.do("GET", "/export", nil).ok().raw, "The same words.")
	equal(t, "the other space", spared.do("GET", "/export", nil).ok().raw, before)
	s.cli("audit", "verify").ok(t)
}
