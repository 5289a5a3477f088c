package tracing

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

// catalogue gives every tool one layout.
type catalogue struct {
	Labels
	layout Layout
}

func (c catalogue) Layout(string) Layout             { return c.layout }
func (c catalogue) IsOrigin(n *provenance.Node) bool { return n.Kind == eventlog.KindToolOutput }

// orders is a graph of outputs, each too long to be prepared in place, that name one order each and all the same shop.
type orders struct {
	*Tracer
	nodes []*provenance.Node
}

func newOrders(count, cacheBytes int) orders {
	o := orders{Tracer: New(provenance.NewGraph("test"), catalogue{}, NewCorpus(NewCache(cacheBytes)))}
	for i := range count {
		content := fmt.Sprintf("order-%d-of-%d at shop-1 %s", i, i, strings.Repeat("padding ", inPlaceBytes/8))
		o.nodes = append(o.nodes, &provenance.Node{Kind: eventlog.KindToolOutput, Tool: "orders", Content: content})
	}
	return o
}

// prepare does as the engine does, and returns how many texts it prepared.
func (o orders) prepare(missing *Missing, meanwhile func()) (count int) {
	if missing == nil {
		return 0
	}
	for batch := range missing.Prepare {
		meanwhile()
		count += len(batch.documents)
		o.corpus.AddBatch(batch)
	}
	return count
}

// expect checks how many texts are prepared ahead of a search for a value, and which nodes the search finds.
func (o orders) expect(t *testing.T, value string, wantPrepared int, want ...int) {
	t.Helper()
	identifiers := IdentifiersOf(value, "")
	prepared := o.prepare(o.MissingForNote(identifiers, o.nodes), func() {})
	mentioned, err := o.Mentioned(t.Context(), identifiers, o.nodes)
	var found []int
	for i := range mentioned {
		if mentioned[i] != nil {
			found = append(found, i)
		}
	}
	if err != nil || !slices.Equal(found, want) || prepared != wantPrepared {
		t.Errorf("%s is in %v after %d were prepared (%v), want %v after %d", value, found, prepared, err, want, wantPrepared)
	}
}

func TestATextIsPreparedOnceAndAheadOfTheSearch(t *testing.T) {
	o := newOrders(4, DefaultCacheBytes)
	o.expect(t, "order-2-of-2", 4, 2)
	o.expect(t, "shop-1", 0, 0, 1, 2, 3)

	o.graph.Relabelled = append(o.graph.Relabelled, o.nodes[0])
	o.Tracer = New(o.graph, catalogue{}, o.corpus)
	o.expect(t, "shop-1", 0, 0, 1, 2, 3)

	o.labels = catalogue{layout: Layout{ThirdParty: []string{"text"}}}
	o.expect(t, "order-2-of-2", 4, 2)

	o.nodes[2].Content = strings.Replace(o.nodes[2].Content, "order-2-of-2", "order-9-of-9", 1)
	o.expect(t, "order-9-of-9", 1, 2)
}

func TestAnActionNeedsAncestorsCitationsAndEarlierArguments(t *testing.T) {
	o := newOrders(3, DefaultCacheBytes)
	note := &provenance.Node{Kind: eventlog.KindMessage, Content: "Ordered.", Parents: o.nodes[:1]}
	session := &provenance.Session{Given: []*provenance.Node{note}, Actions: []*provenance.Action{{Args: []byte(`{"shop":"shop-1"}`)}}}
	if o.MissingForAction(session, nil, nil) != nil {
		t.Error("an action without arguments needs texts")
	}
	// The note, its parent, the citation and the earlier action.
	for _, want := range []int{4, 0} {
		if got := o.prepare(o.MissingForAction(session, o.nodes[1:2], map[string]any{"order": "order-0-of-0"}), func() {}); got != want {
			t.Errorf("%d texts were prepared, want %d", got, want)
		}
	}
}

func TestAFullCacheChangesNoAnswer(t *testing.T) {
	o := newOrders(4, 0)
	o.expect(t, "order-3-of-3", 4, 3)
	o.expect(t, "order-1-of-1", 1, 1)
	o.expect(t, "order-7-of-7", 0)
	o.expect(t, "shop-1", 3, 0, 1, 2, 3)
	if held := o.corpus.cache.order.Len(); held != 1 {
		t.Errorf("the cache holds %d texts, and has room for the latest alone", held)
	}
}

func TestErasureReachesPreparedTexts(t *testing.T) {
	o := newOrders(3, DefaultCacheBytes)
	erase := func(i int) {
		o.nodes[i].Content, o.nodes[i].Erased = "", true
		o.graph.Erasures++
		o.corpus.Sync(o.graph)
	}
	held := func(text string) bool {
		sketches := slices.AppendSeq(slices.Collect(maps.Keys(o.corpus.cache.entries)), maps.Values(o.corpus.sketches))
		return slices.ContainsFunc(sketches, func(s *sketch) bool { return strings.Contains(s.spec.content, text) })
	}
	// The first is erased while it is being prepared.
	o.prepare(o.MissingForNote(IdentifiersOf("shop-1", ""), o.nodes), func() { erase(0) })
	if held("order-0") {
		t.Error("a text that was erased while it was being prepared is held")
	}
	o.expect(t, "shop-1", 0, 1, 2)
	erase(1)
	if held("order-1") || !held("order-2") {
		t.Errorf("held: %v and %v, want the last alone", held("order-1"), held("order-2"))
	}
	if o.corpus.Sync(nil); held("") || o.corpus.Bytes() != 0 || o.corpus.cache.bytes != 0 {
		t.Error("texts outlive their graph")
	}
}

func TestAnActionNeedsAnEvictedTextOnlyIfItMayHoldAValue(t *testing.T) {
	o := newOrders(1, 0)
	session := &provenance.Session{Given: o.nodes}
	prepared := func(order string) int {
		return o.prepare(o.MissingForAction(session, nil, map[string]any{"order": order}), func() {})
	}
	if first, again := prepared("order-0-of-0"), prepared("order-0-of-0"); first != 1 || again != 0 {
		t.Errorf("%d were prepared and then %d, want 1 and 0", first, again)
	}
	another := &provenance.Node{Content: "This takes the cache's only place."}
	o.corpus.Add(another, Prepare(another, nil))
	if absent, present := prepared("order-7-of-7"), prepared("order-0-of-0"); absent != 0 || present != 1 {
		t.Errorf("after the eviction, %d were prepared for another order and %d for its own, want 0 and 1", absent, present)
	}
}
