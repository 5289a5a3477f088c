package httpapi

import (
	"errors"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// ImportRequest is one batch of an import.
type ImportRequest struct {
	Items []memory.Item `json:"items"`
}

// ImportAnswer holds the ids of the items that were stored, and why the next one was not.
type ImportAnswer struct {
	memory.Imported
	Refused *memory.Error `json:"refused,omitempty"`
}

func importItems(c *call) (any, error) {
	var body ImportRequest
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	result, err := c.engine.ImportCounting(c.ctx(), c.space(), body.Items)
	if refused, is := errors.AsType[*memory.ItemError](err); is {
		return ImportAnswer{result, c.publicError(refused.Err)}, nil
	}
	return ImportAnswer{Imported: result}, err
}
