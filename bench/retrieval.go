package main

import (
	"log"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/viterin/vek/vek32"
)

const recallQueries = 200

type query struct {
	text   string
	vector []float32
}

func (q query) body(agent string) object {
	return object{"agent": agent, "run": "bench", "query": q.text, "vector": q.vector, "k": 5}
}

func (b *bench) retrieval(size int) {
	log.Println(size, "memories")
	w, dir := newWorkload(size), b.folder()
	queries := make([]query, max(*samples, recallQueries))
	for i := range queries {
		queries[i].text, queries[i].vector = w.sample(8)
	}
	result := sizeResult{Memories: size, TextBytes: float64(w.textBytes)}
	result.Ours.Import = b.fill(dir, w) / 1000
	result.Ours.Disk = diskBytes(dir)

	var server *process
	var idle float64
	result.Ours.Start = milliseconds(func() {
		server = b.serve(dir)
		idle = server.resident()
		server.call("POST", space+"/retrieve", queries[0].body(readers[0].agent))
	}) / 1000
	for _, reader := range readers {
		ask := server.posting(space+"/retrieve", len(queries), func(i int) any { return queries[i].body(reader.agent) })
		first := milliseconds(func() { ask(len(queries) - 1) })
		result.Ours.Shares = append(result.Ours.Shares, share{Percent: reader.percent, latency: measure(*samples, ask)[0], First: first})
	}
	time.Sleep(2 * time.Second)
	result.Ours.Memory = server.resident() - idle
	server.stop()

	scores := make([]float32, size)
	result.Scan = measure(30, func(q int) {
		for i := range scores {
			scores[i] = vek32.Dot(queries[q].vector, w.vector(i))
		}
	})[0]
	b.recall(dir, w, queries[:recallQueries], result.Ours.Shares)
	check(os.RemoveAll(dir))
	if *peers {
		result.Chroma = b.chromaRetrieval(w, queries)
	}
	b.report.Sizes = append(b.report.Sizes, result)
}

func (b *bench) fill(dir string, w *workload) float64 {
	server, items := b.serve(dir), slices.Clone(w.sources)
	defer server.stop()
	for i, memory := range w.memories {
		item := maps.Clone(memory)
		item["vector"], items = w.vector(i), append(items, item)
	}
	return milliseconds(func() {
		server.load(items)
		for _, source := range w.revoked {
			server.call("POST", space+"/revoke", object{"source": source})
		}
	})
}

// recall is taken on meaning alone, so that brute force needs nothing from the server but each
// memory's trust and categories, from the export.
func (b *bench) recall(dir string, w *workload, queries []query, shares []share) {
	server := b.serve(dir, "-d", b.config("{retrieval: {keyword_weight: 0}}"))
	defer server.stop()
	var trusts []float64
	for _, node := range decode[struct {
		Nodes []struct {
			Type       string
			Trust      float64
			Categories []string
		}
	}](server.call("GET", space+"/export?compressed=true", nil)).Nodes {
		if slices.Contains(node.Categories, "revoked") {
			node.Trust = -1
		}
		if node.Type == "Memory" {
			trusts = append(trusts, node.Trust)
		}
	}
	for r, reader := range readers {
		shares[r].Recall = w.recall(queries, reader.percent, func(i int) float64 { return trusts[i] }, func(q query) (ids []string) {
			for _, memory := range decode[struct{ Memories []struct{ ID string } }](server.call("POST", space+"/retrieve", q.body(reader.agent))).Memories {
				ids = append(ids, memory.ID)
			}
			return ids
		})
	}
}

func (w *workload) recall(queries []query, percent int, weight func(i int) float64, ask func(query) []string) float64 {
	var found, wanted float64
	for _, q := range queries {
		got := ask(q)
		for _, id := range w.best(q.vector, func(i int) float64 {
			if i%teams >= percent {
				return -1
			}
			return weight(i)
		}) {
			if wanted++; slices.Contains(got, id) {
				found++
			}
		}
	}
	return found / wanted
}
