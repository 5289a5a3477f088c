package bundle

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

// Authored is what an author has added to our policies.
type Authored struct {
	// Rules are those outside our files, in the order of their files and lines.
	Rules []*ast.Rule
	// Evaluated holds every rule that a request can reach, ours too.
	Evaluated map[*ast.Rule]bool
	// ExtensionPoints are the rules of ours that an author may add to.
	ExtensionPoints []ast.Ref
}

// FindAuthored tells an author's rules from ours, as [CheckRules] does.
func FindAuthored(compiler *ast.Compiler) (Authored, error) {
	c, err := newRuleCheck(compiler)
	if err != nil {
		return Authored{}, err
	}
	return Authored{
		Rules:           slices.DeleteFunc(slices.Clone(c.rules), c.inOurFile),
		Evaluated:       c.usedRules(),
		ExtensionPoints: slices.Clone(extensionPoints),
	}, nil
}
