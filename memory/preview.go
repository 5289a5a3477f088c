package memory

import (
	"context"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// Denial is why an agent may not read something. It is for the operator alone.
type Denial = policy.Denial

// Preview is what a retrieval would give an agent, and the best of what CanRead would withhold.
type Preview struct {
	Memories []Match `json:"memories"`
	// Filtered is scored as if the agent might read it.
	Filtered      []Match `json:"filtered"`
	FilteredCount int     `json:"filtered_count"`
	// Denials says why each of Filtered is withheld, by id.
	Denials map[string]Denial `json:"denials"`
}

// Preview searches as an agent, for the operator, and gives the agent nothing.
func (e *Engine) Preview(ctx context.Context, actor Actor, query Query) (preview Preview, err error) {
	if !actor.Operator {
		return preview, apierror.Errorf(CodeForbidden, "a preview shows what is withheld, so it is for the operator")
	}
	vectors, err := e.queryVectors(ctx, query)
	if err != nil {
		return preview, err
	}
	err = e.asAgent(ctx, actor, func(tx *transaction) error {
		admitted, err := tx.reader.Admitted()
		if err != nil {
			return err
		}
		found, err := tx.search(query, vectors, admitted)
		if err != nil {
			return err
		}
		withheld := make([]bool, len(admitted.Rows))
		for row, readable := range admitted.Rows {
			withheld[row] = !readable && !tx.Graph.Memories[row].Erased && tx.Graph.Memories[row].File == nil
		}
		preview.Memories, preview.FilteredCount = found.Memories, admitted.Filtered
		preview.Filtered, err = tx.rank(query, vectors, tx.searchable(withheld, query.Filter))
		if err != nil {
			return err
		}
		preview.Denials, err = tx.denials(preview.Filtered)
		return err
	})
	return preview, err
}

func (tx *transaction) denials(matches []Match) (map[string]Denial, error) {
	denials := map[string]Denial{}
	for _, match := range matches {
		denial, err := tx.reader.Denial(tx.Graph.Node(match.ID))
		if err != nil {
			return nil, err
		} else if denial != nil {
			denials[match.ID] = Denial{Causes: slices.Clone(denial.Causes), Messages: slices.Clone(denial.Messages)}
		}
	}
	return denials, nil
}
