package provenance

import (
	"encoding/json"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

type (
	record = eventlog.Record
	text   = eventlog.Text
)

var noon = time.Date(2026, 3, 1, 12, 0, 0, 5, time.UTC)

func apply(t testing.TB, g *Graph, r record, content *text) {
	t.Helper()
	r.Time = noon.Add(time.Duration(g.Head.Rev) * time.Second)
	entry, err := eventlog.Seal(g.Head, r, content)
	if err != nil {
		t.Fatal(err)
	}
	if content != nil && content.Request == "lost" {
		entry.Text = nil
	}
	if err := g.Apply(entry); err != nil {
		t.Fatal(err)
	}
}

func read(run string, ids ...string) record {
	event := &eventlog.ReadEvent{}
	for _, id := range ids {
		event.Hits = append(event.Hits, eventlog.Hit{ID: id})
	}
	return record{Agent: "ann", Run: run, Read: event}
}

// richGraph has a use for every field.
func richGraph(t testing.TB) *Graph {
	g := NewGraph("shop")
	by := func(r record) record { r.Agent, r.Run = "ann", "work"; return r }
	later := noon.Add(time.Hour).In(time.FixedZone("", 3600))
	source := eventlog.SourceEvent{ID: "page", Owner: "bo", User: "u", Trust: 0.9, Expires: later}
	apply(t, g, record{Space: &eventlog.SpaceEvent{Agents: []string{"ann"}}}, &text{SecretKey: "key"})
	traces := []eventlog.SecretTrace{{Length: 20, Checksum: 60000}}
	apply(t, g, by(record{RunFor: &eventlog.RunEvent{User: "u", Attributes: `{"a":1}`}}), nil)
	apply(t, g, by(record{Source: &source}), &text{Content: "old", PrivateValues: []string{"old"}})
	apply(t, g, by(record{Memory: &eventlog.MemoryEvent{ID: "seen", Kind: eventlog.KindObservation, Cites: []string{"page"}}}), nil)
	stricter := source
	stricter.Trust, stricter.Scope, stricter.Tags = 0.1, eventlog.Scope{}, []string{"poisoned"}
	apply(t, g, record{Source: &stricter}, &text{Content: "new", PrivateValues: []string{"new"}})
	apply(t, g, by(record{Verify: &eventlog.VerifyEvent{ID: "page", Trust: 0.5}}), nil)
	apply(t, g, by(record{RetryKey: "k1", Secrets: traces, Memory: &eventlog.MemoryEvent{
		ID: "note", Kind: eventlog.KindMessage, Tool: "t", Inherits: true, Attribution: &eventlog.Attribution{Unaccounted: true}, Assessed: 0.3, Claims: 2,
	}}), &text{Content: "a note", Metadata: json.RawMessage(`{"b":2}`), Request: "r", Secrets: []string{"digest"}})
	apply(t, g, by(record{Memory: &eventlog.MemoryEvent{ID: "next", Kind: eventlog.KindNote, Replaces: "note"}}), &text{Request: "lost"})
	apply(t, g, by(record{Delete: &eventlog.DeleteEvent{ID: "next"}}), nil)
	apply(t, g, read("work", "note"), nil)
	apply(t, g, by(record{Read: &eventlog.ReadEvent{ByID: true, Filtered: 1, Denied: []eventlog.Denied{{ID: "page"}}}}), nil)
	decision := eventlog.DecisionEvent{
		ID: "d1", Type: "pay", StatedRisk: "high", Verdict: "ask_user", Shadow: true, Cites: []string{"note"}, AsksUntil: later,
		Support: []eventlog.Support{{ID: "note", Via: eventlog.ViaContext}}, Buckets: map[string]int{"to": 7},
	}
	apply(t, g, by(record{RetryKey: "k2", Secrets: traces, Decision: &decision}), &text{Args: json.RawMessage(`{"to":"x"}`)})
	for range 2 {
		apply(t, g, record{Answer: &eventlog.AnswerEvent{
			Decision: "d1", Granted: true, By: "bo", Remember: &eventlog.Remembering{For: eventlog.ForUser, Until: later, From: []string{"page"}},
		}}, &text{Remembered: []eventlog.ArgumentValue{{Name: "to", Value: "x"}}})
	}
	apply(t, g, by(record{RetryKey: "k2", Decision: &eventlog.DecisionEvent{ID: "d2", Type: "pay", Verdict: "allow", Approval: "d1", Quotes: []string{"d1"}}}), &text{Request: "lost"})
	apply(t, g, by(record{Memory: &eventlog.MemoryEvent{ID: "paid", Kind: eventlog.KindToolOutput, Tool: "pay", Call: "d2", Copies: []string{"seen"}}}), &text{Content: "done"})
	apply(t, g, by(record{Decision: &eventlog.DecisionEvent{ID: "cp"}}), &text{Flow: &eventlog.Flow{Outside: true, Reads: []string{"/a"}, Writes: []string{"/b"}}})
	apply(t, g, by(record{Memory: &eventlog.MemoryEvent{ID: "b", Kind: eventlog.KindFile, Call: "cp", File: eventlog.PathKey("shop", "/b"), Outside: true}}), nil)
	apply(t, g, record{Source: &eventlog.SourceEvent{ID: "secret"}}, &text{Content: "gone"})
	apply(t, g, read("only read", "secret"), nil)
	apply(t, g, read("other", "secret"), nil)
	apply(t, g, record{Agent: "ann", Run: "other", Decision: &eventlog.DecisionEvent{ID: "d3"}}, nil)
	apply(t, g, record{Erase: &eventlog.EraseEvent{ID: "secret"}}, nil)
	apply(t, g, record{Erase: &eventlog.EraseEvent{User: "nobody"}}, nil)
	g.Expired(noon)
	return g
}

func restored(t testing.TB, g *Graph) *Graph {
	t.Helper()
	again, err := FromCheckpoint(g.Space, g.Checkpoint())
	if err != nil {
		t.Fatal(err)
	}
	return again
}

// noteFields records, for each field of our types below a value, whether it is ever set.
func noteFields(v reflect.Value, set map[string]bool, seen map[uintptr]bool) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() && !seen[v.Pointer()] {
			seen[v.Pointer()] = true
			noteFields(v.Elem(), set, seen)
		}
	case reflect.Slice:
		for i := range v.Len() {
			noteFields(v.Index(i), set, seen)
		}
	case reflect.Map:
		for entries := v.MapRange(); entries.Next(); {
			noteFields(entries.Value(), set, seen)
		}
	case reflect.Struct:
		if v.Type() == reflect.TypeFor[time.Time]() {
			return
		}
		for i := range v.NumField() {
			name := v.Type().Name() + "." + v.Type().Field(i).Name
			set[name] = set[name] || !v.Field(i).IsZero()
			noteFields(v.Field(i), set, seen)
		}
	default:
	}
}

// takeSets lists and removes the sets of nodes, which DeepEqual would compare by address.
func takeSets(g *Graph) (members []string) {
	for n := range g.expiring {
		members = append(members, n.ID)
	}
	g.expiring = nil
	for _, run := range g.runs {
		for _, s := range run.Sessions {
			for n := range s.given {
				members = append(members, run.Name+s.Agent+n.ID)
			}
			s.given = nil
		}
	}
	return slices.Sorted(slices.Values(members))
}

func TestACheckpointCoversEveryField(t *testing.T) {
	g := richGraph(t)
	again := restored(t, g)
	for run := range g.Runs() {
		g.Run(run.Name)
		again.Run(run.Name)
	}
	set := map[string]bool{}
	noteFields(reflect.ValueOf(g), set, map[uintptr]bool{})
	// These two start afresh.
	delete(set, "Graph.users")
	delete(set, "Graph.readBytes")
	for name, isSet := range set {
		if !isSet {
			t.Errorf("%s is never set: give it a value in richGraph, and a line in checkpoint.go", name)
		}
	}
	if !slices.Equal(takeSets(g), takeSets(again)) {
		t.Error("a set of nodes differs")
	}
	for i, n := range g.Nodes {
		if !reflect.DeepEqual(n, again.Nodes[i]) {
			t.Errorf("a node differs:\n%+v\n%+v", n, again.Nodes[i])
		}
	}
	if !reflect.DeepEqual(g, again) {
		t.Error("the graph differs")
	}
}

func TestAPackedRunGoesOnWhereItLeftOff(t *testing.T) {
	g := richGraph(t)
	for i := range 50 {
		apply(t, g, read(fmt.Sprint("run-", i*7%50), "seen"), nil)
		if i%10 == 0 {
			g.Checkpoint()
		}
	}
	g.Checkpoint()
	g = restored(t, g)
	apply(t, g, read("run-7", "note"), nil)
	apply(t, g, record{Agent: "ann", Run: "run-8", Decision: &eventlog.DecisionEvent{ID: "d4"}}, nil)
	apply(t, g, record{Erase: &eventlog.EraseEvent{ID: "seen"}}, nil)
	g.Checkpoint()
	g = restored(t, g)
	if len(g.runs) != 3 || len(slices.Collect(g.Runs())) != 53 || g.Run("run-") != nil {
		t.Errorf("%d runs at hand, of %d", len(g.runs), len(slices.Collect(g.Runs())))
	}
	for i := range 50 {
		want := []*Node{g.Node("seen")}
		if i == 7 {
			want = append(want, g.Node("note"))
		}
		if s := g.Session("ann", fmt.Sprint("run-", i)); !slices.Equal(s.Given, want) || !s.HoldsErased || (len(s.Actions) == 1) != (i == 8) {
			t.Errorf("run %d: %+v", i, s)
		}
	}
}

func TestOldReadsLeaveLittleOnTheHeap(t *testing.T) {
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	const reads = 20_000
	g := richGraph(t)
	before := heap()
	for i := range reads {
		apply(t, g, read(fmt.Sprint("run-", i), "seen", "note", "next"), nil)
		if i%500 == 0 {
			g.Checkpoint()
		}
	}
	if each := (heap() - before) / reads; each > 120 {
		t.Errorf("%d bytes a read", each)
	}
	runtime.KeepAlive(g)
}

func FuzzMalformedBytesGiveAnError(f *testing.F) {
	f.Add(richGraph(f).Checkpoint()[0], 9)
	f.Fuzz(func(t *testing.T, encoded []byte, cut int) {
		if _, err := FromCheckpoint("shop", [][]byte{encoded, nil, nil}); err != nil || cut < 0 || cut >= len(encoded) {
			return
		}
		if _, err := FromCheckpoint("shop", [][]byte{encoded[:cut], nil, nil}); err == nil {
			t.Error("a part of it was taken for the whole")
		}
	})
}
