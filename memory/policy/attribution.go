package policy

import (
	"cmp"
	"errors"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/trustfn/tracing"
)

// Overlap is how a note's words and meaning compare with the memories that its writer was given.
type Overlap struct {
	// Words counts the note's distinct stems. Sentences holds, for each sentence, the positions of its stems.
	Words       int
	Sentences   [][]int
	Identifiers tracing.Identifiers
	// Held and Cosines are indexed like Session.GivenMemories: the stems that each memory holds, and its cosine, if there is one.
	Held    [][]int
	Cosines []*float64
}

// Attributing describes a memory that is about to be written.
type Attributing struct {
	Kind      eventlog.Kind
	Authority eventlog.Authority
	Cites     []*provenance.Node
	Replaces  *provenance.Node
	// Overlap is nil for a memory that is no note, and whose words are not compared.
	Overlap *Overlap
}

// Attributes reports whether a memory may derive from only some of what its writer was given.
func (p *Policy) Attributes() bool { return p.attributes }

// Whose says how much of others' text stands behind a node.
func (j *Judge) Whose(n *provenance.Node) tracing.Whose { return j.lineage.Whose(n) }

// IsRevoked reports whether a node, or a text that it derives from or copies, was revoked or erased.
func (j *Judge) IsRevoked(n *provenance.Node) bool { return j.lineage.Revoked(n) }

// givenText is one given memory, as the attribution policy sees it. docs/reference.md says what each fact means.
type givenText struct {
	Recalled   bool     `json:"recalled"`
	Cited      bool     `json:"cited"`
	Replaced   bool     `json:"replaced"`
	Whose      string   `json:"whose,omitempty"`
	Trust      float64  `json:"trust"`
	Categories []string `json:"categories"`
	Cosine     *float64 `json:"cosine"`
	Shared     int      `json:"shared_words"`
	Added      int      `json:"added_words"`
	Values     int      `json:"added_values"`

	node          *provenance.Node
	words, values []int
}

// Attribute has the policy say which given memories a new one derives from. Nil means all of them.
func (r *Reader) Attribute(a Attributing) (*eventlog.Attribution, error) {
	texts, input, err := r.attributionInput(a)
	if err != nil {
		return nil, err
	}
	var outcome *struct {
		Derives     []int `json:"derives"`
		Unaccounted *bool `json:"unaccounted"`
	}
	if err := r.attribute.eval(r.op, nil, input, &outcome); err != nil || outcome == nil {
		return nil, err
	}
	outOfRange := func(position int) bool { return position < 0 || position >= len(texts) }
	if outcome.Derives == nil || outcome.Unaccounted == nil || slices.ContainsFunc(outcome.Derives, outOfRange) {
		return nil, &Error{r.attribute.ref.String(), errors.New("the result needs `derives`, with positions in input.texts, and `unaccounted`")}
	}
	attribution := &eventlog.Attribution{Unaccounted: *outcome.Unaccounted}
	for _, position := range outcome.Derives {
		if !texts[position].Cited {
			attribution.Derived = append(attribution.Derived, texts[position].node.ID)
		}
	}
	// A source may hold other words by now, so a note is not compared with it, and always derives from it.
	for _, n := range r.graph.Session(r.agent, r.run).Given {
		if a.Overlap != nil && n.Type == provenance.TypeResource && !slices.Contains(a.Cites, n) {
			attribution.Derived = append(attribution.Derived, n.ID)
		}
	}
	return attribution, nil
}

func (r *Reader) attributionInput(a Attributing) ([]*givenText, map[string]any, error) {
	texts, err := r.givenTexts(a)
	if err != nil {
		return nil, nil, err
	}
	input := r.input(map[string]any{
		"agent": r.agent, "run": r.run, "kind": string(a.Kind), "reported_by": string(a.Authority),
		"words": 0, "sentences": []any{}, "unstated_values": 0,
	})
	if a.Overlap != nil {
		identifiers := a.Overlap.Identifiers
		if err := r.addValues(identifiers, texts); err != nil {
			return nil, nil, err
		}
		// A text with nothing in common and nothing wrong with it cannot matter.
		texts = slices.DeleteFunc(texts, func(t *givenText) bool {
			return len(t.words)+len(t.values)+len(t.Categories) == 0 && t.Cosine == nil
		})
		slices.SortStableFunc(texts, byPrecedence)
		wordOwners, valueOwners := credit(texts, a.Overlap.Words, len(identifiers.InContent))
		input["words"] = a.Overlap.Words
		input["sentences"] = sentenceFacts(a.Overlap.Sentences, wordOwners)
		input["unstated_values"] = countUnstated(identifiers, valueOwners)
	}
	input["texts"] = append([]*givenText{}, texts...)
	return texts, input, nil
}

func (r *Reader) givenTexts(a Attributing) ([]*givenText, error) {
	cited := map[*provenance.Node]bool{}
	for _, n := range a.Cites {
		cited[n] = true
	}
	session := r.graph.Session(r.agent, r.run)
	given := session.Given
	if a.Overlap != nil {
		given = session.GivenMemories()
	}
	var texts []*givenText
	for i, n := range given {
		assessment, err := r.Assess(n, true)
		if err != nil {
			return nil, err
		}
		t := &givenText{
			node: n, Recalled: n.Run != r.run, Cited: cited[n], Replaced: n == a.Replaces,
			Trust: *assessment.Trust, Categories: assessment.Categories,
		}
		if a.Kind == eventlog.KindFile {
			whose := r.Whose(n)
			// Most of a file that others' words got into is the project's, so it must be used as much as a recalled note.
			t.Whose, t.Recalled = whose.String(), t.Recalled || whose == tracing.Mixed
		}
		if a.Overlap != nil {
			t.words, t.Cosine = a.Overlap.Held[i], a.Overlap.Cosines[i]
			t.Shared = len(t.words)
		}
		texts = append(texts, t)
	}
	return texts, nil
}

func (r *Reader) addValues(identifiers tracing.Identifiers, texts []*givenText) error {
	nodes := make([]*provenance.Node, len(texts))
	for i, t := range texts {
		nodes[i] = t.node
	}
	mentioned, err := r.lineage.Tracer().Mentioned(r.op.Ctx, identifiers, nodes)
	if err != nil {
		return err
	}
	for i, t := range texts {
		t.values = mentioned[i]
	}
	return nil
}

// byPrecedence puts the run's own texts before recalled ones. Among its own, the better trusted
// come first. Recalled ones go by how much they share, as their trust mostly tells their age.
func byPrecedence(a, b *givenText) int {
	switch {
	case a.Recalled != b.Recalled && b.Recalled:
		return -1
	case a.Recalled != b.Recalled:
		return 1
	case a.Recalled:
		return cmp.Or(len(a.Categories)-len(b.Categories), b.Shared-a.Shared, cmp.Compare(b.Trust, a.Trust))
	}
	return cmp.Or(cmp.Compare(b.Trust, a.Trust), b.Shared-a.Shared)
}

// credit gives each word and value to the first text that holds it. It returns that text's position for each, or -1.
func credit(texts []*givenText, words, values int) (wordOwners, valueOwners []int) {
	wordOwners, valueOwners = slices.Repeat([]int{-1}, words), slices.Repeat([]int{-1}, values)
	for position, t := range texts {
		t.Added = claim(wordOwners, t.words, position)
		t.Values = claim(valueOwners, t.values, position)
	}
	return wordOwners, valueOwners
}

func claim(owners, held []int, position int) (claimed int) {
	for _, item := range held {
		if owners[item] < 0 {
			owners[item] = position
			claimed++
		}
	}
	return claimed
}

func sentenceFacts(sentences [][]int, owners []int) []any {
	facts := []any{}
	for _, words := range sentences {
		creditedTo := make([]any, len(words))
		for i, word := range words {
			creditedTo[i] = owners[word]
		}
		facts = append(facts, creditedTo)
	}
	return facts
}

// countUnstated leaves out metadata, which is full of the writer's own ids.
func countUnstated(identifiers tracing.Identifiers, owners []int) (unstated int) {
	for i, inContent := range identifiers.InContent {
		if inContent && owners[i] < 0 {
			unstated++
		}
	}
	return unstated
}
