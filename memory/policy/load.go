package policy

import (
	"context"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

// Files says where a policy comes from: a built-in Profile or a Bundle on disk, and Data files to lay over it.
type Files = bundle.Files

// Load reads and compiles a policy.
func Load(ctx context.Context, files Files) (*Policy, error) {
	b, err := files.ReadBundle()
	if err != nil {
		return nil, err
	}
	overlays, err := bundle.ReadOverlays(files.Data)
	if err != nil {
		return nil, err
	}
	return FromBundle(ctx, b, overlays...)
}

// FromBundle compiles a bundle.
func FromBundle(ctx context.Context, b *bundle.Bundle, overlays ...bundle.Overlay) (*Policy, error) {
	source, err := bundle.Compile(b, overlays...)
	if err != nil {
		return nil, err
	}
	return New(ctx, source)
}

// Candidate returns the policy that would be in force after the change that [bundle.Source.Changed] describes.
func (p *Policy) Candidate(ctx context.Context, b *bundle.Bundle, more ...bundle.Overlay) (*Policy, error) {
	source, err := p.source.Changed(ctx, b, more...)
	if err != nil {
		return nil, err
	}
	return New(ctx, source)
}
