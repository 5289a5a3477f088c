package httpapi

import (
	"bytes"

	opabundle "github.com/open-policy-agent/opa/v1/bundle"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

func explain(c *call) (any, error) {
	if c.identity.Auditor {
		return c.engine.Review().ExplainIn(c.ctx(), c.identity.Space, c.id())
	}
	return c.engine.Review().Explain(c.ctx(), c.id())
}

// ImpactRequest describes a candidate policy.
type ImpactRequest struct {
	// Bundle is a bundle archive. Without it, the candidate is the bundle in force.
	Bundle []byte           `json:"bundle,omitempty"`
	Data   []bundle.Overlay `json:"data,omitempty"`
	Spaces []string         `json:"spaces,omitempty"`
}

func impact(c *call) (any, error) {
	var body ImpactRequest
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	inForce, err := c.engine.Policy(c.ctx())
	if err != nil {
		return nil, err
	}
	var replacement *bundle.Bundle
	if body.Bundle != nil {
		read, err := opabundle.NewReader(bytes.NewReader(body.Bundle)).WithSkipBundleVerification(true).WithProcessAnnotations(true).Read()
		if err != nil {
			return nil, invalid("bundle: %v", err)
		}
		replacement = &read
	}
	candidate, err := inForce.Candidate(c.ctx(), replacement, body.Data...)
	if err != nil {
		return nil, invalid("the candidate is refused: %v", err)
	}
	return c.engine.Review().Impact(c.ctx(), candidate, body.Spaces...)
}
