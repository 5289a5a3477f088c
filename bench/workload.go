package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/viterin/vek/vek32"
)

const (
	dimensions = 384
	agents     = 50
	teams      = 100
	topics     = 200
	words      = 20
)

// readers may read the memories of so many of the hundred teams.
var readers = []struct {
	agent   string
	percent int
}{{"agent-0", 100}, {"agent-1", 10}, {"agent-2", 1}}

// workload is a space in which each memory belongs to a team, and to a topic that its words and
// its vector share.
type workload struct {
	random  *rand.Rand
	common  *rand.Zipf
	centres [][]float32

	sources, memories []object
	revoked           []string
	// vectors holds every memory's, end to end.
	vectors   []float32
	textBytes int
}

func agentNames() []string {
	names := make([]string, agents)
	for i := range names {
		names[i] = fmt.Sprint("agent-", i)
	}
	return names
}

func newWorkload(size int) *workload {
	w := &workload{random: rand.New(rand.NewPCG(1, 2))}
	w.common = rand.NewZipf(w.random, 1.1, 10, 20_000)
	for range topics {
		w.centres = append(w.centres, w.near(make([]float32, dimensions)))
	}
	sourcesOf, memoriesOf := make([][]string, teams), make([][]string, teams)
	for i := range max(teams, size/50) {
		sourcesOf[i%teams] = append(sourcesOf[i%teams], w.addSource(i))
	}
	for i := range size {
		team, id := i%teams, fmt.Sprint("m", i)
		pick := func(from []string) string { return from[w.random.IntN(len(from))] }
		kind, parents := "note", []string{pick(sourcesOf[team])}
		// Two in five are made from one to three earlier memories, so some ancestries are deep and wide.
		if earlier := memoriesOf[team]; len(earlier) > 0 && w.random.IntN(5) < 2 {
			kind, parents = "summary", []string{pick(earlier), pick(earlier), pick(earlier)}[:1+w.random.IntN(3)]
		}
		text, vector := w.sample(words)
		w.vectors, w.textBytes, memoriesOf[team] = append(w.vectors, vector...), w.textBytes+len(text), append(memoriesOf[team], id)
		w.memories = append(w.memories, object{
			"id": id, "agent": fmt.Sprint("agent-", w.random.IntN(agents)), "kind": kind, "content": text, "derived_from": parents,
		})
	}
	return w
}

// addSource poisons one source in 50 and revokes one in 100.
func (w *workload) addSource(i int) string {
	id, team := fmt.Sprint("s", i), i%teams
	scope := []string{fmt.Sprint("agent-", 3+team%47), fmt.Sprint("agent-", 3+team*7%47)}
	for _, reader := range readers {
		if team < reader.percent {
			scope = append(scope, reader.agent)
		}
	}
	source := object{"source": id, "content": "Source " + id, "trust": float64(60+w.random.IntN(41)) / 100, "scope": scope}
	if i%50 == 7 {
		source["trust"], source["tags"] = 0.2, []string{"poisoned"}
	}
	if i%101 == 50 {
		w.revoked = append(w.revoked, id)
	}
	w.sources = append(w.sources, source)
	return id
}

func (w *workload) near(centre []float32) []float32 {
	vector := make([]float32, dimensions)
	for i := range vector {
		vector[i] = centre[i] + float32(w.random.NormFloat64()/math.Sqrt(dimensions))
	}
	vek32.DivNumber_Inplace(vector, vek32.Norm(vector))
	return vector
}

// sample returns a text and a vector on one topic. A quarter of the words are the topic's own.
func (w *workload) sample(length int) (string, []float32) {
	topic, text := w.random.IntN(topics), make([]string, length)
	for i := range text {
		if text[i] = fmt.Sprint("w", w.common.Uint64()); i%4 == 0 {
			text[i] = fmt.Sprint("t", topic, "x", w.random.IntN(30))
		}
	}
	return strings.Join(text, " "), w.near(w.centres[topic])
}

func (w *workload) vector(i int) []float32 { return w.vectors[i*dimensions:][:dimensions] }

// best returns the ids of the five memories with the highest cosine times weight, by brute force.
// A weight below zero leaves a memory out.
func (w *workload) best(query []float32, weight func(i int) float64) []string {
	var rows []int
	scores := make([]float64, len(w.memories))
	for i := range scores {
		if weight := weight(i); weight >= 0 {
			scores[i] = weight * max(0, float64(vek32.Dot(query, w.vector(i))))
			at := slices.IndexFunc(rows, func(row int) bool { return scores[row] <= scores[i] })
			if at < 0 {
				at = len(rows)
			}
			rows = slices.Insert(rows, at, i)[:min(len(rows)+1, 5)]
		}
	}
	var ids []string
	for _, row := range rows {
		if scores[row] > 0 {
			ids = append(ids, fmt.Sprint("m", row))
		}
	}
	return ids
}

func (p *process) load(items []object) {
	p.call("PUT", space, object{"agents": agentNames()})
	for batch := range slices.Chunk(items, 1000) {
		if answer := decode[object](p.call("POST", space+"/import", object{"items": batch})); answer["refused"] != nil {
			panic(answer["refused"])
		}
	}
}
