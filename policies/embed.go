// Package policies embeds the Rego that the built-in bundles are made of.
package policies

import "embed"

// Files holds the policies.
//
//go:embed mapgraph
var Files embed.FS
