package memory

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/space"
)

// Item is one line of an import: a source when Source is set, and otherwise a memory.
type Item struct {
	Seed
	// Source is the source's id.
	Source        string    `json:"source,omitempty"`
	Owner         string    `json:"owner,omitempty"`
	PrivateValues []string  `json:"private_values,omitempty"`
	Expires       time.Time `json:"expires,omitzero"`
	// Once makes a note safe to import again. It is known by its id, or else by its user and content.
	Once bool `json:"once,omitempty"`
}

// Imported is the outcome of an import.
type Imported struct {
	IDs []string `json:"ids"`
	// Present counts the items with Once that were there already, and Updated those that replaced an earlier version.
	Present int `json:"present,omitempty"`
	Updated int `json:"updated,omitempty"`
}

func (item Item) source() Source {
	return Source{
		Content: item.Content, Trust: item.Trust, Owner: item.Owner, Scope: item.Scope, Tags: item.Tags,
		PrivateValues: item.PrivateValues, Expires: item.Expires, User: item.User,
	}
}

// ItemError says why one item was not stored. All before it were stored.
type ItemError struct {
	// Index counts from 0.
	Index int
	Err   error
}

func (e *ItemError) Error() string { return fmt.Sprintf("item %d: %v", e.Index+1, e.Err) }
func (e *ItemError) Unwrap() error { return e.Err }

// Import adds sources and memories in order, with the lineage that the operator states, in one
// commit. It returns the ids of those that were stored, and an [ItemError] for the first that was not.
func (e *Engine) Import(ctx context.Context, space string, items []Item) ([]string, error) {
	result, err := e.ImportCounting(ctx, space, items)
	return result.IDs, err
}

// ImportCounting is Import, and also counts what was there already.
func (e *Engine) ImportCounting(ctx context.Context, space string, items []Item) (Imported, error) {
	if len(items) > MaxListed {
		return Imported{}, apierror.Errorf(CodeLimit, "items: the list has %d entries, and the limit is %d", len(items), MaxListed)
	}
	drafts, itemErr := e.drafts(ctx, items)
	result := Imported{IDs: []string{}}
	if err := e.asOperator(ctx, space, func(tx *transaction) error {
		known := importedAlready(tx.Graph, items)
		for i, d := range drafts {
			id, err := tx.importItem(items[i], d, known, &result)
			if err != nil {
				itemErr = &ItemError{i, err}
				break
			}
			result.IDs = append(result.IDs, id)
		}
		return nil
	}); err != nil {
		return Imported{}, err
	}
	return result, itemErr
}

// drafts checks and embeds items, up to the first that is invalid.
func (e *Engine) drafts(ctx context.Context, items []Item) (drafts []draft, itemErr error) {
	var lacking []int
	for i, item := range items {
		d, err := item.draft()
		if err == nil && item.Vector != nil {
			d.vectors, err = e.spaces.Supplied(ctx, item.Vector)
		}
		if err != nil {
			itemErr = &ItemError{i, err}
			break
		}
		drafts = append(drafts, d)
		if item.Vector == nil && item.Source == "" {
			lacking = append(lacking, i)
		}
	}
	for chunk := range slices.Chunk(lacking, space.BatchSize) {
		texts := make([]string, len(chunk))
		for i, index := range chunk {
			texts[i] = items[index].Content
		}
		for i, vectors := range e.spaces.EmbedAll(ctx, texts) {
			drafts[chunk[i]].vectors = vectors
		}
	}
	return drafts, itemErr
}

func (item Item) draft() (draft, error) {
	switch {
	case item.Created.After(time.Now().Add(24 * time.Hour)):
		return draft{}, apierror.Errorf(CodeInvalid, "created: that time has not come yet")
	case item.Source == "" && (item.Owner != "" || item.PrivateValues != nil):
		return draft{}, apierror.Errorf(CodeInvalid, "owner and private_values go with source")
	case item.Once && (item.Source != "" || item.Run != "" || cmp.Or(item.Kind, "note") != "note"):
		return draft{}, apierror.Errorf(CodeInvalid, "once goes with a memory of the kind note, and not with run")
	case item.Source == "":
		d, err := item.Seed.draft()
		d.Expires = item.Expires.UTC()
		return d, err
	case cmp.Or(item.ID, item.Agent, item.Run, item.Kind) != "" || item.DerivedFrom != nil || item.Vector != nil || item.Metadata != nil:
		return draft{}, apierror.Errorf(CodeInvalid, "id, agent, run, kind, derived_from, vector and metadata go with a memory, not with source")
	}
	return draft{}, item.source().check(item.Source)
}

func (tx *transaction) importItem(item Item, d draft, known importedTexts, result *Imported) (string, error) {
	if item.Once {
		return tx.importOnce(item, d, known, result)
	}
	if item.Source == "" {
		return tx.seed(item.Seed, d)
	}
	tx.actor = Actor{}
	return item.Source, tx.putSource(item.Source, item.source(), item.Created)
}
