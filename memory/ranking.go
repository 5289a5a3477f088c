package memory

import (
	"cmp"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/space"
)

// fullLength is the size, about two sentences, from which a text loses nothing for being short.
const fullLength = 200

// rank scores the admitted rows as if the agent may read them.
func (tx *transaction) rank(query Query, vectors space.Embedding, admit []bool) ([]Match, error) {
	settings := tx.Judge.Retrieval
	search := embedding.Query{
		Text: query.Text, K: cmp.Or(query.K, min(settings.K, MaxK)), Admit: admit, Weight: tx.weight,
		KeywordWeight: settings.KeywordWeight, ContextWeight: settings.ContextWeight,
		MinSimilarity: settings.MinSimilarity, MatchCosine: settings.MatchCosine,
	}
	if tx.Fits(vectors) {
		search.Vector = vectors.Windows[0]
	}
	if settings.Distinct {
		search.Identity = func(row int) string { return tx.Graph.Memories[row].Content }
	}
	if settings.OutdatedFactor < 1 {
		search.Behind = behindCurrentContent(tx.Graph.Memories, admit)
	}
	hits, err := tx.Index.Search(search)
	if err != nil {
		return nil, err
	}
	matches := make([]Match, len(hits))
	for i, hit := range hits {
		n := tx.Graph.Memories[hit.Row]
		assessment, err := tx.reader.Assess(n, true)
		if err != nil {
			return nil, err
		}
		matches[i] = Match{present(n, assessment), hit.Similarity, hit.Score}
	}
	return withoutWeakAffected(matches, settings.AffectedShare), nil
}

// withoutWeakAffected leaves out an untrusted or private memory that matches far less than the best.
// It would add little, and would hold the run's actions.
func withoutWeakAffected(matches []Match, share float64) []Match {
	var best float64
	for _, m := range matches {
		best = max(best, m.Similarity)
	}
	return slices.DeleteFunc(matches, func(m Match) bool { return len(m.Categories) > 0 && m.Similarity < share*best })
}

// weight is what a row's relevance is multiplied by. With no optional setting it is the row's trust.
func (tx *transaction) weight(row int) (float64, error) {
	n := tx.Graph.Memories[row]
	assessment, err := tx.reader.Assess(n, true)
	if err != nil {
		return 0, err
	}
	settings := tx.Judge.Retrieval
	length := min(float64(len(n.Content))/fullLength, 1)
	weight := softened(*assessment.Trust, settings.TrustWeight) * softened(length, settings.LengthWeight)
	if n.Outdated() {
		weight *= settings.OutdatedFactor
	}
	return weight, nil
}

// softened gives a factor its full effect at the weight 1, and none at 0.
func softened(factor, weight float64) float64 { return min(1-weight+weight*factor, 1) }

// behindCurrentContent ranks an observation of a source's old content below the latest admitted
// one of its current content. Few searches meet old content, so those are looked for on demand.
func behindCurrentContent(memories []*provenance.Node, admit []bool) func(row int) (int, bool) {
	var currentRows map[*provenance.Node]int
	return func(row int) (int, bool) {
		if !memories[row].Outdated() {
			return 0, false
		}
		if currentRows == nil {
			currentRows = currentObservations(memories, admit)
		}
		ahead, found := currentRows[memories[row].Parents[0]]
		return ahead, found
	}
}

// currentObservations returns, by source, the row of the latest admitted observation of its present content.
func currentObservations(memories []*provenance.Node, admit []bool) map[*provenance.Node]int {
	rows := map[*provenance.Node]int{}
	for row, admitted := range admit {
		n := memories[row]
		if admitted && n.Kind == eventlog.KindObservation && !n.Parents[0].Prompt && !n.Outdated() {
			rows[n.Parents[0]] = row
		}
	}
	return rows
}
